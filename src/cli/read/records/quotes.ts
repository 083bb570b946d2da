// One row of CSV that has quotes, as RFC 4180 has them, with padding allowed around a quoted cell.

/** `end` is the row's line end, or where it went wrong. */
export type QuotedRow =
  | { readonly end: number; readonly cells: string[]; readonly fault?: undefined }
  | { readonly end: number; readonly fault: 'unclosed' | 'goes on' };

/** The row that begins at `start`, whose first line must be whole. A quote in the middle of a cell is text. */
export function quotedRowAt(text: string, start: number, delimiter: string): QuotedRow {
  const cells: string[] = [];
  let lineEnd = text.indexOf('\n', start);
  for (let at = start; ; at++) {
    const first = afterPadding(text, at, delimiter);
    if (text[first] === '"') {
      const close = closingQuote(text, first);
      if (close > lineEnd) lineEnd = text.indexOf('\n', close);
      if (close < 0 || lineEnd < 0) return { end: text.length, fault: 'unclosed' };
      const cell = text.slice(first + 1, close);
      cells.push(cell.includes('"') ? cell.replaceAll('""', '"') : cell);
      at = afterPadding(text, close + 1, delimiter);
      if (at < lineEnd && text[at] !== delimiter) return { end: at, fault: 'goes on' };
    } else {
      at = first;
      while (at < lineEnd && text[at] !== delimiter) at++;
      cells.push(text.slice(first, at));
    }
    if (at === lineEnd) return { end: at, cells };
  }
}

/** -1 if there is none. */
function closingQuote(text: string, open: number): number {
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  return close;
}

function afterPadding(text: string, start: number, delimiter: string): number {
  let at = start;
  while (text[at] !== delimiter && isPadding(text.charCodeAt(at))) at++;
  return at;
}

const [SPACE, TILDE] = [0x20, 0x7e];

function isPadding(code: number): boolean {
  if (code >= SPACE && code <= TILDE) return code === SPACE;
  return code === 0 || /[^\S\n]/.test(String.fromCharCode(code));
}

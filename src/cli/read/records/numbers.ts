/** A decimal mark. */
export type Mark = '.' | ',';

function spelling(mark: Mark, separator: Mark): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}([${separator}'’\u00a0\u2009\u202f])\d{3}(?:\1\d{3})*`;
  return new RegExp(String.raw`^[-−]?(?=[${mark}]?\d)(?:\d*|${grouped})(?:[${mark}]\d+)?(?:e[+-]?\d+)?$`, 'i');
}

const SPELLINGS = { '.': spelling('.', ','), ',': spelling(',', '.') };

/** What only looks like a number: 007, an id such as 12e45, an IP address. */
const CODE = /^0\d|^\d\d+e\d|^\d+(\.\d+){3}$/i;

/** The number that a text spells with a decimal mark, with or without thousands separators. */
export function numberOf(text: string, mark: Mark): number | undefined {
  if (!SPELLINGS[mark].test(text)) return undefined;
  const plain = text.replace('−', '-').replace(mark === '.' ? /[^\de.+-]/gi : /[^\de,+-]/gi, '');
  const number = Number(plain.replace(',', '.'));
  return Number.isFinite(number) ? number : undefined;
}

/** Whether a cell would lose something as a number: a leading zero, its shape, or digits that a double lacks. */
export function isCode(cell: string): boolean {
  return CODE.test(cell) || (/^-?\d{16,}$/.test(cell) && !Number.isSafeInteger(+cell));
}

/** Undoes the spellings that are numbers only where one is expected: `+5`, `(5)`, `5-`, `5.`, `1 000`. */
export function asAmount(cell: string): string {
  return cell
    .replace(/^\+|(?<=\d)\.$/g, '')
    .replace(/^\((.+)\)$|^(.+)-$/, '-$1$2')
    .replaceAll(' ', '\u00a0');
}

/** A key is a number only if nothing is lost: 1.10 and 1.1 are two keys. Exporters write 7 as 7.0, which is one. */
export function keyOf(cell: string): string | number {
  if (!/^-?\d/.test(cell)) return cell;
  const number = Number(cell);
  return Number.isFinite(number) && String(number) === cell.replace(/^(-?\d+)\.0$/, '$1') && !isCode(cell)
    ? number
    : cell;
}

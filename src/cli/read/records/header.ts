import { parse } from 'csv-parse/sync';
import { show } from '../../../errors/show.js';
import { BadInput, UsageError } from '../../faults.js';
import { lineEndsIn } from '../../../errors/words.js';
import { columnList, columnOf, missingColumn, timeColumns } from './columns.js';
import { csvOptions } from './csv.js';
import type { Reading, Row } from '../options.js';
import { peek } from '../peek.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** The header is looked for in this much of the file. */
const HEAD_LINES = 100;
const HEAD_LENGTH = 1024 * 1024;
/** Excel's way to name the delimiter. */
const SEP_LINE = /^"?sep=(.)"?.*\n/i;

export interface Header extends Row<string[]> {
  readonly delimiter: string;
}

interface Candidate extends Header {
  readonly width: number;
  readonly hasTime: boolean;
  /** Whether the next row has digits under the time's name, which a title such as "Time" has not. */
  readonly isOverData: boolean;
}

/** The header is the widest of the first rows that names the time's column. That also tells the delimiter. */
export async function findHeader(
  text: AsyncGenerator<string>,
  reading: Reading,
): Promise<[header: Header, whole: AsyncIterable<string>]> {
  const [chunks, whole] = await peek(text, (seen) => {
    const head = seen.join('');
    if (head.length > HEAD_LENGTH || lineEndsIn(head) >= HEAD_LINES) return true;
    const best = seen.at(-1)!.includes('\n') ? bestIn(head.slice(0, head.lastIndexOf('\n') + 1), reading) : undefined;
    return best !== undefined && best.isOverData && best.width > 1;
  });
  const head = chunks.join('');
  const header = bestIn(head, reading);
  if (!header?.hasTime && head.includes('\0')) throw new BadInput('is no text. Export it as CSV or JSON Lines.');
  if (!header) throw new BadInput('it is neither JSON nor CSV with a header.', 1);
  if (!header.hasTime) throw withoutTime(header, reading);

  const above = head
    .split('\n', header.line - 1)
    .filter((line) => /[^\s,;|"]/.test(line) && !SEP_LINE.test(`${line}\n`));
  if (above.length) {
    const what =
      above.length > 1
        ? `${above.length} lines above it, from ${show(above[0])}, are`
        : `${show(above[0])} above it is`;
    reading.warn('title', `this is the header, so ${what} passed over.`, header.line);
  }
  return [header, whole];
}

function bestIn(head: string, { delimiter = SEP_LINE.exec(head)?.[1], time }: Reading): Candidate | undefined {
  const candidates = (delimiter ? [delimiter] : DELIMITERS).flatMap((each) =>
    rowsIn(head, each).map((row, i, rows): Candidate => {
      const columns = time === undefined ? [-1] : timeColumns(time, row.value).map((path) => columnOf(path, row.value));
      const isOverData = /^\W*\d|\d:\d\d/.test(rows[i + 1]?.value[columns.at(-1)!] ?? '');
      return {
        ...row,
        delimiter: each,
        width: row.value.filter(isName).length,
        hasTime: !columns.includes(-1),
        isOverData,
      };
    }),
  );
  return candidates.sort(
    (a, b) => +b.hasTime - +a.hasTime || b.width - a.width || a.line - b.line || +b.isOverData - +a.isOverData,
  )[0];
}

/** Numbers and dates are hardly names. */
function isName(cell: string): boolean {
  return /^[^\d]*\p{L}/u.test(cell);
}

function rowsIn(head: string, delimiter: string): Row<string[]>[] {
  const rows: Row<string[]>[] = [];
  const lines = head.split('\n', HEAD_LINES);
  for (let from = 1; from <= lines.length;) {
    try {
      const options = csvOptions(delimiter, from, (row, nextLine) => {
        if (row.value.some(Boolean)) rows.push(row);
        from = nextLine;
      });
      parse(lines.slice(from - 1).join('\n'), options);
      break;
    } catch {
      // A title need not be CSV, and with the wrong delimiter no row need be.
      from++;
    }
  }
  return rows;
}

function withoutTime(header: Header, { time }: Reading): Error {
  const names = header.value;
  if (time === undefined) {
    return new UsageError(`--time is needed: name the column of the events' times. ${columnList(names)}`);
  }
  const missing = timeColumns(time, names).find((path) => columnOf(path, names) < 0)!;
  return missingColumn(missing, '--time', header);
}

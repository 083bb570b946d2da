// What the first lines of CSV show: its delimiter, its header and its quoting.
import { show } from '../../../errors/show.js';
import { lineEndsIn } from '../../../errors/words.js';
import { BadInput, BadRow, UsageError, type Warn } from '../../faults.js';
import type { Batch } from '../batches.js';
import { readDate } from '../events/dates.js';
import type { Reading, Row } from '../options.js';
import { peek } from '../peek.js';
import { columnList, columnOf, missingColumn, timeColumns } from './columns.js';
import { clean, CsvSplitter, type Dialect, type Quoting } from './csv.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** The header is looked for in this much of the file. */
export const HEAD_LINES = 100;
export const HEAD_LENGTH = 1024 * 1024;
/** Excel's way to name the delimiter. */
const SEP_LINE = /^"?sep=(.)"?.*\n/i;
const NO_HEADER = 'If the file has no header, name its columns with --columns A,B,C.';
const SILENT: Warn = () => {};

/** With `--columns`, its line is that of the first row. */
export interface Header extends Row<readonly string[]> {
  readonly delimiter: string;
}

interface Candidate extends Header {
  /** How many of its cells could be names. */
  readonly nameCount: number;
  /** The column that has the time's name, or -1. */
  readonly timeColumn: number;
}

/** Gives the header, how rows are written, and the text from the header's line on. */
export async function findHeader(
  text: AsyncGenerator<string>,
  reading: Reading,
): Promise<[header: Header, dialect: Dialect, text: AsyncIterable<string>]> {
  const [chunks] = await peek(text, (seen) => showsHeader(seen, reading));
  const head = chunks.join('');
  const header = reading.columns ? givenHeader(head, reading.columns, reading) : writtenHeader(head, reading);
  const above = head.split('\n', header.line - 1);
  warnOfTitle(above, header, reading.warn);

  const start = head.slice(above.reduce((length, line) => length + line.length + 1, 0));
  async function* fromHeader(): AsyncGenerator<string> {
    yield start;
    yield* text;
  }
  const quoting = quotingOf(start, header);
  return [header, { delimiter: header.delimiter, width: header.value.length, quoting }, fromHeader()];
}

/** A pipe may stay open, so no more is awaited than it takes. */
export function showsHeader(seen: readonly string[], reading: Reading): boolean {
  if (seen.reduce((length, chunk) => length + chunk.length, 0) > HEAD_LENGTH) return true;
  if (!seen.at(-1)!.includes('\n')) return false;
  const head = seen.join('');
  if (lineEndsIn(head) >= HEAD_LINES) return true;
  const rows = candidatesIn(head.slice(0, head.lastIndexOf('\n') + 1), reading);
  if (reading.columns) return rows.some(({ value }) => value.length === reading.columns!.length);
  return (firstOverTimes(rows)?.nameCount ?? 0) > 1;
}

/** The delimiter is the one that gives the most rows a cell for each name. */
function givenHeader(head: string, names: readonly string[], reading: Reading): Header {
  const rows = candidatesIn(head, reading);
  const fitting = rows.filter(({ value }) => value.length === names.length);
  const votes = fitting.length ? fitting : rows.filter(({ value }) => value.length > 1);
  const votesFor = (delimiter: string): number => votes.filter((row) => row.delimiter === delimiter).length;
  const [delimiter] = delimitersOf(head, reading).sort((a, b) => votesFor(b) - votesFor(a));
  const header = { delimiter: delimiter!, line: SEP_LINE.test(head) ? 2 : 1, value: names };
  if (timeColumnIn(names, reading) < 0) throw withoutTime(header, reading, false);
  return header;
}

/** The first row that names the time's column and has times below it. In a file with no such row, the widest. */
function writtenHeader(head: string, reading: Reading): Header {
  const rows = candidatesIn(head, reading);
  const hasTime = ({ timeColumn }: Candidate): number => Number(timeColumn >= 0);
  const header =
    firstOverTimes(rows) ?? [...rows].sort((a, b) => hasTime(b) - hasTime(a) || b.nameCount - a.nameCount)[0];
  if (header && hasTime(header)) return header;
  if (head.includes('\0')) throw new BadInput('is no text. Export it as CSV or JSON Lines.');
  if (!header) throw new BadInput('it is neither JSON nor CSV with a header.', 1);
  const isHeaderless = rows.some(({ line, value }) => line === header.line && value.some(isTimeLike));
  throw withoutTime(header, reading, isHeaderless);
}

/** A title such as "Time" names the column too, but has no time below it before the header comes. */
function firstOverTimes(rows: readonly Candidate[]): Candidate | undefined {
  const naming = rows.filter(({ timeColumn }) => timeColumn >= 0);
  return naming.find(({ line, delimiter, timeColumn, nameCount }) => {
    // A row of data may have the time's name in a cell too.
    const isRival = (next: Candidate): boolean => next.nameCount >= nameCount || !next.value.some(isTimeLike);
    const end = naming.find((next) => next.line > line && isRival(next))?.line ?? Infinity;
    const below = rows.filter((row) => row.delimiter === delimiter && row.line > line && row.line < end);
    return below.some(({ value }) => isTimeLike(value[timeColumn] ?? ''));
  });
}

function isTimeLike(cell: string): boolean {
  return /^-?\d[\d.,e+]*$|\d:\d\d/i.test(cell) || Object.keys(readDate(cell).readings).length > 0;
}

/** Numbers and dates are hardly names. */
function isName(cell: string): boolean {
  return /^[^\d]*\p{L}/u.test(cell);
}

function delimitersOf(head: string, { delimiter = SEP_LINE.exec(head)?.[1] }: Reading): string[] {
  return delimiter ? [delimiter] : [...DELIMITERS];
}

/** The first rows under each delimiter, by line. Of those on one line, that with the most names comes first. */
function candidatesIn(head: string, reading: Reading): Candidate[] {
  const lines = head.split('\n', HEAD_LINES);
  const candidates = delimitersOf(head, reading).flatMap((delimiter) =>
    rowsIn(lines, delimiter).map((row): Candidate => {
      const nameCount = row.value.filter(isName).length;
      return { ...row, delimiter, nameCount, timeColumn: timeColumnIn(row.value, reading) };
    }),
  );
  return candidates.sort((a, b) => a.line - b.line || b.nameCount - a.nameCount || b.value.length - a.value.length);
}

function rowsIn(lines: readonly string[], delimiter: string): Row<string[]>[] {
  const rows: Batch<Row<string[]>> = [];
  const splitter = new CsvSplitter({ delimiter, quoting: 'csv', width: 0 }, 1, SILENT);
  splitter.take(lines.join('\n'), rows);
  splitter.end(rows);
  return rows.flatMap((row) => {
    if (!(row instanceof BadRow)) return row;
    // A title need not be CSV, and with the wrong delimiter no row need be. TSV may have no quoting.
    return delimiter === '\t' ? { line: row.line!, value: lines[row.line! - 1]!.split('\t').map(clean) } : [];
  });
}

/** Of a date and a time of day, the second. */
function timeColumnIn(names: readonly string[], { time }: Reading): number {
  const columns = time === undefined ? [-1] : timeColumns(time, names).map((path) => columnOf(path, names));
  return columns.includes(-1) ? -1 : columns.at(-1)!;
}

/** `start` begins with the header. If that is in quotes, they are CSV's. */
function quotingOf(start: string, { delimiter }: Header): Quoting {
  return delimiter !== '\t' || /^"[^"\n]*"[\t\n]/.test(start) ? 'csv' : 'unknown';
}

function warnOfTitle(lines: readonly string[], header: Header, warn: Warn): void {
  const above = lines.filter((line) => /[^\s,;|"]/.test(line) && !SEP_LINE.test(`${line}\n`));
  if (!above.length) return;
  const first = show(above[0]);
  const what = above.length > 1 ? `${above.length} lines above it, from ${first}, are` : `${first} above it is`;
  warn('title', `this is the header, so ${what} passed over.`, header.line);
}

function withoutTime(header: Header, { time }: Reading, isHeaderless: boolean): Error {
  const names = header.value;
  const advice = isHeaderless ? ` ${NO_HEADER}` : '';
  if (time === undefined) {
    return new UsageError(`--time is needed: name the column of the events' times. ${columnList(names)}${advice}`);
  }
  const missing = timeColumns(time, names).find((path) => columnOf(path, names) < 0)!;
  return new BadInput(missingColumn(missing, '--time', header).message + advice, header.line);
}

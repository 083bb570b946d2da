// No library: csv-parse takes longer than all the rest of a run. Papa Parse is fast, but splits a quoted cell that has
// padding before it, and after a stray quote takes the following rows into that cell.
import { lineEndsIn } from '../../../errors/words.js';
import { BadInput, BadRow, type Warn } from '../../faults.js';
import { FULL_BATCH, type Batch, type Step } from '../batches.js';
import type { Row } from '../options.js';
import { isTooLong, MAX_ROW_BYTES } from './limit.js';
import { quotedRowAt, type QuotedRow } from './quotes.js';

/** TSV comes both with CSV's quotes and with none. It is `'unknown'`, and read as CSV, until a row shows otherwise. */
export type Quoting = 'csv' | 'none' | 'unknown';

export interface Dialect {
  readonly delimiter: string;
  readonly quoting: Quoting;
  /** How many cells a row should have; 0 if that isn't known. */
  readonly width: number;
}

type Rows = Batch<Row<string[]>>;

const UNCLOSED = 'a quote in this row is never closed.';
const TOO_LONG = `the row is longer than 16 MB. Perhaps ${UNCLOSED}`;
const CAUSES = {
  unclosed: UNCLOSED,
  'goes on': 'a quoted cell goes on after its closing quote. Write a quote in it as "".',
};
const BEYOND_ASCII = /[^\t\n -~]/;
/** An unfinished row that is longer than this is looked at again only when it has doubled. */
const LONG_ROW = 64 * 1024;
/** The first row of TSV with a quoted cell waits for this much of the file, which shows whether its quotes are CSV's. */
const TRIAL_LINES = 1000;
const TRIAL_LENGTH = 1024 * 1024;
const QUOTED_TSV_CELL = /(?:^|\t)(?:[^\S\t]|\0)*"/;

/** Cuts text into rows of cells, less the empty rows. After a bad row it goes on with the next line. */
export class CsvSplitter implements Step<string, Row<string[]>> {
  #quoting: Quoting;
  readonly #delimiter: string;
  readonly #width: number;
  readonly #warn: Warn;
  /** The text that is no row yet, and the line on which it begins. */
  #rest = '';
  #line: number;
  #nextLook = 0;
  #tidy = clean;
  #isInRefusedLine = false;
  #hasEnded = false;
  #hasStopped = false;
  /** A bad row has run on to this line. Those above it are each read alone, or each could run on as far again. */
  #aloneUntil = 0;
  /** While the quoting is unknown, the first line from which quotes were taken off. */
  #firstUnquoted: number | undefined;
  /** A trial only finds out the quoting, and its rows are thrown away. */
  #isTrial = false;

  constructor({ delimiter, quoting, width }: Dialect, firstLine: number, warn: Warn) {
    this.#quoting = quoting;
    this.#delimiter = delimiter;
    this.#width = width;
    this.#line = firstLine;
    this.#warn = warn;
  }

  take(chunk: string, out: Rows): void {
    if (this.#isInRefusedLine && !chunk.includes('\n')) return;
    this.#rest += this.#isInRefusedLine ? chunk.slice(chunk.indexOf('\n')) : chunk;
    this.#isInRefusedLine = false;
    if (this.#rest.length < this.#nextLook) return;
    this.#tidy = BEYOND_ASCII.test(this.#rest) ? clean : trim;
    this.#split(out);
  }

  end(out: Rows): void {
    this.#hasEnded = true;
    this.#nextLook = 0;
    this.take('\n', out);
  }

  goOn(out: Rows): boolean {
    if (!this.#hasStopped) return false;
    this.#split(out);
    return true;
  }

  #split(out: Rows): void {
    const text = this.#rest;
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0 && out.length < FULL_BATCH; end = text.indexOf('\n', start)) {
      const line = text.slice(start, end);
      const hasQuotes = this.#quoting !== 'none' && line.includes('"');
      const taken = hasQuotes ? this.#takeQuoted(text, start, line, out) : this.#takePlain(line, out);
      if (taken === undefined) break;
      start += taken.length + 1;
      this.#line += taken === line ? 1 : 1 + lineEndsIn(taken);
    }
    this.#rest = text.slice(start);
    this.#hasStopped = out.length >= FULL_BATCH;
    if (!this.#hasStopped) this.#awaitRestOfRow(out);
  }

  #awaitRestOfRow(out: Rows): void {
    if (this.#rest.length > MAX_ROW_BYTES) {
      out.push(new BadRow(TOO_LONG, this.#line));
      this.#rest = '';
      this.#isInRefusedLine = true;
    }
    this.#nextLook = this.#rest.length > LONG_ROW ? Math.min(this.#rest.length * 2, MAX_ROW_BYTES + 1) : 0;
  }

  #takePlain(line: string, out: Rows): string {
    this.#add(line, cellsOf(line, this.#delimiter), out);
    return line;
  }

  /** Gives the text of the row that begins with `line`, or `undefined` if that is unfinished. */
  #takeQuoted(text: string, start: number, line: string, out: Rows): string | undefined {
    const isAlone = this.#line < this.#aloneUntil;
    const [within, from] = isAlone ? [`${line}\n`, 0] : [text, start];
    const row = quotedRowAt(within, from, this.#delimiter);
    const written = row.end - from === line.length ? line : within.slice(from, row.end);
    if (row.fault === 'unclosed' && !this.#hasEnded && !isAlone && written.length <= MAX_ROW_BYTES) return undefined;

    const isSuspect = this.#joinsWholeRows(row, written, line);
    if (this.#quoting === 'unknown' && (row.fault || isSuspect)) {
      this.#takeQuotesAsText();
      return this.#takePlain(line, out);
    }
    if (this.#needsTrial(line)) {
      const trialText = trialTextAt(text, start, this.#hasEnded);
      if (trialText === undefined) return undefined;
      this.#tryQuoting(trialText, this.#hasEnded && start + trialText.length === text.length);
      if (this.#quoting === 'none') return this.#takePlain(line, out);
      this.#firstUnquoted = this.#line;
    }
    if (row.fault) {
      out.push(new BadRow(isTooLong(written) ? TOO_LONG : CAUSES[row.fault], this.#line));
      if (!isAlone) this.#aloneUntil = this.#line + lineEndsIn(written);
      return line;
    }
    if (isSuspect && written !== line && this.#width > 2) {
      const doubt = `a quoted cell runs on to line ${this.#line + lineEndsIn(written)}, over what look like rows.`;
      this.#warn('quotes', `${doubt} If its quotes are text, write each as "" in a quoted cell.`, this.#line);
    }
    this.#add(written, row.cells, out);
    return written;
  }

  #needsTrial(line: string): boolean {
    if (this.#quoting !== 'unknown' || this.#isTrial || this.#firstUnquoted !== undefined) return false;
    return QUOTED_TSV_CELL.test(line);
  }

  #tryQuoting(text: string, isLast: boolean): void {
    const dialect: Dialect = { delimiter: this.#delimiter, quoting: 'unknown', width: this.#width };
    const trial = new CsvSplitter(dialect, this.#line, this.#warn);
    trial.#isTrial = true;
    trial.take(text, []);
    if (isLast) trial.end([]);
    this.#quoting = trial.#quoting;
  }

  #takeQuotesAsText(): void {
    if (this.#firstUnquoted !== undefined) {
      const cause = `the quotes in this row aren't CSV's, but those from line ${this.#firstUnquoted} on were read as CSV's.`;
      throw new BadInput(`${cause} Put this cell in quotes, and write each quote in it as "".`, this.#line);
    }
    this.#quoting = 'none';
    this.#warn('quotes', "the quotes in this row aren't CSV's, so all quotes are text.", this.#line);
  }

  /** As when one cell begins with a quote and a later one ends with `27"`: without quoting, its lines would be rows. */
  #joinsWholeRows(row: QuotedRow, written: string, firstLine: string): boolean {
    if (row.fault || (written === firstLine && row.cells.length === this.#width)) return false;
    const lastLine = written.slice(written.lastIndexOf('\n') + 1);
    return (
      this.#width > 1 && [firstLine, lastLine].every((line) => cellsOf(line, this.#delimiter).length === this.#width)
    );
  }

  #add(written: string, cells: string[], out: Rows): void {
    if (isTooLong(written)) return void out.push(new BadRow(TOO_LONG, this.#line));
    for (let i = 0; i < cells.length; i++) cells[i] = this.#tidy(cells[i]!);
    if (cells.some(Boolean)) out.push({ line: this.#line, value: cells });
  }
}

/** The same text wherever the chunks end, or `undefined` if some of it has yet to come. */
function trialTextAt(text: string, start: number, hasEnded: boolean): string | undefined {
  const most = text.slice(start, start + TRIAL_LENGTH);
  const lines = most.split('\n', TRIAL_LINES + 1);
  if (lines.length > TRIAL_LINES) return `${lines.slice(0, TRIAL_LINES).join('\n')}\n`;
  return hasEnded || most.length === TRIAL_LENGTH ? most : undefined;
}

/** Twice as fast as `split`. */
function cellsOf(line: string, delimiter: string): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let end = line.indexOf(delimiter); end >= 0; end = line.indexOf(delimiter, start)) {
    cells.push(line.slice(start, end));
    start = end + 1;
  }
  cells.push(line.slice(start));
  return cells;
}

function trim(cell: string): string {
  return cell.trim();
}

/** Without padding, even inside quotes, and with one spelling of each accent. */
export function clean(cell: string): string {
  // Fixed-width exports pad with NUL.
  return BEYOND_ASCII.test(cell) ? cell.replaceAll('\0', '').trim().normalize() : cell.trim();
}

import { show } from '../../../errors/show.js';
import type { Role } from '../../policy/needs.js';
import type { Reading } from '../options.js';
import { DecimalMarks } from './decimal-marks.js';
import { keyOf } from './numbers.js';

export interface Column {
  readonly name: string;
  readonly index: number;
  /** Absent if nothing reads it by name. */
  readonly role?: Role;
}

const NO_VALUE = /^(#?n\/?a|nan|null|none|\\n|[-–—])$/i;
/** How an export keeps a spreadsheet from taking text for a number. */
const FORCED_TEXT = /^="(.*)"$/;
const ROUNDED_TIME = /^\d[.,]\d{1,5}e\+?(09|1\d)$/i;

export function textIn(written: string): string {
  return written.startsWith('=') ? (FORCED_TEXT.exec(written)?.[1] ?? written) : written;
}

/** The marks of `--no-value`. One that is a number, such as -999, stands for that number in any spelling. */
export function noValueMarks({ noValue = [] }: Reading): ReadonlySet<unknown> {
  const marks = noValue.map((mark) => mark.trim().normalize());
  return new Set([...marks, ...marks.filter((mark) => /^-?\d+(\.\d+)?$/.test(mark)).map(Number)]);
}

/** Gives the cells of CSV their types. Whether a cell was in quotes makes no difference. */
export class CellReader {
  readonly #reading: Reading;
  readonly #marks: DecimalMarks;
  readonly #noValue: ReadonlySet<unknown>;

  constructor(delimiter: string, reading: Reading) {
    this.#reading = reading;
    this.#marks = new DecimalMarks(delimiter, reading);
    this.#noValue = noValueMarks(reading);
  }

  /** Notes the numbers that can be read in only one way. True if one of them is news. */
  learn(cells: readonly string[], columns: readonly Column[]): boolean {
    let isNews = false;
    for (const column of columns) {
      if (column.role !== 'key' && this.#marks.learn(cells[column.index] ?? '', column)) isNews = true;
    }
    return isNews;
  }

  read(written: string, column: Column, line: number, isLastChance: boolean): unknown {
    const cell = textIn(written);
    if (!cell) return null;
    if (column.role === 'key') return keyOf(detached(cell));
    if (column.role === 'number') return this.#amount(cell, column, line, isLastChance);
    const number = this.#marks.numberIn(cell, column, line, isLastChance);
    if (column.role !== 'instant') return number ?? detached(cell);
    if (number !== undefined && ROUNDED_TIME.test(cell)) {
      this.#reading.warn('rounded', `${cell} looks like a time that a spreadsheet has rounded.`, line);
    }
    return number ?? cell;
  }

  #amount(cell: string, column: Column, line: number, isLastChance: boolean): unknown {
    const hasMarks = this.#noValue.size > 0;
    if (hasMarks && this.#noValue.has(cell)) return null;
    const number = this.#marks.numberIn(cell, column, line, isLastChance);
    if (number !== undefined) return hasMarks && this.#noValue.has(number) ? null : number;
    if (!NO_VALUE.test(cell)) return cell;
    const message = `${show(cell)} in ${show(column.name)} counts as no value, as an empty cell does.`;
    this.#reading.warn(`no value ${column.name}`, message, line);
    return null;
  }
}

/** From this length on, V8 makes a slice a view of its text. */
const SHORTEST_VIEW = 13;

/** A copy of a cell, so that a policy which holds on to it doesn't keep its whole chunk of the file in memory. */
function detached(cell: string): string {
  return cell.length < SHORTEST_VIEW ? cell : ` ${cell}`.slice(1);
}

import { show } from '../../../errors/show.js';
import { BadInput } from '../../faults.js';
import type { Role } from '../../policy/needs.js';
import { asAmount, isCode, keyOf, numberOf, type Mark } from './numbers.js';
import type { Reading } from '../options.js';
import { Ambiguity } from '../settled.js';

export interface Column {
  readonly name: string;
  readonly index: number;
  /** Absent if nothing reads it by name. */
  readonly role?: Role;
}

/** What a column has shown of its numbers. */
interface Habits {
  readonly marks: Set<Mark>;
  /** As in 1.234,5. */
  groupsByPoint?: boolean;
  /** The first cell that could be read in two ways, and the mark that it was read with. */
  assumed?: { readonly mark: Mark; readonly cell: string; readonly line: number };
}

const NO_VALUE = /^(#?n\/?a|nan|null|none|\\n|[-–—])$/i;
/** How an export keeps a spreadsheet from taking text for a number. */
const FORCED_TEXT = /^="(.*)"$/;
const WAY_OUT = 'Use --decimal point or --decimal comma.';

export function textIn(written: string): string {
  return FORCED_TEXT.exec(written)?.[1] ?? written;
}

/** Gives the cells of CSV their types. Whether a cell was in quotes makes no difference. */
export class CellReader {
  readonly #delimiter: string;
  readonly #reading: Reading;
  readonly #given: Mark | undefined;
  /** The decimal marks of the whole file. */
  readonly #marks = new Set<Mark>();
  readonly #habits: Habits[] = [];

  constructor(delimiter: string, reading: Reading) {
    this.#delimiter = delimiter;
    this.#reading = reading;
    this.#given = reading.decimal && (reading.decimal === 'point' ? '.' : ',');
  }

  /** Notes the numbers that can be read in only one way. True if one of them is news. */
  learn(cells: readonly string[], columns: readonly Column[]): boolean {
    let isNews = false;
    for (const column of this.#given ? [] : columns) {
      const cell = cells[column.index] ?? '';
      const [withPoint, withComma] = column.role !== 'key' && /[.,]/.test(cell) ? readingsOf(cell, column) : [];
      if ((withPoint === undefined) === (withComma === undefined)) continue;
      const habits = this.#habitsOf(column);
      const mark = withPoint === undefined ? ',' : '.';
      const groupsByPoint = mark === ',' && cell.includes('.');
      isNews ||= !habits.marks.has(mark) || (groupsByPoint && !habits.groupsByPoint);
      habits.groupsByPoint ||= groupsByPoint;
      habits.marks.add(mark);
      this.#marks.add(mark);
    }
    return isNews;
  }

  read(written: string, column: Column, line: number, isLastChance: boolean): unknown {
    const cell = textIn(written);
    if (!cell) return null;
    if (column.role === 'key') return keyOf(cell);
    if (/^[1-9]\d{0,14}$/.test(cell)) return +cell;
    if (column.role === 'number' && NO_VALUE.test(cell)) {
      const message = `${show(cell)} in ${show(column.name)} counts as no value, as an empty cell does.`;
      this.#reading.warn(`no value ${column.name}`, message, line);
      return null;
    }
    if (column.role === 'instant' && /^\d[.,]\d{1,5}e\+?(09|1\d)$/i.test(cell)) {
      this.#reading.warn('rounded', `${cell} looks like a time that a spreadsheet has rounded.`, line);
    }
    return this.#number(cell, column, line, isLastChance) ?? cell;
  }

  #number(cell: string, column: Column, line: number, isLastChance: boolean): number | undefined {
    const [withPoint, withComma] = readingsOf(cell, column);
    if (withPoint === withComma) return withPoint;
    if (this.#given) return this.#given === '.' ? withPoint : withComma;

    const habits = this.#habitsOf(column);
    if (withPoint !== undefined && withComma !== undefined) {
      const mark = this.#markFor(cell, habits, line, isLastChance);
      if (!mark) {
        const readings = `${withPoint} with a decimal point, or ${withComma} with a decimal comma`;
        throw new Ambiguity(`${show(cell)} in ${show(column.name)} is ambiguous: ${readings}. ${WAY_OUT}`, line);
      }
      habits.assumed ??= { mark, cell, line };
      return mark === '.' ? withPoint : withComma;
    }

    const mark = withPoint === undefined ? ',' : '.';
    // Among commas and decimal points, "1,2" is more likely a list.
    if (mark === ',' && column.role !== 'number' && this.#delimiter === ',' && this.#marks.has('.')) return undefined;
    // A file's first mark speaks for the columns that have shown none.
    const { assumed } = (this.#marks.size === 1 && this.#habits.find((each) => each?.assumed)) || habits;
    if (assumed && assumed.mark !== mark) {
      const earlier = `${show(assumed.cell)} on line ${assumed.line} was read with the other decimal mark`;
      throw new BadInput(`${show(column.name)} has ${show(cell)}, but ${earlier}. ${WAY_OUT}`, line);
    }
    return withPoint ?? withComma;
  }

  /** The decimal mark of a cell such as 1.234 or 1,234, if its column or else its file tells. */
  #markFor(cell: string, habits: Habits, line: number, isLastChance: boolean): Mark | undefined {
    const [mark, other] = habits.marks.size ? habits.marks : this.#marks;
    if (other) return undefined;
    if (cell.includes(',') || mark === '.') return mark;
    // Among decimal commas, 1.234 is often a number that the spreadsheet took for text and left as it was.
    if (mark) return habits.groupsByPoint ? mark : undefined;
    if (this.#delimiter === ',') return '.';
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    if (this.#delimiter === ';' || !isLastChance) return undefined;
    this.#reading.warn(
      'decimal',
      `${show(cell)} is read with a decimal point. If it has none, use --decimal comma.`,
      line,
    );
    this.#marks.add('.');
    return '.';
  }

  #habitsOf({ index }: Column): Habits {
    return (this.#habits[index] ??= { marks: new Set() });
  }
}

function readingsOf(cell: string, { role }: Column): [withPoint?: number, withComma?: number] {
  if (role !== 'number' && isCode(cell)) return [];
  const text = role === 'number' ? asAmount(cell) : cell;
  return [numberOf(text, '.'), numberOf(text, ',')];
}

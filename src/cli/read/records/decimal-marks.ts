import { show } from '../../../errors/show.js';
import { BadInput, type Warn } from '../../faults.js';
import type { Reading } from '../options.js';
import { Ambiguity } from '../settled.js';
import type { Column } from './cells.js';
import { asAmount, isCode, numberOf, type Mark } from './numbers.js';

/** What a column has shown of its numbers. */
class Habits {
  readonly marks = new Set<Mark>();
  /** As in 1.234,5. */
  groupsByPoint = false;
  /** The mark that it has taken from elsewhere, having shown none in time. */
  borrowed: Mark | undefined;
  /** The first cell that could be read in two ways, and the mark that it was read with. */
  assumed: { readonly mark: Mark; readonly cell: string; readonly line: number } | undefined;
  /** The mark that its last number was read with. It holds for the next plain one, until the file shows news. */
  lastMark: Mark | undefined;
}

const WAY_OUT = 'Use --decimal point or --decimal comma.';
const MARK_NAMES = { '.': 'point', ',': 'comma' };

const INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
/** A decimal mark and nothing else. */
const PLAIN = { '.': /^-?(?:0|[1-9]\d{0,14})\.\d+$/, ',': /^-?(?:0|[1-9]\d{0,14}),\d+$/ };
const TWO_WAYS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
/** Loose, and quick to refuse a time or a word. */
const MAY_BE_NUMBER = /^[-−+(]?[\d.,][\d.,'’\s]*(?:e[+-]?\d+)?[-)]?$/i;

/** Reads numbers by the decimal mark of their column, or else of their file. */
export class DecimalMarks {
  readonly #delimiter: string;
  readonly #warn: Warn;
  /** If so, every column is read, since it reaches the output. */
  readonly #keepsContent: boolean;
  readonly #given: Mark | undefined;
  /** The marks of the whole file, each with the first column to show it. */
  readonly #marks = new Map<Mark, string>();
  /** By the index of the column. */
  readonly #habits: (Habits | undefined)[] = [];
  /** Whether a column that is read has shown a decimal comma. In any other, "1,2" may be a list. */
  #readsDecimalComma = false;

  constructor(delimiter: string, { decimal, warn, keepsContent }: Reading) {
    this.#keepsContent = keepsContent;
    this.#delimiter = delimiter;
    this.#warn = warn;
    this.#given = decimal && (decimal === 'point' ? '.' : ',');
  }

  /** Notes a number that can be read in only one way. True if that is news. */
  learn(cell: string, column: Column): boolean {
    if (this.#given) return false;
    const habits = this.#habitsOf(column);
    if (habits.lastMark && PLAIN[habits.lastMark].test(cell) && habits.marks.has(habits.lastMark)) return false;
    if (!MAY_BE_NUMBER.test(cell) || !/[.,]/.test(cell) || TWO_WAYS.test(cell)) return false;
    const [withPoint, withComma] = readingsOf(cell, column);
    if ((withPoint === undefined) === (withComma === undefined)) return false;

    const mark = withPoint === undefined ? ',' : '.';
    const groupsByPoint = mark === ',' && cell.includes('.');
    if (habits.marks.has(mark) && (habits.groupsByPoint || !groupsByPoint)) return false;
    habits.groupsByPoint ||= groupsByPoint;
    habits.marks.add(mark);
    if (mark === ',' && (column.role || this.#keepsContent)) this.#noteDecimalComma();
    habits.lastMark = undefined;
    if (!this.#marks.has(mark)) {
      this.#marks.set(mark, column.name);
      this.#forgetLastMarks();
    }
    return true;
  }

  /** `undefined` if the cell spells none. */
  numberIn(cell: string, column: Column, line: number, isLastChance: boolean): number | undefined {
    const habits = this.#habitsOf(column);
    const lastMark = this.#given ?? habits.lastMark;
    if (lastMark && PLAIN[lastMark].test(cell) && (this.#given || habits.assumed || !TWO_WAYS.test(cell))) {
      return Number(lastMark === '.' ? cell : cell.replace(',', '.'));
    }
    if (!MAY_BE_NUMBER.test(cell)) return undefined;
    if (INTEGER.test(cell)) return Number(cell);

    const [withPoint, withComma] = readingsOf(cell, column);
    if (withPoint === withComma) return withPoint;
    if (this.#given) return this.#given === '.' ? withPoint : withComma;
    let mark: Mark | undefined;
    if (withPoint === undefined || withComma === undefined) {
      mark = withPoint === undefined ? ',' : '.';
      // Among commas and decimal points, "1,2" is more likely a list.
      if (mark === ',' && column.role !== 'number' && this.#delimiter === ',' && this.#marks.has('.')) return undefined;
      this.#checkAssumed(mark, cell, column, line);
    } else {
      mark = this.#markFor(cell, column, line, isLastChance);
      if (!mark) {
        const readings = `${withPoint} with a decimal point, or ${withComma} with a decimal comma`;
        throw new Ambiguity(`${show(cell)} in ${show(column.name)} is ambiguous: ${readings}. ${WAY_OUT}`, line);
      }
      habits.assumed ??= { mark, cell, line };
    }
    if (habits.marks.size < 2) habits.lastMark = mark;
    return mark === '.' ? withPoint : withComma;
  }

  #noteDecimalComma(): void {
    this.#readsDecimalComma = true;
    this.#forgetLastMarks();
  }

  #forgetLastMarks(): void {
    for (const habits of this.#habits) if (habits) habits.lastMark = undefined;
  }

  /** Throws if an earlier cell turns out to have been read with the wrong mark. */
  #checkAssumed(mark: Mark, cell: string, column: Column, line: number): void {
    // Between commas a point is assumed without a word, so the file's first mark speaks for every column.
    const speaksForAll = this.#delimiter === ',' && this.#marks.size === 1 && mark === ',';
    const { assumed } = (speaksForAll && this.#habits.find((each) => each?.assumed)) || this.#habitsOf(column);
    if (!assumed || assumed.mark === mark) return;
    const earlier = `${show(assumed.cell)} on line ${assumed.line} was read with the other decimal mark`;
    throw new BadInput(`${show(column.name)} has ${show(cell)}, but ${earlier}. ${WAY_OUT}`, line);
  }

  /** The mark of a cell such as 1.234 or 1,234. Another column's is taken only when its own can show none any more. */
  #markFor(cell: string, column: Column, line: number, isLastChance: boolean): Mark | undefined {
    const habits = this.#habitsOf(column);
    const hasPoint = cell.includes('.');
    if (habits.marks.size) return onlyMarkOf(habits.marks, hasPoint, habits);
    if (habits.borrowed === '.' || (habits.borrowed && !hasPoint)) return habits.borrowed;
    if (hasPoint && this.#delimiter === ',' && !this.#readsDecimalComma) return '.';
    return isLastChance ? this.#borrowMark(cell, column, line) : undefined;
  }

  /** Takes the mark of the file's other columns, or else a point, with a warning. */
  #borrowMark(cell: string, column: Column, line: number): Mark | undefined {
    const habits = this.#habitsOf(column);
    const hasPoint = cell.includes('.');
    const mark = onlyMarkOf(this.#marks.keys(), hasPoint, habits);
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    const mayAssumePoint = !this.#marks.size && hasPoint && this.#delimiter !== ';';
    if (!mark && !mayAssumePoint) return undefined;

    const doubt = mark
      ? `${show(cell)} in ${show(column.name)} is read with the decimal ${MARK_NAMES[mark]} of ${show(this.#marks.get(mark))}. ` +
        `If that is wrong, use --decimal ${mark === '.' ? 'comma' : 'point'}.`
      : `${show(cell)} is read with a decimal point. If it has none, use --decimal comma.`;
    this.#warn(mark ? `decimal ${column.name}` : 'decimal', doubt, line);
    habits.borrowed = mark ?? '.';
    return habits.borrowed;
  }

  #habitsOf({ index }: Column): Habits {
    return (this.#habits[index] ??= new Habits());
  }
}

/** The mark that `shown` leaves for a cell, if there is just one. */
function onlyMarkOf(shown: Iterable<Mark>, hasPoint: boolean, { groupsByPoint }: Habits): Mark | undefined {
  const [mark, other] = shown;
  // Among decimal commas, 1.234 is often a number that the spreadsheet took for text and left as it was.
  const mayBeText = mark === ',' && hasPoint && !groupsByPoint;
  return other || mayBeText ? undefined : mark;
}

function readingsOf(cell: string, { role }: Column): [withPoint?: number, withComma?: number] {
  if (role !== 'number' && isCode(cell)) return [];
  const text = role === 'number' ? asAmount(cell) : cell;
  return [numberOf(text, '.'), numberOf(text, ',')];
}

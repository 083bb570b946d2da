// Counts, sums, means and extremes. Most jobs need nothing else, so however many of them a window has, its partial
// result is one array of numbers: an engine stores those unboxed and side by side, and an event touches little memory.
import type { AnyEvent } from '../events/event.js';
import type { Reducer } from './reducer.js';
import { restoreNumberOrNull, saveNumber, saveNumberOrNull, type SavedNumber } from './saved-number.js';
import type { Selection } from './selection.js';

/** The array has the number of events, and from `FIRST` on, `WIDTH` numbers for each selection. */
const EVENTS = 0;
const FIRST = 1;
const WIDTH = 5;
/** Where each is among a selection's. The least and the greatest mean nothing while there are no values. */
const VALUES = 0;
const SUM = 1;
/** The part of the sum that would have overflowed, times `SCALE`. */
const OVERFLOW = 2;
const LEAST = 3;
const GREATEST = 4;

/** A power of two, so scaling loses no digit, and so small that no scaled sum overflows. */
const SCALE = 2 ** -64;

export type Total =
  { readonly of: 'count' } | { readonly of: 'sum' | 'min' | 'max' | 'mean'; readonly selection: Selection };

/** How several aggregates are made one. */
export interface Naming {
  readonly shape: string;
  /** Makes the result from theirs. */
  present(results: unknown[]): unknown;
}

/** Which of a selection's numbers each total needs. Those are saved, whichever totals share a selection. */
const NEEDS = {
  count: [EVENTS],
  sum: [VALUES, SUM, OVERFLOW],
  min: [VALUES, LEAST],
  max: [VALUES, GREATEST],
  mean: [VALUES, SUM, OVERFLOW, LEAST, GREATEST],
};

/** Works out one total, or several at once. */
export class Totals implements Reducer<(number | null)[], number[]> {
  readonly shape: string;
  readonly commutative = true;
  readonly totals: readonly Total[];
  readonly #present: ((results: (number | null)[]) => unknown) | undefined;
  /** Totals with the same selector share one. */
  readonly #selections: Selection[] = [];
  /** Where the numbers for each total begin. */
  readonly #offsets: readonly number[];
  /** The slots that are saved, total by total. */
  readonly #savedSlots: readonly number[];
  readonly #zeros: number[];
  /** What `pick` gave last: each selection's number, or NaN for none. */
  readonly #picked: number[];

  /** Without `naming` there is one total. */
  constructor(totals: readonly Total[], naming?: Naming) {
    this.shape = naming?.shape ?? totals[0]!.of;
    this.totals = totals;
    this.#present = naming?.present;
    this.#offsets = totals.map((total) => (total.of === 'count' ? EVENTS : this.#offsetOf(total.selection)));
    this.#savedSlots = totals.flatMap(({ of }, i) => NEEDS[of].map((at) => this.#offsets[i]! + at));
    this.#zeros = zeros(FIRST + this.#selections.length * WIDTH);
    this.#picked = zeros(this.#selections.length);
  }

  /** The total that is its whole result, if there is one. */
  get total(): Total | undefined {
    return this.#present ? undefined : this.totals[0];
  }

  pick(content: unknown, event: AnyEvent): (number | null)[] {
    const selections = this.#selections;
    const picked = this.#picked;
    for (let i = 0; i < selections.length; i++) picked[i] = selections[i]!.numberIn(content, event) ?? NaN;
    return picked;
  }

  /** With `null` for NaN, which JSON lacks. */
  keep(picked: (number | null)[]): (number | null)[] {
    return picked.map((value) => (Number.isNaN(value) ? null : value));
  }

  create(): number[] {
    return this.#zeros.slice();
  }

  add(slots: number[], values: (number | null)[]): number[] {
    slots[EVENTS]!++;
    for (let i = 0, at = FIRST; i < values.length; i++, at += WIDTH) {
      const value = values[i] as number | null;
      if (value !== null && !Number.isNaN(value)) take(slots, at, 1, value, value, value);
    }
    return slots;
  }

  combine(older: number[], newer: number[]): number[] {
    const slots = older.slice();
    slots[EVENTS]! += newer[EVENTS]!;
    for (let at = FIRST; at < slots.length; at += WIDTH) {
      const count = newer[at + VALUES]!;
      if (count > 0) take(slots, at, count, newer[at + SUM]!, newer[at + LEAST]!, newer[at + GREATEST]!);
      slots[at + OVERFLOW]! += newer[at + OVERFLOW]!;
    }
    return slots;
  }

  result(slots: number[]): unknown {
    const { totals } = this;
    const results = new Array<number | null>(totals.length);
    for (let i = 0; i < totals.length; i++) results[i] = resultOf(totals[i]!.of, slots, this.#offsets[i]!);
    return this.#present ? this.#present(results) : results[0];
  }

  save(slots: number[]): SavedNumber[] {
    return this.#savedSlots.map((at) => saveNumber(slots[at]!));
  }

  restore(saved: SavedNumber[]): number[] {
    const slots = this.create();
    this.#savedSlots.forEach((at, i) => (slots[at] = Number(saved[i])));
    return slots;
  }

  savePicked(picked: (number | null)[]): (SavedNumber | null)[] {
    return this.#selectionIndexes().map((index) => saveNumberOrNull(picked[index] as number | null));
  }

  restorePicked(saved: (SavedNumber | null)[]): (number | null)[] {
    const picked = this.#selections.map((): number | null => null);
    this.#selectionIndexes().forEach(
      (index, i) => (picked[index] = restoreNumberOrNull(saved[i] as SavedNumber | null)),
    );
    return picked;
  }

  /** For each total but the counts, which selection it has. */
  #selectionIndexes(): number[] {
    return this.#offsets.filter((offset) => offset !== EVENTS).map((offset) => (offset - FIRST) / WIDTH);
  }

  #offsetOf(selection: Selection): number {
    const isAlike = ({ selector }: Selection): boolean => selector === selection.selector;
    if (!this.#selections.some(isAlike)) this.#selections.push(selection);
    return FIRST + this.#selections.findIndex(isAlike) * WIDTH;
  }
}

/** Of either of our builds. */
export function isTotals(reducer: unknown): reducer is Totals {
  return Array.isArray((reducer as Partial<Totals>).totals);
}

function zeros(length: number): number[] {
  const numbers: number[] = [];
  // An array that has once held a fraction goes on storing fractions, and so do its copies: none has to be converted.
  while (numbers.length < length) numbers.push(0.5);
  return numbers.fill(0);
}

/** Takes one value, or several that are summed up, into the numbers of a selection. */
function take(slots: number[], at: number, count: number, sum: number, least: number, greatest: number): void {
  const countBefore = slots[at + VALUES]!;
  slots[at + VALUES] = countBefore + count;
  if (countBefore === 0 || least < slots[at + LEAST]!) slots[at + LEAST] = least;
  if (countBefore === 0 || greatest > slots[at + GREATEST]!) slots[at + GREATEST] = greatest;
  const total = slots[at + SUM]! + sum;
  if (Math.abs(total) < Infinity) slots[at + SUM] = total;
  else overflow(slots, at, sum);
}

function overflow(slots: number[], at: number, sum: number): void {
  slots[at + OVERFLOW]! += slots[at + SUM]! * SCALE + sum * SCALE;
  slots[at + SUM] = 0;
}

function resultOf(of: Total['of'], slots: number[], at: number): number | null {
  if (of === 'count') return slots[EVENTS]!;
  if (of === 'sum') return sumDividedBy(1, slots, at);
  if (slots[at + VALUES] === 0) return null;
  const least = slots[at + LEAST]!;
  const greatest = slots[at + GREATEST]!;
  if (of !== 'mean') return of === 'min' ? least : greatest;
  // Rounding could take it past the values themselves.
  return Math.min(Math.max(sumDividedBy(slots[at + VALUES]!, slots, at), least), greatest);
}

function sumDividedBy(divisor: number, slots: number[], at: number): number {
  const sum = slots[at + SUM]!;
  const overflow = slots[at + OVERFLOW]!;
  return overflow === 0 ? sum / divisor : (overflow + sum * SCALE) / divisor / SCALE;
}

import type { AnyEvent, Event } from '../events/event.js';
import { checkArgument } from '../options/argument.js';
import type { Rule } from '../options/rules.js';
import type { Aggregate } from './aggregate.js';
import { aggregateOf, type Reducer } from './reducer.js';
import { join, piecesOf, type Rope } from './rope.js';
import { restoreNumberOrNull, saveNumber, saveNumberOrNull, type SavedNumber } from './saved-number.js';
import { Selection, type NumberSelector } from './selection.js';

interface Sample {
  weight: number;
  readonly values: number[];
}

type Fractions = number | readonly number[];

const isFraction = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value <= 1;
const isPercentage = (value: unknown): value is number => typeof value === 'number' && value >= 0 && value <= 100;

/** The rule of `q`. */
export const fractions: Rule<Fractions> = {
  expected: 'a number from 0 to 1, or a list of them',
  read(value) {
    if (!Array.isArray(value)) return isFraction(value) ? (value as number) : undefined;
    const list: unknown[] = Array.from(value);
    return list.length > 0 && list.every(isFraction) ? (list as number[]) : undefined;
  },
  advice(value) {
    const given: unknown[] = Array.isArray(value) ? Array.from(value) : [value];
    if (!given.length || !given.every(isPercentage)) return 'The median is 0.5.';
    // Rounded, since 99.9 / 100 is 0.9990000000000001.
    const meant = given.map((q) => (q > 1 ? Number((q / 100).toPrecision(15)) : q)).join(', ');
    return `It is no percentage: write ${Array.isArray(value) ? `[${meant}]` : meant}.`;
  },
};

export class Quantile implements Reducer<number | null, Rope<Sample>, number | number[] | null> {
  readonly shape = 'quantile';
  readonly commutative = true;
  readonly savePicked = saveNumberOrNull;
  readonly restorePicked = restoreNumberOrNull;
  readonly #selection: Selection;
  readonly #q: Fractions;

  constructor(selection: Selection, q: Fractions) {
    this.#selection = selection;
    this.#q = q;
  }

  pick(content: unknown, event: AnyEvent): number | null {
    return this.#selection.numberIn(content, event);
  }

  create(): Sample {
    return { weight: 0, values: [] };
  }

  add(sample: Sample, value: number | null): Sample {
    if (value === null) return sample;
    sample.values.push(value);
    sample.weight++;
    return sample;
  }

  combine(older: Rope<Sample>, newer: Rope<Sample>): Rope<Sample> {
    return join(older, newer);
  }

  result(rope: Rope<Sample>): number | number[] | null {
    if (rope.weight === 0) return null;
    const sorted = valuesOf(rope).sort();
    const q = this.#q;
    return typeof q === 'number' ? quantile(sorted, q) : q.map((each) => quantile(sorted, each));
  }

  weigh(rope: Rope<Sample>): number {
    return rope.weight;
  }

  save(rope: Rope<Sample>): SavedNumber[] {
    return Array.from(valuesOf(rope), saveNumber);
  }

  restore(saved: SavedNumber[]): Sample {
    return { weight: saved.length, values: saved.map(Number) };
  }
}

function valuesOf(rope: Rope<Sample>): Float64Array {
  const all = new Float64Array(rope.weight);
  let filled = 0;
  for (const { values } of piecesOf(rope)) {
    for (const value of values) all[filled++] = value;
  }
  return all;
}

function quantile(sorted: Float64Array, q: number): number {
  const rank = (sorted.length - 1) * q;
  const below = Math.floor(rank);
  return rank === below ? sorted[below]! : interpolate(sorted[below]!, sorted[below + 1]!, rank - below);
}

/** From the nearer end, as numpy does, which gives the same last digits. */
function interpolate(low: number, high: number, share: number): number {
  const gap = high - low;
  // An end is infinite, or the gap overflows.
  if (!Number.isFinite(gap)) return low * (1 - share) + high * share;
  return share < 0.5 ? low + gap * share : high - gap * (1 - share);
}

/**
 * The exact quantile of the selected numbers, with linear interpolation; `null` over none. `q` is from 0 to 1.
 * The numbers are kept, and count toward `capacity`.
 *
 * @example
 * quantileOf((request) => request.ms, 0.95)
 */
export function quantileOf<T, E = Event<T>>(
  selector: NumberSelector<T, E>,
  q: number,
): Aggregate<T, number | null, unknown, E>;
/** Several quantiles, in the order of `q`, for which the numbers are kept once; `null` over none. */
export function quantileOf<T, E = Event<T>>(
  selector: NumberSelector<T, E>,
  q: readonly number[],
): Aggregate<T, number[] | null, unknown, E>;
export function quantileOf(selector: unknown, q: unknown): Aggregate<unknown, unknown> {
  const selection = new Selection('quantileOf', selector);
  return aggregateOf(new Quantile(selection, checkArgument('quantileOf', 'q', fractions, q)));
}

// Aggregates whose result depends on the key's last value before the window.
import type { AnyEvent, Event } from '../events/event.js';
import type { Aggregate } from './aggregate.js';
import { aggregateOf, type Reducer, type WindowSpan } from './reducer.js';
import { saveNumber, type SavedNumber } from './saved-number.js';
import { Selection, type NumberSelector } from './selection.js';

interface Reading<N = number> {
  readonly time: number;
  readonly value: N;
}

/** Readings in time order, summed up: the first, the last, and the total of the steps between them. `null` for none. */
type Stretch<N = number> = { readonly first: Reading<N>; readonly last: Reading<N>; readonly total: N } | null;

/** Sums up the steps from each reading to the next. */
abstract class StepReducer implements Reducer<Reading | null, Stretch, number | null> {
  abstract readonly shape: string;
  readonly commutative = false;
  readonly #selection: Selection;

  constructor(selection: Selection) {
    this.#selection = selection;
  }

  protected abstract step(from: Reading, to: Reading): number;
  abstract result(stretch: Stretch, span?: WindowSpan<Stretch>): number | null;

  pick(content: unknown, event: AnyEvent, time: number): Reading | null {
    const value = this.#selection.numberIn(content, event);
    return value === null ? null : { time, value };
  }

  create(): Stretch {
    return null;
  }

  add(stretch: Stretch, reading: Reading | null): Stretch {
    return reading ? this.combine(stretch, { first: reading, last: reading, total: 0 }) : stretch;
  }

  combine(older: Stretch, newer: Stretch): Stretch {
    if (!older || !newer) return older ?? newer;
    return {
      first: older.first,
      last: newer.last,
      total: older.total + this.step(older.last, newer.first) + newer.total,
    };
  }

  carry(carried: Stretch, stretch: Stretch): Stretch {
    if (!stretch || (carried && carried.last.time > stretch.last.time)) return carried;
    return { first: stretch.last, last: stretch.last, total: 0 };
  }

  save(stretch: Stretch): Stretch<SavedNumber> {
    return mapStretch(stretch, saveNumber);
  }

  restore(saved: Stretch<SavedNumber>): Stretch {
    return mapStretch(saved, Number);
  }

  savePicked(reading: Reading | null): Reading<SavedNumber> | null {
    return reading && mapReading(reading, saveNumber);
  }

  restorePicked(saved: Reading<SavedNumber> | null): Reading | null {
    return saved && mapReading(saved, Number);
  }
}

/** In a window that a change of policy has cut, the last value from before the change may be later than one after it. */
function lookedBackTo(stretch: Stretch, span: WindowSpan<Stretch> | undefined): Stretch {
  const before = span?.before ?? null;
  return before && stretch && before.last.time > stretch.first.time ? null : before;
}

function mapReading<From, To>({ time, value }: Reading<From>, convert: (number: From) => To): Reading<To> {
  return { time, value: convert(value) };
}

function mapStretch<From, To>(stretch: Stretch<From>, convert: (number: From) => To): Stretch<To> {
  if (!stretch) return null;
  const { first, last, total } = stretch;
  return { first: mapReading(first, convert), last: mapReading(last, convert), total: convert(total) };
}

export class Increase extends StepReducer {
  readonly shape = 'increase';

  /** A fall is a reset, after which the counter has risen from 0. */
  protected step(from: Reading, to: Reading): number {
    return to.value < from.value ? to.value : to.value - from.value;
  }

  result(stretch: Stretch, span?: WindowSpan<Stretch>): number {
    return this.combine(lookedBackTo(stretch, span), stretch)?.total ?? 0;
  }
}

export class TimeWeightedMean extends StepReducer {
  readonly shape = 'timeWeightedMean';

  protected step(from: Reading, to: Reading): number {
    return to.time === from.time ? 0 : from.value * (to.time - from.time);
  }

  result(stretch: Stretch, span?: WindowSpan<Stretch>): number | null {
    const before = lookedBackTo(stretch, span);
    const atStart = before && { time: span!.start, value: before.last.value };
    const known = this.combine(this.add(null, atStart), stretch);
    if (!known) return null;
    const { first, last, total } = known;
    const end = span?.end ?? last.time;
    // A value that held all the time is the mean to its last digit.
    if (first.time === last.time) return last.value;
    return (total + last.value * (end - last.time)) / (end - first.time);
  }
}

/**
 * How much a counter rose in the window: the sum of its steps that end there, the one from the key's last value before
 * the window included. A fall is a reset, and counts as the new value. For temporal and calendar windows.
 */
export function increaseOf<T, E = Event<T>>(selector: NumberSelector<T, E>): Aggregate<T, number, unknown, E> {
  return aggregateOf(new Increase(new Selection('increaseOf', selector)));
}

/**
 * The mean of a value that holds until the next, over the part of the window in which one is known; `null` if none is.
 * The key's last value before the window holds from its start. For temporal and calendar windows.
 */
export function timeWeightedMeanOf<T, E = Event<T>>(
  selector: NumberSelector<T, E>,
): Aggregate<T, number | null, unknown, E> {
  return aggregateOf(new TimeWeightedMean(new Selection('timeWeightedMeanOf', selector)));
}

import { policyError } from '../errors/errors.js';
import type { Event } from '../events/event.js';
import type { Aggregate } from './aggregate.js';
import { aggregateOf } from './reducer.js';
import { Selection, type NumberSelector } from './selection.js';
import { Totals } from './totals.js';

/** How many events the window holds. */
export function countOf<T, E = Event<T>>(): Aggregate<T, number, unknown, E>;
export function countOf(...args: unknown[]): Aggregate<unknown, number> {
  // RxJS's `count` takes a predicate, which would be ignored here.
  if (args.length) {
    throw policyError('countOf: it takes no argument. To count some events, give sumOf a selector of 1 or 0.');
  }
  return aggregateOf(new Totals([{ of: 'count' }]));
}

/** The sum of the selected numbers; 0 over none. */
export function sumOf<T, E = Event<T>>(selector: NumberSelector<T, E>): Aggregate<T, number, unknown, E> {
  return aggregateOf(new Totals([{ of: 'sum', selection: new Selection('sumOf', selector) }]));
}

/** The least of the selected numbers; `null` over none. */
export function minOf<T, E = Event<T>>(selector: NumberSelector<T, E>): Aggregate<T, number | null, unknown, E> {
  return aggregateOf(new Totals([{ of: 'min', selection: new Selection('minOf', selector) }]));
}

/** The greatest of the selected numbers; `null` over none. */
export function maxOf<T, E = Event<T>>(selector: NumberSelector<T, E>): Aggregate<T, number | null, unknown, E> {
  return aggregateOf(new Totals([{ of: 'max', selection: new Selection('maxOf', selector) }]));
}

/** The mean of the selected numbers; `null` over none. */
export function meanOf<T, E = Event<T>>(selector: NumberSelector<T, E>): Aggregate<T, number | null, unknown, E> {
  return aggregateOf(new Totals([{ of: 'mean', selection: new Selection('meanOf', selector) }]));
}

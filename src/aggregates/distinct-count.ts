import type { Event } from '../events/event.js';
import type { Aggregate, Selector } from './aggregate.js';
import { aggregateOf } from './reducer.js';
import type { Rope } from './rope.js';
import { Selection } from './selection.js';
import { TallyReducer, type Tally } from './tally.js';

export class DistinctCount extends TallyReducer<number> {
  readonly shape = 'distinctCount';

  result(rope: Rope<Tally>): number {
    return this.entriesOf(rope).size;
  }
}

/**
 * How many different values the selector gives, as in a `Set`, without `null` and `undefined`.
 * The values are kept, and count toward `capacity`.
 *
 * @example
 * distinctCountOf((visit) => visit.user)
 */
export function distinctCountOf<T, E = Event<T>>(selector: Selector<T, unknown, E>): Aggregate<T, number, unknown, E> {
  return aggregateOf(new DistinctCount(new Selection('distinctCountOf', selector)));
}

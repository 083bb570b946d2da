import type { Event } from '../events/event.js';
import { checkArgument } from '../options/argument.js';
import { count, type Rule } from '../options/rules.js';
import type { Aggregate, Selector } from './aggregate.js';
import { aggregateOf } from './reducer.js';
import type { Rope } from './rope.js';
import { Selection } from './selection.js';
import { byFirstAppearance, TallyReducer, type Likeness, type Tally } from './tally.js';

/** The rule of `n`. */
export const places: Rule<number> = {
  expected: 'a whole number above 0',
  read: (value, name) => count.read(value, name),
  advice: () => 'For the three most frequent values, write 3.',
};

export class Top extends TallyReducer<{ value: unknown; count: number }[]> {
  readonly shape = 'top';
  readonly #n: number;

  constructor(selection: Selection, n: number, likeness?: Likeness) {
    super(selection, likeness);
    this.#n = n;
  }

  result(rope: Rope<Tally>): { value: unknown; count: number }[] {
    return [...this.entriesOf(rope).values()]
      .sort((one, other) => other.count - one.count || byFirstAppearance(one, other))
      .slice(0, this.#n)
      .map(({ value, count }) => ({ value: this.likeness.detach(value), count }));
  }
}

/**
 * The `n` most frequent values that the selector gives, without `null` and `undefined`: the most frequent first, and
 * ties by first appearance. Every different value is kept, and counts toward `capacity`.
 *
 * @example
 * topOf((visit) => visit.page, 3) // [{ value: '/', count: 12 }, …]
 */
export function topOf<T, V, E = Event<T>>(
  selector: Selector<T, V, E>,
  n: number,
): Aggregate<T, { value: NonNullable<V>; count: number }[], unknown, E> {
  return aggregateOf(new Top(new Selection('topOf', selector), checkArgument('topOf', 'n', places, n)));
}

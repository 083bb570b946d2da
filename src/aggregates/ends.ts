import type { AnyEvent, Event } from '../events/event.js';
import type { Aggregate, Selector } from './aggregate.js';
import { aggregateOf, type Reducer } from './reducer.js';
import { Selection } from './selection.js';

/** A value with its place in the window's order; `null` stands for no event. */
type Placed<V> = { readonly position: number; readonly value: V | null } | null;

export class End<V = unknown> implements Reducer<Placed<V>, Placed<V>, V | null> {
  readonly shape: 'first' | 'last';
  readonly commutative = true;
  readonly #selection: Selection;
  readonly #isLast: boolean;

  constructor(which: 'first' | 'last', selection: Selection) {
    this.shape = which;
    this.#selection = selection;
    this.#isLast = which === 'last';
  }

  pick(content: unknown, event: AnyEvent, position: number): Placed<V> {
    return { position, value: (this.#selection.valueIn(content, event) ?? null) as V | null };
  }

  create(): Placed<V> {
    return null;
  }

  add(partial: Placed<V>, picked: Placed<V>): Placed<V> {
    return this.combine(partial, picked);
  }

  combine(older: Placed<V>, newer: Placed<V>): Placed<V> {
    if (!older || !newer) return older ?? newer;
    const isInOrder = older.position <= newer.position;
    if (this.#isLast) return isInOrder ? newer : older;
    return isInOrder ? older : newer;
  }

  result(partial: Placed<V>): V | null {
    return partial ? partial.value : null;
  }
}

/** What the selector gives for the window's first event; `null` over none. */
export function firstOf<T, V, E = Event<T>>(
  selector: Selector<T, V, E>,
): Aggregate<T, NonNullable<V> | null, unknown, E> {
  return aggregateOf(new End('first', new Selection('firstOf', selector)));
}

/** What the selector gives for the window's last event; `null` over none. */
export function lastOf<T, V, E = Event<T>>(
  selector: Selector<T, V, E>,
): Aggregate<T, NonNullable<V> | null, unknown, E> {
  return aggregateOf(new End('last', new Selection('lastOf', selector)));
}

// For windows that events leave one by one, oldest first: those of `trailingWindow` and `recent`.
import { partialOf, restorePartial, savePartial, weightOf, type Reducer } from '../../aggregates/reducer.js';
import { SortedFold } from '../../collections/sorted-fold.js';
import { SortedQueue } from '../../collections/sorted-queue.js';
import type { AnyEvent } from '../../events/event.js';
import { pick } from './window.js';

/** What is kept of one event. */
export interface Member {
  readonly time: number;
  /** The event, or with an aggregate its partial result, which is never changed. */
  readonly value: unknown;
}

/** A member's value. It changes nothing, so a policy calls it before it changes anything. */
export function memberValue(reducer: Reducer | undefined, event: AnyEvent, time: number): unknown {
  return reducer ? partialOf(reducer, pick(reducer, event, time)) : event;
}

/** How much a member counts toward `capacity`. */
export function memberWeight(reducer: Reducer | undefined, { value }: Member): number {
  return reducer ? weightOf(reducer, value) : 1;
}

export function saveMemberValue(reducer: Reducer | undefined, { value }: Member): unknown {
  return reducer ? savePartial(reducer, value) : value;
}

export function restoreMemberValue(reducer: Reducer | undefined, saved: unknown): unknown {
  return reducer ? restorePartial(reducer, saved) : saved;
}

/** Members in time order, ties in arrival order. With an aggregate of the user's, each method may throw. */
export interface Members {
  readonly size: number;
  add(member: Member): void;
  /** There must be one. */
  removeOldest(): void;
  /** A new array of the events, or the aggregate's result. */
  content(): unknown;
}

export function createMembers(reducer: Reducer | undefined): Members {
  return reducer ? new FoldedMembers(reducer) : new ListedMembers();
}

const startOf = (event: AnyEvent): number => event.stamp.startTime;

class ListedMembers implements Members {
  readonly #events = new SortedQueue(startOf);

  get size(): number {
    return this.#events.size;
  }

  add({ value }: Member): void {
    this.#events.push(value as AnyEvent);
  }

  removeOldest(): void {
    this.#events.shift();
  }

  content(): AnyEvent[] {
    return this.#events.toArray();
  }
}

class FoldedMembers implements Members {
  size = 0;
  readonly #reducer: Reducer;
  readonly #partials: SortedFold<unknown>;

  constructor(reducer: Reducer) {
    this.#reducer = reducer;
    this.#partials = new SortedFold(reducer);
  }

  add(member: Member): void {
    this.#partials.push(member);
    this.size++;
  }

  removeOldest(): void {
    this.#partials.shift();
    this.size--;
  }

  content(): unknown {
    return this.#reducer.result(this.size ? this.#partials.fold() : this.#reducer.create());
  }
}

import { partialOf, type Reducer } from '../../aggregates/reducer.js';
import type { AnyEvent } from '../../events/event.js';
import { mergeLists } from './merge-lists.js';
import { OrderedBucket } from './ordered-bucket.js';
import { pick } from './window.js';

/** What a stretch of time holds: a slice of a sliding window, or a session. */
export interface Bucket {
  /** How much it counts toward `capacity`. */
  weight(): number;
  /** Returns the weight that it has gained. If this throws, the bucket is as it was. */
  add(event: AnyEvent, time: number): number;
  /** Its events in time order, or with an aggregate their partial result. */
  read(): unknown;
  /** Takes over what a bucket of its own kind holds. All of that is later than what this one holds. */
  absorb(later: this): void;
  /** What it holds, as plain data. */
  save(): unknown;
  /** Fills an empty bucket with what `save` gave. */
  restore(saved: unknown): void;
}

export function createBucket(reducer: Reducer | undefined): Bucket {
  if (!reducer) return new EventBucket();
  return reducer.commutative ? new PartialBucket(reducer) : new OrderedBucket(reducer);
}

/** Without an aggregate: the events. */
class EventBucket implements Bucket {
  #events: AnyEvent[] = [];
  #latest = -Infinity;
  #isSorted = true;

  weight(): number {
    return this.#events.length;
  }

  add(event: AnyEvent, time: number): number {
    if (time < this.#latest) this.#isSorted = false;
    else this.#latest = time;
    this.#events.push(event);
    return 1;
  }

  read(): AnyEvent[] {
    // The sort is stable, which keeps ties in arrival order.
    if (!this.#isSorted) this.#events.sort((a, b) => a.stamp.startTime - b.stamp.startTime);
    this.#isSorted = true;
    return this.#events;
  }

  absorb(later: this): void {
    this.#events = mergeLists(this.#events, later.#events);
    this.#latest = later.#latest;
    this.#isSorted = false;
  }

  save(): AnyEvent[] {
    return this.read().slice();
  }

  restore(events: AnyEvent[]): void {
    for (const event of events) this.add(event, event.stamp.startTime);
  }
}

/** With a commutative aggregate: one partial result. */
class PartialBucket implements Bucket {
  readonly #reducer: Reducer;
  /** Of the events up to the last read. Others may have it, so it is never changed. */
  #shared: unknown;
  #hasShared = false;
  /** Of the events since, to which more are added in place. */
  #own: unknown;
  #hasOwn = false;

  constructor(reducer: Reducer) {
    this.#reducer = reducer;
  }

  weight(): number {
    return this.#hasShared || this.#hasOwn ? 1 : 0;
  }

  add(event: AnyEvent, time: number): number {
    const reducer = this.#reducer;
    const picked = pick(reducer, event, time);
    if (this.#hasOwn) {
      this.#own = reducer.add(this.#own, picked);
      return 0;
    }
    this.#own = partialOf(reducer, picked);
    this.#hasOwn = true;
    return this.#hasShared ? 0 : 1;
  }

  read(): unknown {
    if (this.#hasOwn) {
      this.restore(this.#hasShared ? this.#reducer.combine(this.#shared, this.#own) : this.#own);
      this.#own = undefined;
      this.#hasOwn = false;
    }
    return this.#shared;
  }

  absorb(later: this): void {
    this.restore(this.#reducer.combine(this.read(), later.read()));
  }

  save(): unknown {
    return this.read();
  }

  restore(partial: unknown): void {
    this.#shared = partial;
    this.#hasShared = true;
  }
}

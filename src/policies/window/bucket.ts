import { partialOf, restorePartial, savePartial, type Reducer } from '../../aggregates/reducer.js';
import { excuseInput } from '../../errors/blame.js';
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
  /** As `add`, for what `readAhead` has made of an event. */
  addRead(read: unknown, time: number): number;
  /** Its events in time order, or with an aggregate their partial result. It is only good until the next `add`. */
  read(): unknown;
  /** As `read`, but it has no effect on how a later `read` rounds. */
  peek(): unknown;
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

/** All that a bucket needs of an event which is added later. It changes nothing, and throws where `add` would. */
export function readAhead(reducer: Reducer | undefined, event: AnyEvent, time: number): unknown {
  if (!reducer) return event;
  const picked = pick(reducer, event, time);
  return reducer.keep ? reducer.keep(picked) : picked;
}

/** The content of a window that is one bucket, and closes. */
export function finalContent(bucket: Bucket, reducer: Reducer | undefined): unknown {
  try {
    return reducer ? reducer.result(bucket.read()) : bucket.read();
  } catch (error) {
    throw excuseInput(error);
  }
}

/** The same of a window that stays open. */
export function earlyContent(bucket: Bucket, reducer: Reducer | undefined): unknown {
  return reducer ? reducer.result(bucket.peek()) : [...(bucket.peek() as AnyEvent[])];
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

  addRead(event: AnyEvent, time: number): number {
    return this.add(event, time);
  }

  peek(): AnyEvent[] {
    return this.read();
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
  /** Of the events up to the last time that it was given away. Others may have it, so it is never changed. */
  #shared: unknown;
  #hasShared = false;
  /** Of the events since, to which more are added in place. */
  #own: unknown;
  #hasOwn = false;
  #weight = 0;

  constructor(reducer: Reducer) {
    this.#reducer = reducer;
  }

  weight(): number {
    return this.#weight;
  }

  add(event: AnyEvent, time: number): number {
    return this.addRead(pick(this.#reducer, event, time));
  }

  addRead(picked: unknown): number {
    const reducer = this.#reducer;
    if (this.#hasOwn) {
      this.#own = reducer.add(this.#own, picked);
      if (!reducer.weigh) return 0;
    } else {
      this.#own = partialOf(reducer, picked);
      this.#hasOwn = true;
    }
    return this.#reweigh();
  }

  peek(): unknown {
    return this.read();
  }

  read(): unknown {
    // Where it can, a read leaves it as it is, so that a sum has the same digits however often it was read.
    if (this.#reducer.resultMayShare || !this.#hasOwn) return this.#share();
    return this.#hasShared ? this.#reducer.combine(this.#shared, this.#own) : this.#own;
  }

  absorb(later: this): void {
    this.#shared = this.#reducer.combine(this.#share(), later.#share());
    this.#reweigh();
  }

  save(): unknown {
    return savePartial(this.#reducer, this.read());
  }

  restore(saved: unknown): void {
    this.#own = restorePartial(this.#reducer, saved);
    this.#hasOwn = true;
    if (this.#reducer.resultMayShare) this.#share();
    this.#reweigh();
  }

  /** The whole partial result, which will not change. */
  #share(): unknown {
    if (this.#hasOwn) {
      this.#shared = this.#hasShared ? this.#reducer.combine(this.#shared, this.#own) : this.#own;
      this.#hasShared = true;
      this.#own = undefined;
      this.#hasOwn = false;
    }
    return this.#shared;
  }

  /** Returns the weight that it has gained. */
  #reweigh(): number {
    const reducer = this.#reducer;
    const before = this.#weight;
    const sharedValues = this.#hasShared ? (reducer.weigh?.(this.#shared) ?? 0) : 0;
    const ownValues = this.#hasOwn ? (reducer.weigh?.(this.#own) ?? 0) : 0;
    this.#weight = Math.max(sharedValues + ownValues, 1);
    return this.#weight - before;
  }
}

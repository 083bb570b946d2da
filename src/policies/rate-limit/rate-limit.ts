import { Agenda, type Cancellable } from '../../collections/agenda.js';
import { Queue } from '../../collections/queue.js';
import { LimitExceededError } from '../../errors/errors.js';
import { DEFAULT_CAPACITY } from '../../options/common.js';
import type { Starts } from '../core-policy.js';
import { reportStartsOn } from '../holding/holding.js';
import { LinePolicy, type LineHost, type Waiter } from '../holding/line.js';
import { KeyedStore, type Lane } from '../keys/store.js';
import type { RateLimitSettings } from './options.js';

export interface RateWaiter extends Waiter, Cancellable {
  readonly lane: RateLane;
  /** Its number in the order of arrival. */
  readonly arrival: number;
}

/** One key. It is kept while a departure of it still counts, and values only wait while `limit` do. */
export class RateLane implements Lane {
  readonly key: unknown;
  turn = 0;
  /** When its values left, of those that still count. */
  readonly departures = new Queue<number>();
  readonly waiting = new Queue<RateWaiter>();

  constructor(key: unknown) {
    this.key = key;
  }
}

/**
 * Lets a value leave once fewer than `limit` of its key have within the last `per`. Each departure counts equally long,
 * so those of all keys expire in the order that they happened, and one queue tells what to do next.
 */
export class RateLimitPolicy extends LinePolicy<RateWaiter, RateLimitSettings> {
  readonly type = 'rateLimit';
  readonly isTimed = true;
  readonly store = new KeyedStore<RateLane>(this.settings.keyBy);
  /** The waiting values of all keys, in the order of arrival. */
  readonly line = new Agenda<RateWaiter>({ isCancellable: true });
  /** The number of the last value that had to wait. */
  arrivals = 0;
  /** The lane of each departure that still counts, oldest first. */
  readonly #departed = new Queue<RateLane>();
  /** Those whose waiting values may have room. Between steps there are only any after a resume under a higher limit. */
  readonly #freed = new Set<RateLane>();
  readonly #mostDepartures = Math.max(this.settings.capacity ?? 0, DEFAULT_CAPACITY);

  push(value: unknown, host: LineHost): void {
    const { keyBy, limit } = this.settings;
    const key = keyBy?.keyOf(value);
    this.wake(host);
    const lane = this.store.find(key) ?? this.#createLane(key);
    if (lane.departures.size < limit) this.#letOut(lane, value, host);
    else this.enqueue({ value, lane, arrival: ++this.arrivals, isCancelled: false }, host);
    this.#checkDepartures();
  }

  /** Departures that expire while nothing waits need no timer: the next input sweeps them out. */
  deadline(): number {
    if (!this.line.size) return Infinity;
    return this.#freed.size ? -Infinity : this.#nextExpiry();
  }

  wake(host: LineHost): void {
    this.#expireUpTo(host.now());
    if (this.#freed.size) this.#letOutFreed(host);
  }

  inherit(predecessor: this, hasSameKeys: boolean, host: LineHost): void {
    if (hasSameKeys) {
      const copies = predecessor.store
        .lanes()
        .map((old) => [this.#createLane(old.key), old.departures.slice()] as const);
      this.restoreDepartures(copies);
    }
    while (predecessor.size()) this.push(predecessor.take(), host);
  }

  reportStarts(starts: Starts): void {
    reportStartsOn(this.line, ({ value }) => value, starts);
  }

  /** Gives lanes their departures, before there have been any. */
  restoreDepartures(timesOfLanes: readonly (readonly [RateLane, readonly number[]])[]): void {
    const departures = timesOfLanes.flatMap(([lane, times]) => times.map((time) => ({ lane, time })));
    for (const { lane, time } of departures.sort((a, b) => a.time - b.time)) this.#noteDeparture(lane, time);
  }

  hold(waiter: RateWaiter): void {
    const { lane } = waiter;
    lane.waiting.push(waiter);
    this.line.add(waiter.arrival, waiter);
    this.store.changed(lane);
    if (lane.departures.size < this.settings.limit) this.#freed.add(lane);
  }

  protected takeOldest(): RateWaiter {
    const waiter = this.line.first();
    this.#remove(waiter);
    return waiter;
  }

  protected override releaseOldest(host: LineHost): void {
    const { lane, value } = this.takeOldest();
    this.#letOut(lane, value, host);
  }

  #createLane(key: unknown): RateLane {
    const lane = new RateLane(key);
    this.store.add(lane);
    return lane;
  }

  #nextExpiry(): number {
    const lane = this.#departed.at(0);
    return lane ? lane.departures.at(0)! + this.settings.per : Infinity;
  }

  /** Lets go of the departures that no longer count. */
  #expireUpTo(now: number): void {
    while (this.#nextExpiry() <= now) {
      const lane = this.#departed.shift();
      lane.departures.shift();
      const hasJustGotRoom = lane.departures.size === this.settings.limit - 1;
      if (hasJustGotRoom && lane.waiting.size) this.#freed.add(lane);
      if (lane.waiting.size || lane.departures.size) this.store.changed(lane);
      else this.store.forget(lane);
    }
  }

  /** Lets out the values that have room, in the order of their arrival. */
  #letOutFreed(host: LineHost): void {
    const leaving: RateWaiter[] = [];
    for (const { waiting, departures } of this.#freed) {
      const count = Math.min(this.settings.limit - departures.size, waiting.size);
      for (let i = 0; i < count; i++) leaving.push(waiting.at(i)!);
    }
    if (this.#freed.size > 1) leaving.sort((a, b) => a.arrival - b.arrival);
    this.#freed.clear();
    for (const waiter of leaving) {
      this.#remove(waiter);
      this.#letOut(waiter.lane, waiter.value, host);
    }
  }

  /** It must be the first of its lane. */
  #remove(waiter: RateWaiter): void {
    waiter.lane.waiting.shift();
    this.line.cancel(waiter.arrival, waiter);
    this.store.changed(waiter.lane);
  }

  #letOut(lane: RateLane, value: unknown, host: LineHost): void {
    // A new reading for each, since the subscriber of the one before may have been slow.
    this.#noteDeparture(lane, host.now());
    host.emit(value);
  }

  #noteDeparture(lane: RateLane, time: number): void {
    lane.departures.push(time);
    this.#departed.push(lane);
    this.store.changed(lane);
  }

  #checkDepartures(): void {
    if (this.#departed.size <= this.#mostDepartures) return;
    throw new LimitExceededError(
      `remembers the times of over ${this.#mostDepartures} values that left. Use a shorter per, or raise capacity past that.`,
    );
  }
}

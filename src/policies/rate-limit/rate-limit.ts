import { Queue } from '../../collections/queue.js';
import { LimitExceededError } from '../../errors/errors.js';
import { DEFAULT_CAPACITY } from '../../options/common.js';
import type { Starts } from '../core-policy.js';
import { LinePolicy, type LineHost, type Waiter } from '../holding/line.js';
import { KeyedStore } from '../keys/store.js';
import { RateLane, RateLine } from './line.js';
import type { RateLimitSettings } from './options.js';

export interface RateWaiter extends Waiter {
  readonly lane: RateLane;
  /** Its number in the order of arrival. */
  readonly arrival: number;
}

/**
 * Lets a value leave once fewer than `limit` of its key have within the last `per`. Each departure counts equally long,
 * so those of all keys expire in the order that they happened, and one queue tells what to do next.
 */
export class RateLimitPolicy extends LinePolicy<RateWaiter, RateLimitSettings> {
  readonly type = 'rateLimit';
  readonly isTimed = true;
  readonly store = new KeyedStore<RateLane>(this.settings.keyBy);
  readonly line = new RateLine();
  /** The number of the last value that had to wait. */
  lastArrival = 0;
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
    else this.enqueue({ value, lane, arrival: ++this.lastArrival }, host);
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
    this.line.reportStarts(starts);
  }

  /** Gives lanes their departures, before there have been any. */
  restoreDepartures(timesOfLanes: readonly (readonly [RateLane, readonly number[]])[]): void {
    const departures = timesOfLanes.flatMap(([lane, times]) => times.map((time) => ({ lane, time })));
    for (const { lane, time } of departures.sort((a, b) => a.time - b.time)) this.#noteDeparture(lane, time);
  }

  hold({ lane, value, arrival }: RateWaiter): void {
    this.line.add(lane, value, arrival);
    this.store.changed(lane);
    if (lane.departures.size < this.settings.limit) this.#freed.add(lane);
  }

  protected takeOldest(): RateWaiter {
    const lane = this.line.oldestLane();
    const arrival = lane.arrivals.at(0)!;
    return { lane, arrival, value: this.#takeFrom(lane) };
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
      if (lane.waiting.size) this.#freed.add(lane);
      if (lane.waiting.size || lane.departures.size) this.store.changed(lane);
      else this.store.forget(lane);
    }
  }

  /** Lets out the values that have room, in the order of their arrival. */
  #letOutFreed(host: LineHost): void {
    const leaving: Omit<RateWaiter, 'value'>[] = [];
    for (const lane of this.#freed) {
      const count = Math.min(this.settings.limit - lane.departures.size, lane.waiting.size);
      for (let i = 0; i < count; i++) leaving.push({ lane, arrival: lane.arrivals.at(i)! });
    }
    // One lane's values are in order already. Each entry stands for the next value of its lane.
    if (this.#freed.size > 1) leaving.sort((a, b) => a.arrival - b.arrival);
    this.#freed.clear();
    for (const { lane } of leaving) this.#letOut(lane, this.#takeFrom(lane), host);
  }

  #takeFrom(lane: RateLane): unknown {
    const value = this.line.takeFrom(lane);
    this.store.changed(lane);
    return value;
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

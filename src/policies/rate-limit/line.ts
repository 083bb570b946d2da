import { Agenda, type Cancellable } from '../../collections/agenda.js';
import { Queue } from '../../collections/queue.js';
import type { Starts } from '../core-policy.js';
import { tellStart } from '../holding/holding.js';
import type { Lane } from '../keys/store.js';

/** A lane's place among those with waiting values. */
interface Place extends Cancellable {
  readonly lane: RateLane;
  /** The arrival number of the lane's first waiting value when the place was taken. It may be too low by now. */
  readonly arrival: number;
}

/** One key. It is kept while a departure of it still counts, and values only wait while `limit` do. */
export class RateLane implements Lane {
  readonly key: unknown;
  turn = 0;
  /** When its values left, of those that still count. */
  readonly departures = new Queue<number>();
  /** Its waiting values, oldest first. Only the line changes `waiting`, `arrivals` and `place`. */
  readonly waiting = new Queue<unknown>();
  /** The arrival number of each waiting value, counted over all keys. */
  readonly arrivals = new Queue<number>();
  place: Place | undefined;

  constructor(key: unknown) {
    this.key = key;
  }
}

/** The waiting values of all keys. They lie in their lanes, so that one costs two slots and no object. */
export class RateLine {
  size = 0;
  readonly #places = new Agenda<Place>({ isCancellable: true });
  readonly #watchers: Starts[] = [];

  add(lane: RateLane, value: unknown, arrival: number): void {
    lane.waiting.push(value);
    lane.arrivals.push(arrival);
    this.size++;
    if (!lane.place) this.#place(lane);
    for (const starts of this.#watchers) tellStart(starts, 'add', value);
  }

  /** Removes the lane's first waiting value. There must be one. */
  takeFrom(lane: RateLane): unknown {
    const value = lane.waiting.shift();
    lane.arrivals.shift();
    this.size--;
    if (!lane.waiting.size) this.#givePlaceUp(lane);
    for (const starts of this.#watchers) tellStart(starts, 'remove', value);
    return value;
  }

  /**
   * The lane of the value that has waited longest. There must be one. Places are brought up to date only here: one that
   * is out of date is always too early, so the first that is right is the oldest.
   */
  oldestLane(): RateLane {
    for (;;) {
      const { lane, arrival } = this.#places.first();
      if (arrival === lane.arrivals.at(0)) return lane;
      this.#givePlaceUp(lane);
      this.#place(lane);
    }
  }

  reportStarts(starts: Starts): void {
    this.#watchers.push(starts);
    const values = this.#places.entries().flatMap(([, { lane }]) => lane.waiting.slice());
    for (const value of values) tellStart(starts, 'add', value);
  }

  #place(lane: RateLane): void {
    lane.place = { lane, arrival: lane.arrivals.at(0)!, isCancelled: false };
    this.#places.add(lane.place.arrival, lane.place);
  }

  #givePlaceUp(lane: RateLane): void {
    this.#places.cancel(lane.place!.arrival, lane.place!);
    lane.place = undefined;
  }
}

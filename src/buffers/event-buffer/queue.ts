import { SortedQueue } from '../../collections/sorted-queue.js';
import { Timeline } from '../../collections/timeline.js';
import type { Event } from '../../events/event.js';

/** When something reached the buffer: its place among all that did, and the clock's readings then. */
export interface Moment {
  readonly turn: number;
  readonly now: number;
  readonly setBack: number;
}

export interface Arrival {
  readonly event: Event<unknown>;
  readonly moment: Moment;
  /** What the queue is ordered by. */
  readonly rank: number;
  queued: boolean;
}

/** The events that nobody has taken yet, in order of arrival or of time. */
export class EventQueue {
  readonly #arrivals = new SortedQueue<Arrival>((arrival) => arrival.rank);
  /** Only a sorted queue has an order of arrival besides its own. */
  readonly #byArrival: Timeline<Arrival> | undefined;

  constructor(sorted: boolean) {
    if (sorted) this.#byArrival = new Timeline((arrival) => arrival.queued);
  }

  get size(): number {
    return this.#arrivals.size;
  }

  push(event: Event<unknown>, moment: Moment): void {
    const arrival = { event, moment, rank: this.#byArrival ? event.stamp.startTime : 0, queued: true };
    this.#byArrival?.push(0, arrival);
    this.#arrivals.push(arrival);
  }

  /** There must be one. */
  first(): Arrival {
    return this.#arrivals.first();
  }

  /** There must be one. */
  shift(): Arrival {
    const arrival = this.#arrivals.shift();
    arrival.queued = false;
    // Lets go of the events that have left.
    this.#byArrival?.firstTime();
    return arrival;
  }

  /** When the event arrived that has been here longest. */
  oldest(): Moment | undefined {
    if (!this.size) return undefined;
    return (this.#byArrival ?? this.#arrivals).first().moment;
  }

  /** `undefined` outside the queue. */
  eventAt(index: number): Event<unknown> | undefined {
    return this.#arrivals.at(index)?.event;
  }

  events(): Event<unknown>[] {
    return this.#arrivals.toArray().map(({ event }) => event);
  }
}

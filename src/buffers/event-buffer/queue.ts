import { Timeline } from '../../collections/timeline.js';
import type { Event } from '../../events/event.js';
import { Queue } from '../../collections/queue.js';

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
  #inOrder = new Queue<Arrival>();
  /** Those that came behind a later one. They get their places in `#inOrder` only when an index is asked for. */
  readonly #stragglers = new Timeline<Arrival>();
  /** Only a sorted queue has an order of arrival besides its own. */
  readonly #byArrival: Timeline<Arrival> | undefined;

  constructor(sorted: boolean) {
    if (sorted) this.#byArrival = new Timeline((arrival) => arrival.queued);
  }

  get size(): number {
    return this.#inOrder.size + this.#stragglers.size;
  }

  push(event: Event<unknown>, moment: Moment): void {
    const arrival = { event, moment, rank: this.#byArrival ? event.stamp.startTime : 0, queued: true };
    this.#byArrival?.push(0, arrival);
    if (arrival.rank < (this.#inOrder.last()?.rank ?? -Infinity)) this.#stragglers.push(arrival.rank, arrival);
    else this.#inOrder.push(arrival);
  }

  /** There must be one. */
  first(): Arrival {
    return this.#isStragglerFirst() ? this.#stragglers.first() : this.#inOrder.at(0)!;
  }

  /** There must be one. */
  shift(): Arrival {
    const arrival = this.#isStragglerFirst() ? this.#stragglers.shift() : this.#inOrder.shift();
    arrival.queued = false;
    // Lets go of the events that have left.
    this.#byArrival?.firstTime();
    return arrival;
  }

  /** When the event arrived that has been here longest. */
  oldest(): Moment | undefined {
    return this.size ? (this.#byArrival ?? this).first().moment : undefined;
  }

  /** The whole queue, to be read by index. */
  all(): Queue<Arrival> {
    if (this.#stragglers.size) {
      const merged = new Queue<Arrival>();
      while (this.size) merged.push(this.#isStragglerFirst() ? this.#stragglers.shift() : this.#inOrder.shift());
      this.#inOrder = merged;
    }
    return this.#inOrder;
  }

  // A straggler is earlier than the last in order, so that is never the first to be empty. On a tie it came second.
  #isStragglerFirst(): boolean {
    return this.#stragglers.firstTime() < this.#inOrder.at(0)!.rank;
  }
}

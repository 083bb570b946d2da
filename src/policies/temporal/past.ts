import type { Trace } from '../watermark/event-time.js';
import type { LookBack } from './look-back.js';

/** Of the events that were skipped just before one window. */
export interface SkippedTrace extends Trace {
  readonly windowEnd: number;
}

/** What is known of a key beside its slices. As a trace, it is of the events before all its open windows. */
export class Past implements Trace {
  latest = -Infinity;
  carried: unknown;
  /** Those that lie after the start of an open window, in order. */
  skipped: SkippedTrace[] = [];
  /** How much it counts toward `capacity`. */
  weight = 0;
  readonly #lookBack: LookBack | undefined;

  constructor(lookBack: LookBack | undefined) {
    this.#lookBack = lookBack;
    this.carried = lookBack?.reducer.create();
  }

  /** One that can be settled and can absorb, with no effect on this. */
  copy(): Past {
    const copy = new Past(this.#lookBack);
    copy.latest = this.latest;
    copy.carried = this.carried;
    copy.skipped = [...this.skipped];
    return copy;
  }

  /** Takes in events that lie before all open windows. */
  absorb(latest: number, partial: unknown): void {
    this.#extend(this, latest, partial);
  }

  /** Takes in an event that was skipped before the window that ends at `windowEnd`. */
  addSkipped(windowEnd: number, time: number, partial: unknown): void {
    const { skipped } = this;
    let place = skipped.length;
    while (place > 0 && skipped[place - 1]!.windowEnd >= windowEnd) place--;
    if (skipped[place]?.windowEnd === windowEnd) return this.#extend(skipped[place]!, time, partial);
    skipped.splice(place, 0, { windowEnd, latest: time, carried: partial });
  }

  /** Call it when no window that ends before `end` is open any more. */
  settleUpTo(end: number): void {
    while (this.skipped.length && this.skipped[0]!.windowEnd <= end) {
      const { latest, carried } = this.skipped.shift()!;
      this.absorb(latest, carried);
    }
  }

  /** The trace of all that lies before the window that ends at `end`. */
  before(end: number): Trace {
    const trace = { latest: this.latest, carried: this.carried };
    for (const { windowEnd, latest, carried } of this.skipped) {
      if (windowEnd > end) break;
      this.#extend(trace, latest, carried);
    }
    return trace;
  }

  #extend(trace: Trace, latest: number, partial: unknown): void {
    if (this.#lookBack) trace.carried = this.#lookBack.carry(trace, latest, partial);
    trace.latest = Math.max(trace.latest, latest);
  }
}

import type { Reducer } from '../../aggregates/reducer.js';

/** What is left of events that no slice holds. */
export interface Trace {
  /** The time of the latest. */
  latest: number;
  /** For an aggregate that looks back: a partial result with their last value. */
  carried: unknown;
}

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
  /** With `emitEmpty` and `allowedLateness`: the unbroken runs of windows that have left, in order. */
  runs: { readonly firstEnd: number; nextEnd: number }[] = [];
  readonly #reducer: Reducer | undefined;

  /** `reducer` is there if it looks back. */
  constructor(reducer: Reducer | undefined) {
    this.#reducer = reducer;
    this.carried = reducer?.create();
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

  hasLeft(end: number): boolean {
    return this.runs.some(({ firstEnd, nextEnd }) => end >= firstEnd && end < nextEnd);
  }

  /** Takes note that a window has left, whose successor ends at `nextEnd`. Those up to `expiredUpTo` no longer matter. */
  noteLeft(end: number, nextEnd: number, expiredUpTo: number): void {
    const { runs } = this;
    const last = runs.at(-1);
    if (last?.nextEnd === end) last.nextEnd = nextEnd;
    else if (!last || last.nextEnd < end) runs.push({ firstEnd: end, nextEnd });
    while (runs.length > 1 && runs[0]!.nextEnd <= expiredUpTo) runs.shift();
  }

  #extend(trace: Trace, latest: number, partial: unknown): void {
    trace.latest = Math.max(trace.latest, latest);
    if (this.#reducer) trace.carried = this.#reducer.carry!(trace.carried, partial);
  }
}

import type { Reducer, WindowSpan } from '../../aggregates/reducer.js';
import type { Trace } from '../watermark/event-time.js';
import type { TemporalPolicy } from './temporal.js';

/**
 * Which value a window looks back to: the key's last, unless it has been forgotten. That happens once any window starts
 * `forgetAfter` or more after the key's latest event before it. A later event with no value doesn't bring it back.
 */
export class LookBack {
  readonly reducer: Reducer;
  readonly #forgetAfter: number;
  readonly #policy: TemporalPolicy;

  /** `reducer` must have `carry`. */
  constructor(reducer: Reducer, forgetAfter: number, policy: TemporalPolicy) {
    this.reducer = reducer;
    this.#forgetAfter = forgetAfter;
    this.#policy = policy;
  }

  /** What a window looks back to, given the trace of the events before it. */
  spanOf(trace: Trace, end: number): WindowSpan {
    const start = this.#policy.grid.startOf(end);
    return { start, end, before: this.#carriedTo(start, trace) };
  }

  /** What is carried on from a trace and from more events, of which the latest is at `time`. */
  carry(trace: Trace, time: number, partial: unknown): unknown {
    const { firstStart, grid } = this.#policy;
    if (this.#forgetAfter === Infinity || time < firstStart) return this.reducer.carry!(trace.carried, partial);
    const lastStart = grid.startOf(grid.lastEndStartingBefore(Math.floor(time) + 1));
    return this.reducer.carry!(this.#carriedTo(lastStart, trace), partial);
  }

  #carriedTo(windowStart: number, { latest, carried }: Trace): unknown {
    return windowStart - latest < this.#forgetAfter ? carried : this.reducer.create();
  }
}

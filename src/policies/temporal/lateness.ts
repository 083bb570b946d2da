import { Agenda } from '../../collections/agenda.js';
import { LimitExceededError } from '../../errors/errors.js';
import type { Appointment, KeyedStore } from '../keys/store.js';
import type { Grid } from './grid.js';
import type { SliceLane } from './lane.js';

/** Revision counts take no part of `capacity`, so they have this bound. */
const MOST_REVISED = 10_000_000;

/** With `allowedLateness`: when closed windows expire, and how often each has been revised. */
export class Lateness {
  readonly allowed: number;
  /** Each lane, at the end of its next window to expire. */
  readonly expiries = new Agenda<Appointment<SliceLane>>({ isCancellable: true });
  /** How many windows have a count in their lane's `revisions`. */
  revised = 0;
  /** With `emitEmpty`: the ends of the first and the last window that have left. */
  firstLeft = Infinity;
  lastLeft = -Infinity;
  readonly #store: KeyedStore<SliceLane>;

  constructor(allowed: number, store: KeyedStore<SliceLane>) {
    this.allowed = allowed;
    this.#store = store;
  }

  /** The watermark at which the next window expires, one that left empty included. */
  nextExpiry(watermark: number, grid: Grid): number {
    const nextEmpty =
      this.firstLeft < Infinity ? Math.max(this.firstLeft, endAfter(grid, watermark - this.allowed)) : Infinity;
    return Math.min(this.expiries.firstTime(), nextEmpty <= this.lastLeft ? nextEmpty : Infinity) + this.allowed;
  }

  /** With `emitEmpty`: takes note that a window of a lane is leaving, so that a late event makes a revision of it. */
  noteLeft(lane: SliceLane, end: number, watermark: number, grid: Grid): void {
    if (this.firstLeft === Infinity) this.firstLeft = end;
    this.lastLeft = Math.max(this.lastLeft, end);
    lane.past!.noteLeft(end, grid.endAfter(end), watermark - this.allowed);
  }

  /** Books the expiry of the first window over a lane's first slice that ends after `time`. */
  book(lane: SliceLane, time: number, grid: Grid): void {
    if (lane.expiry) this.expiries.cancel(lane.expiry.time, lane.expiry);
    lane.expiry = this.#store.book(this.expiries, Math.max(lane.first!.bounds.firstEnd, endAfter(grid, time)), lane);
  }

  hasExpired(mark: number): boolean {
    return this.expiries.size > 0 && this.expiries.firstTime() + this.allowed <= mark;
  }

  /** Forgets the next window to expire, and says which it was. */
  takeExpired(): { readonly lane: SliceLane; readonly end: number } {
    const { item: lane, time: end } = this.expiries.take();
    lane.expiry = undefined;
    if (lane.revisions?.delete(end)) this.revised--;
    return { lane, end };
  }

  /** The revision of a window that leaves again. */
  nextRevision(lane: SliceLane, end: number): number {
    const revisions = (lane.revisions ??= new Map());
    const revision = (revisions.get(end) ?? 0) + 1;
    revisions.set(end, revision);
    if (revision === 1 && ++this.revised > MOST_REVISED) {
      throw new LimitExceededError(
        `keeps over ${MOST_REVISED} windows that have been revised. Shorten allowedLateness.`,
      );
    }
    return revision;
  }
}

/** `grid.endAfter`, for a time that may be unknown: `-Infinity`, or NaN as one infinity less another. */
function endAfter(grid: Grid, time: number): number {
  return Number.isFinite(time) ? grid.endAfter(time) : time > 0 ? Infinity : -Infinity;
}

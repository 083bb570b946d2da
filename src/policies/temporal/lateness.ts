import { Agenda } from '../../collections/agenda.js';
import { LimitExceededError } from '../../errors/errors.js';
import type { Appointment } from '../keys/store.js';
import type { WindowHost } from '../window/window.js';
import type { Grid } from './grid.js';
import { contentOf, type Slice, type SliceLane } from './lane.js';
import { LeftWindows } from './left-windows.js';
import type { TemporalPolicy } from './temporal.js';

/** Revision counts take no part of `capacity`, so they have this bound. */
const MOST_REVISED = 10_000_000;

/** With `allowedLateness`: revises closed windows until they expire. */
export class Lateness {
  readonly allowed: number;
  /** Each lane, at the end of its next window to expire. */
  readonly expiries = new Agenda<Appointment<SliceLane>>({ isCancellable: true });
  /** How many windows have a count in their lane's `revisions`. */
  revised = 0;
  /** With `emitEmpty`: the ends of the first and the last window that have left. */
  firstLeft = Infinity;
  lastLeft = -Infinity;
  readonly #policy: TemporalPolicy;

  constructor(allowed: number, policy: TemporalPolicy) {
    this.allowed = allowed;
    this.#policy = policy;
  }

  /** The watermark at which the next window expires, one that left empty included. */
  nextExpiry(): number {
    const { grid, watermark } = this.#policy;
    const nextEmpty =
      this.firstLeft < Infinity ? Math.max(this.firstLeft, endAfter(grid, watermark.value - this.allowed)) : Infinity;
    return Math.min(this.expiries.firstTime(), nextEmpty <= this.lastLeft ? nextEmpty : Infinity) + this.allowed;
  }

  /** With `emitEmpty`: takes note that a window of a lane is leaving, so that a late event makes a revision of it. */
  noteLeft(lane: SliceLane, end: number): void {
    const { emptyWindows, grid, watermark } = this.#policy;
    if (!emptyWindows) return;
    if (this.firstLeft === Infinity) this.firstLeft = end;
    this.lastLeft = Math.max(this.lastLeft, end);
    const nextEnd = grid.endAfter(end);
    if (lane.leftWindows) lane.leftWindows.add(end, nextEnd, watermark.value - this.allowed);
    else lane.leftWindows = new LeftWindows([{ firstEnd: end, nextEnd }]);
  }

  /** Books the expiry of the first window over a lane's first slice that ends after `time`. */
  book(lane: SliceLane, time: number): void {
    const { grid, store } = this.#policy;
    if (lane.expiry) this.expiries.cancel(lane.expiry.time, lane.expiry);
    lane.expiry = store.book(this.expiries, Math.max(lane.first!.bounds.firstEnd, endAfter(grid, time)), lane);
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

  /** Emits again the closed windows that an event in `slice` has joined. `isNew` says that the event made the slice. */
  revise(lane: SliceLane, slice: Slice, isNew: boolean, host: WindowHost): void {
    const policy = this.#policy;
    const { grid, watermark } = policy;
    const lastEnd = Math.min(slice.bounds.lastEnd, watermark.value);
    const expiredUpTo = Math.max(slice.start, watermark.value - this.allowed);
    for (let end = grid.endAfter(expiredUpTo); end <= lastEnd; end = grid.endAfter(end)) {
      const first = lane.after(lane.floor(grid.startOf(end) - 1))!;
      const isOnlyEvent = isNew && first === slice && (slice.next?.start ?? Infinity) >= end;
      const hasLeftBefore = !isOnlyEvent || lane.leftWindows?.has(end);
      const revision = hasLeftBefore ? this.#nextRevision(lane, end) : 0;
      this.noteLeft(lane, end);
      policy.emit(lane.key, end, contentOf(first, end, policy.settings.aggregate), revision, host);
    }
    // The event may be the key's first, or reach further than those before it.
    if (lane.leftWindows) policy.bookClosing(lane, policy.emptyWindows!.nextAfter(lane, lane.leftWindows.nextEnd - 1));
  }

  /** The revision of a window that leaves again. */
  #nextRevision(lane: SliceLane, end: number): number {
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

// A stage with `'previous'` has no clock of its own, so it tells the stage that it follows how far to go.
import type { EventTime } from './event-time.js';

/** The output watermarks that a later stage waits for. */
export interface Wanted {
  /** At which it next has something to do. */
  readonly next: number;
  /** At which it has closed all that it holds. */
  readonly last: number;
}

export const NOTHING_WANTED: Wanted = { next: Infinity, last: -Infinity };

/** What a follower waits for, for its own sake and that of those who follow it in turn. */
export function wantedBy(follower: EventTime): Wanted {
  const { value, wantedMark, wantedLimit, silenceLimit } = follower.watermark;
  return {
    next: Math.min(follower.nextDue(), wantedMark > value ? wantedMark : Infinity),
    last: Math.max(silenceLimit, wantedLimit),
  };
}

/** Tells a leader. True if that is news, so that its deadline may have changed. */
export function want(leader: EventTime, { next, last }: Wanted): boolean {
  const { watermark } = leader;
  const mark = Number.isFinite(next) ? leader.markFor(next) : next;
  const limit = Number.isFinite(last) ? leader.markFor(last) : last;
  const isNews = mark !== watermark.wantedMark || limit !== watermark.wantedLimit;
  watermark.wantedMark = mark;
  watermark.wantedLimit = limit;
  return isNews;
}

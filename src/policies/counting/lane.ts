import type { Reducer } from '../../aggregates/reducer.js';
import { FoldQueue } from '../../collections/fold-queue.js';
import type { AnyEvent } from '../../events/event.js';
import type { Appointment, Lane } from '../keys/store.js';

/** Neighbouring events, summed up: their earliest start, their latest end, and with an aggregate their partial result. */
export interface Run {
  start: number;
  end: number;
  partial: unknown;
}

export type JoinRuns = (older: Run, newer: Run) => Run;

export function runJoiner(reducer: Reducer | undefined): JoinRuns {
  return (older, newer) => ({
    start: Math.min(older.start, newer.start),
    end: Math.max(older.end, newer.end),
    partial: reducer?.combine(older.partial, newer.partial),
  });
}

/**
 * The open windows of one key. Its events are cut into runs, each from the start of one window to the start of the
 * next, so the oldest window is always the fold of all the runs.
 */
export class CountingLane implements Lane {
  readonly key: unknown;
  turn = 0;
  /** How many events its oldest window has. */
  count = 0;
  /** How many arrivals are still to be skipped before its next window, where `slide` is over `size`. */
  toSkip = 0;
  /** Whether it holds an event that no window has carried yet. */
  hasNews = false;
  /** Without an aggregate, the last `count` of these are the oldest window. */
  events: AnyEvent[] = [];
  /** Full runs. There only where windows overlap. */
  olderRuns: FoldQueue<Run> | undefined;
  /** Once it is full, it goes to the older ones at the next event or window. */
  newestRun: Run | undefined;
  /** How many more events the newest run takes. */
  room = 0;
  /** Whether a window or a save has been made from the newest run, and so may have a part of its partial result. */
  isNewestShared = false;
  /** With an aggregate: how much its runs count toward `capacity`. */
  weight = 0;
  /** In a batch with `weightOf`: what its events weigh. */
  load = 0;
  /** When `maxWait` is up. */
  timeout: Appointment<CountingLane> | undefined;

  constructor(key: unknown) {
    this.key = key;
  }

  /** Returns what it is given. */
  addWeight(weight: number): number {
    this.weight += weight;
    return weight;
  }

  /** Begins a run that takes `length` events in all. */
  beginRun(run: Run, length: number, join: JoinRuns): void {
    this.#retireNewest(join);
    this.newestRun = run;
    this.room = length;
    this.isNewestShared = false;
  }

  /** The oldest window, summed up. The lane must hold an event. */
  fold(join: JoinRuns): Run {
    if (this.room === 0 && this.olderRuns) this.#retireNewest(join);
    const older = this.olderRuns?.fold();
    return older && this.newestRun ? join(older, this.newestRun) : (older ?? this.newestRun!);
  }

  /** Oldest first. */
  runs(): Run[] {
    const older = this.olderRuns?.items() ?? [];
    return this.newestRun ? [...older, this.newestRun] : older;
  }

  /** The earliest start of its events; `undefined` if it has none. */
  start(): number | undefined {
    if (this.count === 0) return undefined;
    return Math.min(this.olderRuns?.fold()?.start ?? Infinity, this.newestRun?.start ?? Infinity);
  }

  /** Goes on to the next window, which has the last `count` events of the oldest. */
  slideTo(count: number): void {
    this.count = count;
    this.hasNews = false;
    this.isNewestShared = true;
    // Events that have left are cut off in bulk, once they outnumber those that stay.
    if (this.events.length > 2 * count) this.events = this.events.slice(-count);
    this.olderRuns!.shift();
  }

  #retireNewest(join: JoinRuns): void {
    if (this.newestRun) (this.olderRuns ??= new FoldQueue(join)).push(this.newestRun);
    this.newestRun = undefined;
  }
}

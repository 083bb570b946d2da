import { partialOf, type Reducer, type WindowSpan } from '../../aggregates/reducer.js';
import { Agenda } from '../../collections/agenda.js';
import type { AnyEvent } from '../../events/event.js';
import { isTime } from '../../time/instant.js';
import type { Appointment, KeyedStore } from '../keys/store.js';
import type { Watermark } from '../watermark/watermark.js';
import { pick } from '../window/window.js';
import type { Grid } from './grid.js';
import type { Slice, SliceLane } from './lane.js';
import type { GridWindowSettings } from './options.js';
import { Past } from './past.js';

/** The policy whose keys are remembered. */
interface Owner {
  readonly settings: GridWindowSettings;
  readonly store: KeyedStore<SliceLane>;
  readonly watermark: Watermark;
  readonly grid: Grid;
}

/**
 * Remembers keys that hold no event: for their empty windows, or for the value that an aggregate looks back to.
 * An event *reaches* the windows that start less than `forgetAfter` after it.
 */
export class KeyMemory {
  /** The lanes with no slice and no window to come, at the watermark from which they are of no more use. */
  readonly forgettings = new Agenda<Appointment<SliceLane>>({ isCancellable: true });
  readonly forgetAfter: number;
  /** The aggregate, if it looks back. */
  readonly reducer: Reducer | undefined;
  readonly #owner: Owner;

  /** `undefined` if the options need no key remembered. */
  static of(owner: Owner): KeyMemory | undefined {
    const { emitEmpty, aggregate } = owner.settings;
    return emitEmpty || aggregate?.carry ? new KeyMemory(owner) : undefined;
  }

  private constructor(owner: Owner) {
    const { aggregate, forgetAfter = Infinity } = owner.settings;
    this.forgetAfter = forgetAfter;
    this.reducer = aggregate?.carry && aggregate;
    this.#owner = owner;
  }

  /** Takes a lane into use, if it is not. */
  pastOf(lane: SliceLane): Past {
    if (!lane.past) this.#owner.store.add(lane);
    return (lane.past ??= new Past(this.reducer));
  }

  /** Takes in an event that lies in no window. If this throws, nothing has changed. */
  addSkipped(lane: SliceLane, event: AnyEvent, time: number): void {
    const { grid, watermark } = this.#owner;
    const partial = this.reducer && partialOf(this.reducer, pick(this.reducer, event, time));
    const past = this.pastOf(lane);
    past.addSkipped(grid.endAfter(time), time, partial);
    if (watermark.value > -Infinity) past.settleUpTo(grid.endAfter(watermark.value));
  }

  /** Takes in a slice that the lane lets go of. */
  absorb(lane: SliceLane, slice: Slice): void {
    lane.past!.absorb(slice.latest, this.reducer && slice.value());
  }

  /** Call it for each window of a lane as that closes. It gives what an aggregate looks back to. */
  enterWindow(lane: SliceLane, end: number): WindowSpan | undefined {
    const past = lane.past!;
    past.settleUpTo(end);
    if (!this.reducer) return undefined;
    const start = this.#owner.grid.startOf(end);
    if (!this.reaches(past.latest, start)) past.carried = this.reducer.create();
    return { start, end, before: past.carried };
  }

  reaches(time: number, windowStart: number): boolean {
    return this.forgetAfter === Infinity || windowStart - time < this.forgetAfter;
  }

  /** The end of the last window that an event at `time` reaches. */
  reachOf(time: number): number {
    const limit = time + this.forgetAfter;
    if (isTime(limit)) return this.#owner.grid.lastEndStartingBefore(limit);
    return limit < 0 ? -Infinity : Infinity;
  }

  /** The same for the lane's latest event before the window that ends at `end`. That window is reached if it is no later. */
  reachBefore(lane: SliceLane, end: number): number {
    if (this.forgetAfter === Infinity) return Infinity;
    const slice = lane.floor(this.#owner.grid.startOf(end) - 1);
    return this.reachOf(Math.max(lane.past!.before(end).latest, slice?.latest ?? -Infinity));
  }

  /** The end of the first window after `time` that may leave empty; `Infinity` if there is none. */
  nextEmptyAfter(lane: SliceLane, time: number): number {
    const end = this.#owner.grid.endAfter(time);
    if (end <= this.reachBefore(lane, end)) return end;
    return lane.past!.skipped.find(({ windowEnd }) => windowEnd > end)?.windowEnd ?? Infinity;
  }

  /** The time of the lane's latest event. */
  latestOf(lane: SliceLane): number {
    const { latest, skipped } = lane.past!;
    return Math.max(latest, skipped.at(-1)?.latest ?? -Infinity, lane.last?.latest ?? -Infinity);
  }

  /** Call it after a change to a lane. True while the lane is of use. */
  review(lane: SliceLane): boolean {
    const { store, watermark } = this.#owner;
    const usefulUntil = lane.first || lane.closing ? Infinity : this.#usefulUntil(lane);
    if (usefulUntil < Infinity && usefulUntil <= watermark.value) return false;
    this.#cancelForgetting(lane);
    if (usefulUntil < Infinity) lane.forgetting = store.book(this.forgettings, usefulUntil, lane);
    this.reweigh(lane);
    return true;
  }

  reweigh(lane: SliceLane): void {
    const { store, settings } = this.#owner;
    const past = lane.past!;
    const weight = Math.max(past.skipped.length, settings.keyBy && !lane.first ? 1 : 0);
    store.held += weight - past.weight;
    past.weight = weight;
  }

  /** Lets go of all that it keeps of a lane. */
  forget(lane: SliceLane): void {
    this.#cancelForgetting(lane);
    this.#owner.store.held -= lane.past!.weight;
    lane.past = undefined;
  }

  #usefulUntil(lane: SliceLane): number {
    const lastLookBack = this.reducer ? this.reachOf(this.latestOf(lane)) : -Infinity;
    // A late event makes a revision of a window that left empty.
    const lastRun = lane.past!.runs.at(-1);
    return Math.max(lastLookBack, lastRun ? lastRun.nextEnd + this.#owner.settings.allowedLateness! : -Infinity);
  }

  #cancelForgetting(lane: SliceLane): void {
    if (lane.forgetting) this.forgettings.cancel(lane.forgetting.time, lane.forgetting);
    lane.forgetting = undefined;
  }
}

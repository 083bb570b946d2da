import { Agenda } from '../../collections/agenda.js';
import type { AnyEvent, AnyWindow } from '../../events/event.js';
import { systemTime } from '../../time/time.js';
import { KeyedStore, type Appointment } from '../keys/store.js';
import { EventTimePolicy } from '../watermark/event-time-policy.js';
import type { Inheritance } from '../watermark/event-time.js';
import { addRoundingUp } from '../watermark/watermark.js';
import { createWindow, savingRoom, type WindowHost } from '../window/window.js';
import { EmptyWindows } from './empty-windows.js';
import { FixedGrid, type Grid } from './grid.js';
import { contentOf, Slice, SliceLane } from './lane.js';
import { Lateness } from './lateness.js';
import type { GridWindowSettings, TemporalSettings } from './options.js';

/** Makes the grid on which a window starts at `windowStart`, if that is given, and none before `firstStart`. */
export type CreateGrid = (windowStart: number | undefined, firstStart: number) => Grid;

type Settings = GridWindowSettings & { readonly windowStart?: number | 'now' };

/**
 * Selects the windows of a grid, by event time. An event is stored once, in a slice, however many windows overlap
 * there. Each key's next window is on an agenda, so moving the watermark only visits keys with a window to close.
 */
export class TemporalPolicy extends EventTimePolicy<AnyWindow, Settings> {
  readonly type = 'temporal';
  readonly store: KeyedStore<SliceLane>;
  /** Lanes, at the end of their next window. */
  readonly closings = new Agenda<Appointment<SliceLane>>({ isCancellable: false });
  readonly lateness: Lateness | undefined;
  readonly empties: EmptyWindows | undefined;
  /** The option, with `'now'` worked out. */
  windowStart: number | undefined;
  /** Events before this are skipped: `windowStart`, until the system clock is set back past it. */
  firstStart = -Infinity;
  /** Windows that start earlier began before a change of policy, and may lack events. */
  wholeFrom = -Infinity;
  grid!: Grid;
  readonly #createGrid: CreateGrid;
  readonly #allowedLateness: number;

  constructor(settings: Settings, createGrid: CreateGrid) {
    super(settings);
    this.#createGrid = createGrid;
    this.#allowedLateness = settings.allowedLateness ?? 0;
    this.store = new KeyedStore(settings.keyBy);
    this.lateness = this.#allowedLateness ? new Lateness(this.#allowedLateness, this.store) : undefined;
    this.empties = settings.emitEmpty ? new EmptyWindows(settings) : undefined;
    if (this.empties) this.watermark.silenceLimit = Infinity;
  }

  override start(host: WindowHost): void {
    super.start(host);
    const given = this.settings.windowStart;
    const windowStart = given === 'now' ? Math.floor(host.startedAt?.() ?? systemTime(host)) : given;
    this.layGrid(windowStart, windowStart ?? -Infinity);
    // After a change of policy, empty windows go on from where the old one had come.
    const reached = this.watermark.value > -Infinity ? this.watermark.value : this.wholeFrom - 1;
    const begin = Math.max(reached, this.firstStart);
    if (Number.isFinite(begin)) this.empties?.beginAt(this.grid.endAfter(begin));
  }

  layGrid(windowStart: number | undefined, firstStart: number): void {
    this.windowStart = windowStart;
    this.firstStart = firstStart;
    this.grid = this.#createGrid(windowStart, firstStart);
    this.nothingDueBefore = -Infinity;
  }

  adviseOnCapacity(): string {
    return savingRoom(this.settings);
  }

  size(): number {
    return this.store.held;
  }

  protected place(event: AnyEvent, time: number, host: WindowHost): void {
    const { store } = this;
    const key = store.keyOf(event);
    const lane = store.find(key) ?? new SliceLane(key);
    const bucket = lane.openBucketAt(time, this.watermark.value);
    if (!bucket) return this.#placeBySearch(lane, event, host);
    store.held += bucket.add(event, time);
    store.changed(lane);
  }

  protected release(mark: number, host: WindowHost): void {
    const { closings, lateness, store } = this;
    store.sweep();
    // A flush goes past the watermark. Neither it nor a watermark of `Infinity` adds empty windows.
    const fillsGaps = this.empties !== undefined && mark < Infinity;
    while (closings.hasDue(mark)) {
      if (fillsGaps) this.#emitEmptyUpTo(closings.firstTime() - 1, host);
      const { item: lane, time: end } = closings.take();
      this.#close(lane, end, host);
    }
    if (fillsGaps) this.#emitEmptyUpTo(mark, host);
    while (lateness?.hasExpired(mark)) {
      const { lane, end } = lateness.takeExpired();
      this.#evict(lane, end);
    }
    if (!store.held) store.sweep();
    this.nothingDueBefore = this.nextDue();
  }

  nextDue(): number {
    const nextExpiry = this.lateness?.nextExpiry(this.watermark.value, this.grid, this.empties) ?? Infinity;
    return Math.min(this.closings.firstTime(), this.empties?.nextEnd ?? Infinity, nextExpiry);
  }

  earliestJoinable(): number {
    if (this.#allowedLateness === Infinity) return -Infinity;
    const expiredUpTo = this.watermark.value - this.#allowedLateness;
    return Number.isFinite(expiredUpTo) ? this.grid.startOf(this.grid.endAfter(expiredUpTo)) : expiredUpTo;
  }

  markFor(start: number): number {
    return addRoundingUp(this.grid.lastEndStartingBefore(start), this.#allowedLateness);
  }

  protected isShutOut(time: number, timeBefore: number): boolean {
    if (time < this.firstStart) return timeBefore >= this.firstStart;
    const lastEnd = this.grid.sliceAt(time)?.lastEnd ?? this.grid.endAfter(time);
    return lastEnd + this.#allowedLateness <= this.watermark.value;
  }

  override restart(host: WindowHost): void {
    super.restart(host);
    this.wholeFrom = -Infinity;
    this.layGrid(this.windowStart, -Infinity);
    this.empties?.beginAt(this.grid.endAfter(systemTime(host)));
  }

  override takeOver(inheritance: Inheritance): void {
    super.takeOver(inheritance);
    this.wholeFrom = Math.max(Math.floor(inheritance.latestGone) + 1, this.watermark.value);
  }

  #placeBySearch(lane: SliceLane, event: AnyEvent, host: WindowHost): void {
    const { store, watermark } = this;
    const time = event.stamp.startTime;
    const before = lane.floor(time);
    const isNew = !before || time >= before.bounds.end;
    const slice = isNew ? this.#createSlice(time) : before;
    if (!slice) return host.skip?.(event);
    const { firstEnd, lastEnd } = slice.bounds;
    if (lastEnd + this.#allowedLateness <= watermark.value) return host.drop(event, 'late');

    store.held += slice.bucket.add(event, time);
    if (isNew) this.#insert(lane, before, slice);
    lane.remember(slice);
    store.changed(lane);
    if (firstEnd <= watermark.value) this.#revise(lane, slice, isNew, host);
  }

  #createSlice(time: number): Slice | undefined {
    const bounds = this.grid.sliceAt(time);
    return bounds && new Slice(bounds, this.settings.aggregate);
  }

  #insert(lane: SliceLane, before: Slice | undefined, slice: Slice): void {
    const { watermark } = this;
    if (!lane.first) this.store.add(lane);
    lane.insertAfter(before, slice);
    watermark.silenceLimit = Math.max(watermark.silenceLimit, slice.bounds.lastEnd);
    const isFirstOpen =
      slice.bounds.lastEnd > watermark.value && (!lane.firstOpenSlice || slice.start < lane.firstOpenSlice.start);
    if (isFirstOpen) this.#bookClosing(lane, slice, watermark.value);
    if (!before) this.lateness?.book(lane, watermark.value - this.#allowedLateness, this.grid);
    this.nothingDueBefore = this.lateness ? -Infinity : Math.min(this.nothingDueBefore, lane.closing!.time);
  }

  /** Books the first window over `slice` that ends after `time` as the lane's next to close. */
  #bookClosing(lane: SliceLane, slice: Slice, time: number): void {
    const end = slice.bounds.firstEnd > time ? slice.bounds.firstEnd : this.grid.endAfter(time);
    lane.firstOpenSlice = slice;
    if (lane.closing?.time === end) return;
    if (lane.closing) (lane.laterClosings ??= []).push(lane.closing);
    lane.closing = this.store.book(this.closings, end, lane);
  }

  #close(lane: SliceLane, end: number, host: WindowHost): void {
    const first = lane.firstOpenSlice!;
    let content: unknown;
    // The lane moves on whatever happens, so that an aggregate that throws costs only this window.
    try {
      content = lane.nextContent(first, end, this.settings.aggregate, this.lateness !== undefined);
    } finally {
      let next: Slice | undefined = first;
      while (next && next.bounds.lastEnd <= end) next = next.next;
      lane.firstOpenSlice = undefined;
      lane.closing = lane.laterClosings?.pop();
      if (next) this.#bookClosing(lane, next, end);
      if (this.lateness) this.store.changed(lane);
      else this.#evict(lane, end);
    }
    this.#emit(lane.key, end, content, 0, host);
  }

  /** Lets go of the slices that no window after `end` needs, and of the lane if that was all. */
  #evict(lane: SliceLane, end: number): void {
    while (lane.first && lane.first.bounds.lastEnd <= end) {
      this.store.held -= lane.first.bucket.weight();
      lane.removeAfter(undefined);
    }
    lane.remember(lane.last);
    if (!lane.first) return this.store.vacate(lane);
    this.lateness?.book(lane, end, this.grid);
    this.store.changed(lane);
  }

  /** Emits again the closed windows that an event in `slice` has joined. `isNew` says that the event made the slice. */
  #revise(lane: SliceLane, slice: Slice, isNew: boolean, host: WindowHost): void {
    const { grid, watermark } = this;
    lane.changedBehind(slice);
    if (!this.lateness) return;
    this.nothingDueBefore = -Infinity;
    const lastEnd = Math.min(slice.bounds.lastEnd, watermark.value);
    const expiredUpTo = Math.max(slice.start, watermark.value - this.#allowedLateness);
    for (let end = grid.endAfter(expiredUpTo); end <= lastEnd; end = grid.endAfter(end)) {
      const first = lane.after(lane.floor(grid.startOf(end) - 1))!;
      const isOnlyEvent = isNew && first === slice && (slice.next?.start ?? Infinity) >= end;
      const hasLeftBefore = !isOnlyEvent || this.empties?.hasLeft(end);
      const revision = hasLeftBefore ? this.lateness.nextRevision(lane, end) : 0;
      this.#emit(lane.key, end, contentOf(first, end, this.settings.aggregate), revision, host);
    }
  }

  #emitEmptyUpTo(mark: number, host: WindowHost): void {
    const empties = this.empties!;
    if (empties.nextEnd > mark) return;
    empties.limitRun(mark, this.watermark.wasMovedByTime, this.grid);
    while (empties.nextEnd <= mark) {
      const end = empties.nextEnd;
      this.#emit(undefined, end, contentOf(undefined, end, this.settings.aggregate), 0, host);
    }
  }

  #emit(key: unknown, end: number, content: unknown, revision: number, host: WindowHost): void {
    this.empties?.pass(end, this.grid);
    const start = this.grid.startOf(end);
    const partial = end > this.watermark.value || start < this.wholeFrom;
    host.emit(createWindow(this.settings, { key, start, end, content, partial, revision }));
  }
}

/** The policy of `temporalWindow`: windows of one length, at even steps. */
export function createTemporalPolicy(settings: TemporalSettings): TemporalPolicy {
  const { windowLength, windowShift = windowLength, windowOffset = 0 } = settings;
  return new TemporalPolicy(
    settings,
    (windowStart, firstStart) => new FixedGrid(windowLength, windowShift, windowStart ?? windowOffset, firstStart),
  );
}

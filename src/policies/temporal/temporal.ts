import { Agenda } from '../../collections/agenda.js';
import type { AnyEvent, AnyWindow } from '../../events/event.js';
import { addRoundingUp } from '../../time/rounding.js';
import { systemTime } from '../../time/time.js';
import type { EarlySource } from '../early/unreported.js';
import { drain } from '../flush.js';
import { KeyedStore, type Appointment } from '../keys/store.js';
import { EventTimePolicy, type StepBack } from '../watermark/event-time-policy.js';
import type { Inheritance, KeyLegacy, Legacy } from '../watermark/event-time.js';
import type { Shortcut } from '../watermark/shortcut.js';
import { createEarlyWindow, createWindow, FORGETTING_SOONER, savingRoom, type WindowHost } from '../window/window.js';
import { openEndsOver, OpenWindows } from './early.js';
import { EmptyWindows } from './empty-windows.js';
import { fixedGridFor, type Grid } from './grid.js';
import { Slice, SliceLane } from './lane.js';
import { Lateness } from './lateness.js';
import { KeyMemory } from './memory.js';
import type { GridWindowSettings, TemporalSettings } from './options.js';

/** Makes the grid on which a window starts at `windowStart`, if that is given, and none before `firstStart`. */
export type CreateGrid = (windowStart: number | undefined, firstStart: number) => Grid;

type Settings = GridWindowSettings & { readonly windowStart?: number | 'now' };

/**
 * Selects the windows of a grid, by event time. An event is stored once, in a slice, however many windows overlap
 * there. Each key's next window is on an agenda, so moving the watermark only visits keys with a window to close.
 */
export class TemporalPolicy extends EventTimePolicy<AnyWindow, Settings> implements EarlySource<SliceLane> {
  readonly type = 'temporal';
  readonly store: KeyedStore<SliceLane>;
  /** Lanes, at the end of their next window. */
  readonly closings = new Agenda<Appointment<SliceLane>>({ isCancellable: false });
  readonly lateness: Lateness | undefined;
  readonly memory: KeyMemory | undefined;
  readonly emptyWindows: EmptyWindows | undefined;
  /** The option, with `'now'` worked out. */
  windowStart: number | undefined;
  /** Events before this are skipped: `windowStart`, until the system clock is set back past it. */
  firstStart = -Infinity;
  /** Windows that start earlier began before a change of policy, and may lack events. */
  wholeFrom = -Infinity;
  grid!: Grid;
  private readonly createGrid: CreateGrid;
  private readonly allowedLateness: number;
  /** The keys that the policy before a change remembered, until the start. */
  private inheritedKeys: readonly KeyLegacy[] | undefined;

  constructor(settings: Settings, createGrid: CreateGrid) {
    super(settings);
    this.createGrid = createGrid;
    this.allowedLateness = settings.allowedLateness ?? 0;
    this.store = new KeyedStore(settings.keyBy);
    this.lateness = this.allowedLateness ? new Lateness(this.allowedLateness, this) : undefined;
    this.memory = KeyMemory.of(this);
    this.emptyWindows = settings.emitEmpty ? new EmptyWindows(this, this.memory!) : undefined;
  }

  override start(host: WindowHost): void {
    super.start(host);
    const given = this.settings.windowStart;
    const windowStart = given === 'now' ? Math.floor(host.startedAt?.() ?? systemTime(host)) : given;
    this.layGrid(windowStart, windowStart ?? -Infinity);
    // After a change of policy, empty windows go on from where the old one had come.
    const reached = this.watermark.value > -Infinity ? this.watermark.value : this.wholeFrom - 1;
    this.#beginWith(this.inheritedKeys ?? [], Math.max(reached, this.firstStart));
    this.inheritedKeys = undefined;
  }

  layGrid(windowStart: number | undefined, firstStart: number): void {
    this.windowStart = windowStart;
    this.firstStart = firstStart;
    this.grid = this.createGrid(windowStart, firstStart);
    this.nothingDueBefore = -Infinity;
  }

  adviseOnCapacity(): string {
    return savingRoom(this.settings) + this.#adviseOnKeys();
  }

  adviseWithInputs(): string {
    return `use shorter windows${this.#adviseOnKeys()}`;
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

  /** For a policy that one key has to itself. */
  createShortcut(): Shortcut | undefined {
    return this.store.onlyLane?.createShortcut(this.watermark.value, this.uneventfulBefore());
  }

  catchUpWith({ latest, weight }: Shortcut): void {
    this.store.held += weight;
    this.watermark.hear(latest);
    this.watermark.raise(this.watermark.byEvents, false);
  }

  protected release(mark: number, host: WindowHost): void {
    const { closings, lateness, memory, store } = this;
    store.sweep();
    while (closings.hasDue(mark)) {
      const { item: lane, time: end } = closings.take();
      lane.closing = lane.laterClosings?.pop();
      if (lane.firstOpenSlice && lane.firstOpenSlice.start < end) this.#close(lane, end, host);
      else this.emptyWindows!.close(lane, end, mark, host);
    }
    while (lateness?.hasExpired(mark)) {
      const { lane, end } = lateness.takeExpired();
      this.#evict(lane, end);
      if (lane.first) lateness.book(lane, end);
      this.keepOrForget(lane);
    }
    while (memory?.forgettings.hasDue(mark)) this.#forget(memory.forgettings.first().item);
    if (memory && mark === Infinity) for (const lane of store.lanes()) this.#forget(lane);
    if (!store.held) store.sweep();
    this.nothingDueBefore = this.nextDue();
  }

  override flush(host: WindowHost): void {
    let hasEnded = false;
    // Each step that throws has taken a window off the agenda.
    drain(
      () => !hasEnded,
      () => {
        this.release(Infinity, host);
        hasEnded = true;
      },
    );
  }

  takeEarlyWindows(lane: SliceLane): AnyWindow[] {
    const { grid, settings } = this;
    const ends = openEndsOver(lane.takeUnreportedSlices(), this.watermark.value, grid);
    this.store.changed(lane);
    const windows = new OpenWindows(lane, settings.aggregate, this.memory?.lookBack);
    return ends.map((end) => {
      const start = grid.startOf(end);
      return createEarlyWindow(settings, lane.key, start, end, windows.contentOf(start, end));
    });
  }

  nextDue(): number {
    const nextExpiry = this.lateness?.nextExpiry() ?? Infinity;
    return Math.min(this.closings.firstTime(), nextExpiry, this.memory?.forgettings.firstTime() ?? Infinity);
  }

  override earliestJoinable(): number {
    if (this.allowedLateness === Infinity) return -Infinity;
    const expiredUpTo = this.watermark.value - this.allowedLateness;
    return Number.isFinite(expiredUpTo) ? this.grid.startOf(this.grid.endAfter(expiredUpTo)) : expiredUpTo;
  }

  override markFor(start: number): number {
    return addRoundingUp(this.grid.lastEndStartingBefore(start), this.allowedLateness);
  }

  protected override isShutOut({ time, timeBefore }: StepBack): boolean {
    if (time < this.firstStart) return timeBefore >= this.firstStart;
    const lastEnd = this.grid.sliceAt(time)?.lastEnd ?? this.grid.endAfter(time);
    return lastEnd + this.allowedLateness <= this.watermark.value;
  }

  override restart(host: WindowHost): void {
    const now = systemTime(host);
    const keys = (this.memory?.legacy() ?? []).map(({ key, latest }) => ({ key, latest: Math.min(latest, now) }));
    super.restart(host);
    this.wholeFrom = -Infinity;
    this.layGrid(this.windowStart, -Infinity);
    if (this.lateness) [this.lateness.firstLeft, this.lateness.lastLeft] = [Infinity, -Infinity];
    this.#beginWith(keys, now);
  }

  override legacy(): Legacy {
    return { ...super.legacy(), keys: this.memory?.legacy() ?? [] };
  }

  override takeOver(inheritance: Inheritance): void {
    super.takeOver(inheritance);
    this.wholeFrom = Math.max(Math.floor(inheritance.latestGone) + 1, this.watermark.value);
    this.inheritedKeys = inheritance.predecessor?.keys;
  }

  // The next four serve `EmptyWindows` and `Lateness` too.

  /** Makes the window that ends at `end` the lane's next to close, unless an earlier one is. */
  bookClosing(lane: SliceLane, end: number): void {
    if (end >= (lane.closing?.time ?? Infinity)) return;
    if (lane.closing) (lane.laterClosings ??= []).push(lane.closing);
    lane.closing = this.store.book(this.closings, end, lane);
  }

  /** Goes on to the lane's first window that ends after `time`. Without `emitEmpty`, it has events in any case. */
  moveOn(lane: SliceLane, time: number, to: 'anyWindow' | 'windowWithEvents'): void {
    let next = lane.firstOpenSlice;
    while (next && next.bounds.lastEnd <= time) next = next.next;
    lane.firstOpenSlice = next;
    if (!this.lateness) this.#evict(lane, time);
    const nextEmpty = this.emptyWindows && to === 'anyWindow' ? this.emptyWindows.nextAfter(lane, time) : Infinity;
    this.bookClosing(lane, next ? Math.min(this.#firstEndAfter(time, next), nextEmpty) : nextEmpty);
    this.keepOrForget(lane);
  }

  /** Keeps a lane that has changed, or forgets it if it is of no more use. */
  keepOrForget(lane: SliceLane): void {
    const isOfUse = this.memory ? this.memory.keepIfOfUse(lane) : lane.first !== undefined;
    if (!isOfUse) return this.#forget(lane);
    // A key that is only remembered has no open window to report.
    if (!lane.first) this.unreported?.delete(lane);
    this.store.changed(lane);
  }

  emit(key: unknown, end: number, content: unknown, revision: number, host: WindowHost): void {
    const start = this.grid.startOf(end);
    const partial = end > this.watermark.value || start < this.wholeFrom;
    host.emit(createWindow(this.settings, { key, start, end, content, partial, revision }));
  }

  /** Where each key has a policy to itself, it is the one around them that remembers keys. */
  #adviseOnKeys(): string {
    const { keyBy } = this.settings;
    return this.memory && keyBy && !keyBy.isOneKey ? FORGETTING_SOONER : '';
  }

  /**
   * Remembers keys from before a change or a restart, and lets the empty windows after `time` leave without waiting for
   * an event. Without `keyBy`, those need no key to be known.
   */
  #beginWith(keys: readonly KeyLegacy[], time: number): void {
    const emptyWindows = Number.isFinite(time) ? this.emptyWindows : undefined;
    const onlyKey: KeyLegacy = { key: undefined, latest: -Infinity };
    for (const key of keys.length || this.settings.keyBy ? keys : [onlyKey]) {
      if (!emptyWindows && !(this.memory?.lookBack && key.traces?.length)) continue;
      const lane = this.memory!.inherit(key);
      emptyWindows?.keepTicking(lane, key.latest, time);
      this.keepOrForget(lane);
    }
  }

  #placeBySearch(lane: SliceLane, event: AnyEvent, host: WindowHost): void {
    const { store, watermark } = this;
    const time = event.stamp.startTime;
    const before = lane.floor(time);
    const isNew = !before || time >= before.bounds.end;
    const slice = isNew ? this.#createSlice(time) : before;
    if (!slice) return this.#skip(lane, event, host);
    const { firstEnd, lastEnd } = slice.bounds;
    if (lastEnd + this.allowedLateness <= watermark.value) return host.drop(event, 'late');

    store.held += slice.bucket.add(event, time);
    slice.latest = Math.max(slice.latest, time);
    if (isNew) this.#insert(lane, before, slice);
    if (this.unreported && lastEnd > watermark.value) {
      lane.markUnreported(slice);
      this.unreported.add(lane, this);
    }
    // With `forgetAfter` the time of each event counts, so each must come this way.
    if ((this.memory?.forgetAfter ?? Infinity) === Infinity) lane.cacheSlice(slice);
    else this.emptyWindows?.extendSilence(time);
    store.changed(lane);
    if (firstEnd > watermark.value) return;

    lane.changedBehind(slice);
    if (!this.lateness) return;
    this.nothingDueBefore = -Infinity;
    this.lateness.revise(lane, slice, isNew, host);
  }

  /** An event that lies in no window may still be looked back to, and reach empty windows. */
  #skip(lane: SliceLane, event: AnyEvent, host: WindowHost): void {
    const { memory, settings, watermark } = this;
    const time = event.stamp.startTime;
    // Without keys and `forgetAfter`, empty windows begin with the first window that leaves, and never end.
    const reachesEmpty = settings.emitEmpty && (settings.keyBy || memory!.forgetAfter < Infinity);
    if (memory && (memory.lookBack || reachesEmpty) && watermark.value < Infinity) {
      memory.addSkipped(lane, event, time);
      if (reachesEmpty) this.emptyWindows!.keepTicking(lane, time, Math.max(time, watermark.value));
      this.keepOrForget(lane);
      this.nothingDueBefore = -Infinity;
    }
    host.skip?.(event);
  }

  #createSlice(time: number): Slice | undefined {
    const bounds = this.grid.sliceAt(time);
    return bounds && new Slice(bounds, this.settings.aggregate);
  }

  #insert(lane: SliceLane, before: Slice | undefined, slice: Slice): void {
    const { memory, watermark } = this;
    if (memory) memory.pastOf(lane);
    else if (!lane.first) this.store.add(lane);
    lane.insertAfter(before, slice);
    watermark.silenceLimit = Math.max(watermark.silenceLimit, slice.bounds.lastEnd);
    const isFirstOpen =
      slice.bounds.lastEnd > watermark.value && (!lane.firstOpenSlice || slice.start < lane.firstOpenSlice.start);
    if (isFirstOpen) {
      lane.firstOpenSlice = slice;
      this.bookClosing(lane, this.#firstEndAfter(watermark.value, slice));
    }
    if (!before) this.lateness?.book(lane, watermark.value - this.allowedLateness);
    memory?.keepIfOfUse(lane);
    this.nothingDueBefore = this.lateness ? -Infinity : Math.min(this.nothingDueBefore, lane.closing!.time);
  }

  /** The end of the first window over `slice` that ends after `time`. */
  #firstEndAfter(time: number, slice: Slice): number {
    return slice.bounds.firstEnd > time ? slice.bounds.firstEnd : this.grid.endAfter(time);
  }

  #close(lane: SliceLane, end: number, host: WindowHost): void {
    let content: unknown;
    // The lane moves on whatever happens, so that an aggregate that throws costs only this window.
    try {
      const span = this.memory?.enterWindow(lane, end);
      content = lane.nextContent(lane.firstOpenSlice!, end, this.settings.aggregate, this.lateness !== undefined, span);
      this.lateness?.noteLeft(lane, end);
    } finally {
      this.moveOn(lane, end, 'anyWindow');
    }
    this.emit(lane.key, end, content, 0, host);
  }

  /** Lets go of the slices that no window after `end` needs. */
  #evict(lane: SliceLane, end: number): void {
    while (lane.first && lane.first.bounds.lastEnd <= end) {
      const slice = lane.removeFirst();
      this.store.held -= slice.bucket.weight();
      this.memory?.absorb(lane, slice);
    }
  }

  #forget(lane: SliceLane): void {
    this.memory?.forget(lane);
    this.unreported?.delete(lane);
    this.store.vacate(lane);
  }
}

/** The policy of `temporalWindow`: windows of one length, at even steps. */
export function createTemporalPolicy(settings: TemporalSettings): TemporalPolicy {
  return new TemporalPolicy(settings, (windowStart, firstStart) => fixedGridFor(settings, windowStart, firstStart));
}

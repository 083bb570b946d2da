import type { Reducer, WindowSpan } from '../../aggregates/reducer.js';
import { SlidingFold } from '../../collections/sliding-fold.js';
import { foldRange, type FoldNode } from '../../collections/tree-fold.js';
import { Tree, unfold } from '../../collections/tree.js';
import { excuseInput } from '../../errors/blame.js';
import type { AnyEvent } from '../../events/event.js';
import type { EarlyLane } from '../early/unreported.js';
import type { Appointment, Lane } from '../keys/store.js';
import { Shortcut } from '../watermark/shortcut.js';
import { createBucket, type Bucket } from '../window/bucket.js';
import type { SliceBounds } from './grid.js';
import type { LeftWindows } from './left-windows.js';
import type { Past } from './past.js';

/**
 * The events of one key between two neighbouring window boundaries. All windows over it share it.
 * It spells out a node's fields, since there is one for each key and window, and a subclass is slow to construct.
 */
export class Slice implements FoldNode<Slice, unknown> {
  readonly bounds: SliceBounds;
  readonly bucket: Bucket;
  /** The time of its latest event. It is only exact with `forgetAfter`, which needs it. */
  latest: number;
  /** With `emitEarly`: whether it has changed since its open windows last left. Only its lane sets it. */
  isUnreported = false;
  start: number;
  next: Slice | undefined;
  parent: Slice | undefined;
  left: Slice | undefined;
  right: Slice | undefined;
  priority = 0;
  isFolded = false;
  fold: unknown;

  constructor(bounds: SliceBounds, reducer: Reducer | undefined) {
    this.start = this.latest = bounds.start;
    this.bounds = bounds;
    this.bucket = createBucket(reducer);
  }

  value(): unknown {
    return this.bucket.read();
  }
}

/** The slices of one key. Only those that hold an event exist, so a gap of any length costs nothing. */
export class SliceLane extends Tree<Slice> implements Lane, EarlyLane {
  readonly key: unknown;
  turn = 0;
  /** The first slice that an open window covers. */
  firstOpenSlice: Slice | undefined;
  /** When its next window closes. With `emitEmpty`, that may be one with no slice. */
  closing: Appointment<SliceLane> | undefined;
  /** Closings that were booked before an earlier window got an event, the nearest on top. They keep their turns. */
  laterClosings: Appointment<SliceLane>[] | undefined;
  /** With `allowedLateness`: the end of its next window to expire. */
  expiry: Appointment<SliceLane> | undefined;
  /** The last revision of each window that has left more than once, by its end. */
  revisions: Map<number, number> | undefined;
  /** There while it is in use, if keys are remembered. */
  past: Past | undefined;
  /** With `emitEmpty` and `allowedLateness`: which of its windows have left. */
  leftWindows: LeftWindows | undefined;
  forgetting: Appointment<SliceLane> | undefined;
  changeTurn = 0;
  private unreportedCount = 0;
  /** Where the search for unreported slices starts: none is earlier. It need not be one itself. */
  private unreportedFrom: Slice | undefined;
  /** Of the slice that the last event joined. The next mostly joins it too, and with many keys each step there counts. */
  private cachedBounds: SliceBounds | undefined;
  private cachedBucket: Bucket | undefined;
  private sliding: SlidingFold<Slice, unknown> | undefined;

  constructor(key: unknown) {
    super();
    this.key = key;
  }

  /** The bucket of the slice that the last event joined, if `time` lies in that too and none of its windows has closed. */
  openBucketAt(time: number, watermark: number): Bucket | undefined {
    const bounds = this.cachedBounds;
    const isOpenThere = bounds && time >= bounds.start && time < bounds.end && bounds.firstEnd > watermark;
    return isOpenThere ? this.cachedBucket : undefined;
  }

  /** A shortcut into the cached bucket, for times before `end`. There is none once a window over it has closed. */
  createShortcut(watermark: number, end: number): Shortcut | undefined {
    const bounds = this.cachedBounds;
    if (!bounds || end <= bounds.start) return undefined;
    const bucket = this.openBucketAt(bounds.start, watermark);
    return bucket && new Shortcut(bucket, bounds.start, Math.min(bounds.end, end));
  }

  /** Call it with the slice that an event has joined, if the next may join that with no more ado. */
  cacheSlice(slice: Slice | undefined): void {
    this.cachedBounds = slice?.bounds;
    this.cachedBucket = slice?.bucket;
  }

  removeFirst(): Slice {
    const first = this.first!;
    if (first.isUnreported) this.unreportedCount--;
    if (first === this.unreportedFrom) this.unreportedFrom = this.unreportedCount ? first.next : undefined;
    this.removeAfter(undefined);
    if (first.bucket === this.cachedBucket) this.cacheSlice(undefined);
    return first;
  }

  /** With `emitEarly`, call it when a slice has changed that an open window covers. */
  markUnreported(slice: Slice): void {
    if (slice.isUnreported) return;
    slice.isUnreported = true;
    this.unreportedCount++;
    if (!this.unreportedFrom || slice.start < this.unreportedFrom.start) this.unreportedFrom = slice;
  }

  /** In order. */
  unreportedSlices(): Slice[] {
    const slices: Slice[] = [];
    for (let slice = this.unreportedFrom; slices.length < this.unreportedCount; slice = slice!.next) {
      if (slice!.isUnreported) slices.push(slice!);
    }
    return slices;
  }

  /** Gives the unreported slices, which from now on count as reported. */
  takeUnreportedSlices(): Slice[] {
    const slices = this.unreportedSlices();
    for (const slice of slices) slice.isUnreported = false;
    this.unreportedCount = 0;
    this.unreportedFrom = undefined;
    // So that the next event marks its slice again.
    this.cacheSlice(undefined);
    return slices;
  }

  /** Call it when a slice has changed that a closed window covers. */
  changedBehind(slice: Slice): void {
    unfold(slice);
    if (this.sliding) this.sliding.isStale = true;
  }

  /** The content of the next window to close, which has the slices from `first` up to `end`. */
  nextContent(first: Slice, end: number, reducer: Reducer | undefined, mayRevise: boolean, span?: WindowSpan): unknown {
    const isAlone = !first.next || first.next.start >= end;
    // The array of a slice that nothing else will read can be the window's own.
    if (!reducer && isAlone && first.bounds.lastEnd <= end && !mayRevise) return first.value();
    if (!reducer || isAlone) return contentOf(first, end, reducer, span);
    try {
      if (!this.sliding || first.start >= this.sliding.pivot) this.sliding = new SlidingFold(first, end, reducer);
      return reducer.result(this.sliding.slideTo(first, end), span);
    } catch (error) {
      throw excuseInput(error);
    }
  }
}

/** The content of any window, which has the slices from `first` up to `end`. Without `first`, it has none. */
export function contentOf(
  first: Slice | undefined,
  end: number,
  reducer: Reducer | undefined,
  span?: WindowSpan,
): unknown {
  if (!reducer) return eventsOf(first, end);
  try {
    return reducer.result(first ? foldRange(first, end, reducer) : reducer.create(), span);
  } catch (error) {
    throw excuseInput(error);
  }
}

export function eventsOf(first: Slice | undefined, end: number): AnyEvent[] {
  const events: AnyEvent[] = [];
  for (let slice = first; slice && slice.start < end; slice = slice.next) {
    for (const event of slice.value() as AnyEvent[]) events.push(event);
  }
  return events;
}

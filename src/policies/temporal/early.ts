// A lane's open windows as they stand. Nothing here touches what the closing windows are worked out from, so they
// come out the same, to the last digit.
import type { Reducer, WindowSpan } from '../../aggregates/reducer.js';
import { FoldQueue } from '../../collections/fold-queue.js';
import type { Grid } from './grid.js';
import { eventsOf, type Slice, type SliceLane } from './lane.js';
import type { LookBack } from './look-back.js';
import type { Past } from './past.js';

/** The ends of the windows over `slices` that end after `watermark`, in order. The slices must be in order too. */
export function openEndsOver(slices: readonly Slice[], watermark: number, grid: Grid): number[] {
  const ends: number[] = [];
  for (const { bounds } of slices) {
    const doneUpTo = ends.at(-1) ?? watermark;
    if (bounds.lastEnd <= doneUpTo) continue;
    ends.push(bounds.firstEnd > doneUpTo ? bounds.firstEnd : grid.endAfter(doneUpTo));
    while (ends.at(-1)! < bounds.lastEnd) ends.push(grid.endAfter(ends.at(-1)!));
  }
  return ends;
}

/** The partial result of one slice, or of several in a row. */
interface Folded {
  readonly partial: unknown;
}

/** Works out the contents of a lane's open windows, which must be asked for in order. Each must hold an event. */
export class OpenWindows {
  readonly #lane: SliceLane;
  readonly #reducer: Reducer | undefined;
  readonly #lookBack: LookBack | undefined;
  /** The slices of the last window, and how many they are. */
  readonly #slices: FoldQueue<Folded & { readonly start: number }, Folded>;
  #count = 0;
  #newest: Slice | undefined;
  /** A copy of the lane's past, which has absorbed the slices before the last window. */
  #past: Past | undefined;
  #lastAbsorbed: Slice | undefined;

  constructor(lane: SliceLane, reducer: Reducer | undefined, lookBack: LookBack | undefined) {
    this.#lane = lane;
    this.#reducer = reducer;
    this.#lookBack = lookBack;
    this.#slices = new FoldQueue((older, newer) => ({ partial: reducer!.combine(older.partial, newer.partial) }));
  }

  contentOf(start: number, end: number): unknown {
    const first = this.#lane.after(this.#lane.floor(start - 1));
    if (!this.#reducer) return eventsOf(first, end);
    const slices = this.#slices;
    for (; this.#count > 0 && slices.first().start < start; this.#count--) slices.shift();
    for (let slice = this.#count ? this.#newest!.next : first; slice && slice.start < end; slice = slice.next) {
      slices.push({ start: slice.start, partial: slice.bucket.peek() });
      this.#newest = slice;
      this.#count++;
    }
    return this.#reducer.result(slices.fold()!.partial, this.#spanOf(start, end));
  }

  /** Takes the steps that the lane's own past will have taken when this window closes. */
  #spanOf(start: number, end: number): WindowSpan | undefined {
    if (!this.#lookBack) return undefined;
    const past = (this.#past ??= this.#lane.past!.copy());
    for (let slice = this.#lane.after(this.#lastAbsorbed); slice && slice.start < start; slice = slice.next) {
      past.settleUpTo(slice.bounds.lastEnd);
      past.absorb(slice.latest, slice.bucket.peek());
      this.#lastAbsorbed = slice;
    }
    past.settleUpTo(end);
    return this.#lookBack.spanOf(past, end);
  }
}

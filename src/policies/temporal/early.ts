// A lane's open windows as they stand. Nothing here touches what the closing windows are worked out from, so they
// come out the same, to the last digit.
import type { Reducer, WindowSpan } from '../../aggregates/reducer.js';
import { FoldQueue } from '../../collections/fold-queue.js';
import type { Grid } from './grid.js';
import { eventsOf, type Slice, type SliceLane } from './lane.js';
import type { KeyMemory } from './memory.js';

/** The ends of the windows over some slices that end after `watermark`, in order. */
export function openEndsOver(slices: readonly Slice[], watermark: number, grid: Grid): number[] {
  const ends: number[] = [];
  for (const { bounds } of [...slices].sort((a, b) => a.start - b.start)) {
    const doneUpTo = ends.at(-1) ?? watermark;
    if (bounds.lastEnd <= doneUpTo) continue;
    ends.push(bounds.firstEnd > doneUpTo ? bounds.firstEnd : grid.endAfter(doneUpTo));
    while (ends.at(-1)! < bounds.lastEnd) ends.push(grid.endAfter(ends.at(-1)!));
  }
  return ends;
}

/** Neighbouring slices, from the one at `start` on. */
interface Stretch {
  readonly start: number;
  readonly partial: unknown;
}

/** Works out the contents of a lane's open windows, which must be asked for in order. Each must hold an event. */
export class OpenWindows {
  readonly #lane: SliceLane;
  readonly #reducer: Reducer | undefined;
  readonly #memory: KeyMemory | undefined;
  /** The slices of the last window, and how many they are. */
  readonly #slices: FoldQueue<Stretch>;
  #count = 0;
  #newest: Slice | undefined;

  constructor(lane: SliceLane, reducer: Reducer | undefined, memory: KeyMemory | undefined) {
    this.#lane = lane;
    this.#reducer = reducer;
    this.#memory = memory;
    this.#slices = new FoldQueue((older, newer) => ({
      start: older.start,
      partial: reducer!.combine(older.partial, newer.partial),
    }));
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

  #spanOf(start: number, end: number): WindowSpan | undefined {
    const reducer = this.#memory?.reducer;
    if (!reducer) return undefined;
    let { latest, carried } = this.#lane.past!.before(end);
    for (let slice = this.#lane.first; slice && slice.start < start; slice = slice.next) {
      latest = Math.max(latest, slice.latest);
      carried = reducer.carry!(carried, slice.bucket.peek());
    }
    return { start, end, before: this.#memory!.reaches(latest, start) ? carried : reducer.create() };
  }
}

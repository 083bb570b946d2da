import type { TemporalSettings } from './options.js';

/** A stretch `[start, end)` with no window boundary inside. */
export interface SliceBounds {
  readonly start: number;
  readonly end: number;
  /** The ends of the first and the last window over it. */
  readonly firstEnd: number;
  readonly lastEnd: number;
}

/** Where windows lie in time. A window is known by its end, a whole number of milliseconds. All times are finite. */
export interface Grid {
  /** The usual time from one window to the next. */
  readonly shift: number;
  /** The first end that is later than `time`. */
  endAfter(time: number): number;
  startOf(end: number): number;
  /** The end of the last window that starts before `time`. */
  lastEndStartingBefore(time: number): number;
  /** The slice around a time; `undefined` if no window covers it. */
  sliceAt(time: number): SliceBounds | undefined;
}

type Lengths = Pick<TemporalSettings, 'windowLength' | 'windowShift' | 'windowOffset'>;

const lastGrids = /* @__PURE__ */ new WeakMap<Lengths, FixedGrid>();

/** With `watermark: 'key'` each key has a policy. They get the same grid, and so share the bounds of their slices. */
export function fixedGridFor(settings: Lengths, windowStart: number | undefined, firstStart: number): Grid {
  const { windowLength, windowShift = windowLength, windowOffset = 0 } = settings;
  const origin = windowStart ?? windowOffset;
  const last = lastGrids.get(settings);
  const grid = last?.isLaidAt(origin, firstStart) ? last : new FixedGrid(windowLength, windowShift, origin, firstStart);
  lastGrids.set(settings, grid);
  return grid;
}

/** Windows of one length, at even steps. */
export class FixedGrid implements Grid {
  readonly shift: number;
  readonly #length: number;
  readonly #phase: number;
  readonly #firstStart: number;
  /** The slice that was last asked for. Key after key asks for the same, and they share it. */
  #lastSlice: SliceBounds | undefined;

  /** A window starts at `origin`, and none before `firstStart`. */
  constructor(length: number, shift: number, origin: number, firstStart: number) {
    this.shift = shift;
    this.#length = length;
    this.#phase = origin % shift;
    this.#firstStart = firstStart;
  }

  isLaidAt(origin: number, firstStart: number): boolean {
    return this.#phase === origin % this.shift && this.#firstStart === firstStart;
  }

  endAfter(time: number): number {
    return Math.max(this.#lastEndUpTo(time) + this.shift, this.#firstStart + this.#length);
  }

  startOf(end: number): number {
    return end - this.#length;
  }

  lastEndStartingBefore(time: number): number {
    return this.#lastStartUpTo(Math.ceil(time) - 1) + this.#length;
  }

  sliceAt(time: number): SliceBounds | undefined {
    const known = this.#lastSlice;
    if (known && known.start <= time && time < known.end) return known;
    const lastStart = this.#lastStartUpTo(time);
    const lastEnd = lastStart + this.#length;
    if (time < this.#firstStart || time >= lastEnd) return undefined;
    const endBefore = this.#lastEndUpTo(time);
    this.#lastSlice = {
      start: Math.max(lastStart, endBefore),
      end: Math.min(lastStart, endBefore) + this.shift,
      firstEnd: this.endAfter(time),
      lastEnd,
    };
    return this.#lastSlice;
  }

  #lastStartUpTo(time: number): number {
    // Floor, not truncate: times before 1970 are negative.
    return this.#phase + Math.floor((Math.floor(time) - this.#phase) / this.shift) * this.shift;
  }

  #lastEndUpTo(time: number): number {
    return this.#lastStartUpTo(Math.floor(time) - this.#length) + this.#length;
  }
}

import { LimitExceededError } from '../../errors/errors.js';
import { warn, type Named } from '../../errors/label.js';
import type { Grid } from './grid.js';

const LONGEST_RUN = 1_000_000;
/** How many are emitted of a longer run that the clock or silence made. */
const NEWEST = 10_000;

/** With `emitEmpty`: every window from `firstEnd` up to `nextEnd` has left, with events or without. */
export class EmptyWindows {
  /** Both are `Infinity` until it is known where windows begin. */
  firstEnd = Infinity;
  nextEnd = Infinity;
  readonly #owner: Named;
  #hasWarned = false;

  constructor(owner: Named) {
    this.#owner = owner;
  }

  beginAt(end: number): void {
    this.firstEnd = this.nextEnd = end;
  }

  /** Takes note that a window is leaving. */
  pass(end: number, grid: Grid): void {
    if (this.nextEnd === Infinity) this.beginAt(end);
    if (end >= this.nextEnd) this.nextEnd = grid.endAfter(end);
  }

  hasLeft(end: number): boolean {
    return end >= this.firstEnd && end < this.nextEnd;
  }

  /**
   * Checks the run of empty windows up to `mark`. One that is too long is an error if an input made it, since that
   * input is most likely wrong. If time made it, the machine has slept, and only the newest windows are of use.
   */
  limitRun(mark: number, isByTime: boolean, grid: Grid): void {
    if (mark - this.nextEnd < LONGEST_RUN * grid.shift) return;
    const run = `emitEmpty would give over ${LONGEST_RUN} windows, from ${this.nextEnd} to ${mark}.`;
    if (!isByTime) {
      throw new LimitExceededError(`${run} If a time is wrong, maxFuture drops it. Else use a later windowStart.`);
    }
    if (!this.#hasWarned) warn(this.#owner, `${run} Only the newest ${NEWEST} leave.`);
    this.#hasWarned = true;
    this.beginAt(grid.endAfter(mark - NEWEST * grid.shift));
  }
}

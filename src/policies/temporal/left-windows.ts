/** Windows in a row: the end of the first, and that of the one after the last. */
export interface Run {
  readonly firstEnd: number;
  nextEnd: number;
}

/** Which windows of a key have left. One that left empty has no slice to show it, yet a late event makes it a revision. */
export class LeftWindows {
  /** In order, and never none. */
  readonly runs: Run[];

  constructor(runs: Run[]) {
    this.runs = runs;
  }

  /** The end of the window after the last that has left. */
  get nextEnd(): number {
    return this.runs.at(-1)!.nextEnd;
  }

  has(end: number): boolean {
    return this.runs.some(({ firstEnd, nextEnd }) => end >= firstEnd && end < nextEnd);
  }

  /** Takes in a window, whose successor ends at `nextEnd`. Those up to `expiredUpTo` no longer matter. */
  add(end: number, nextEnd: number, expiredUpTo: number): void {
    const { runs } = this;
    const last = runs.at(-1)!;
    if (last.nextEnd === end) last.nextEnd = nextEnd;
    else if (last.nextEnd < end) runs.push({ firstEnd: end, nextEnd });
    while (runs.length > 1 && runs[0]!.nextEnd <= expiredUpTo) runs.shift();
  }
}

/** One of several inputs. */
export interface Input {
  /** Its own watermark. */
  mark: number;
  /** When it will have been silent for `idleTimeout`. `Infinity` until it is subscribed to, and while it speaks. */
  silentAt: number;
  isComplete: boolean;
}

export function isActive({ isComplete, silentAt }: Input, now: number): boolean {
  return !isComplete && now < silentAt;
}

function hasSpoken({ isComplete, mark }: Input): boolean {
  return !isComplete && mark > -Infinity;
}

/** The lowest watermark of the inputs that still count. If none does, the highest of all. */
export function lowestMark(inputs: readonly Input[], now: number): number {
  let highest = -Infinity;
  let lastToGoSilent = -Infinity;
  for (const input of inputs) {
    highest = Math.max(highest, input.mark);
    if (hasSpoken(input)) lastToGoSilent = Math.max(lastToGoSilent, input.silentAt);
  }
  let lowest = highest;
  for (const input of inputs) {
    // The last to go silent had no active input beside it, so it goes on counting, as a single input would.
    const counts = isActive(input, now) || (hasSpoken(input) && input.silentAt === lastToGoSilent);
    if (counts) lowest = Math.min(lowest, input.mark);
  }
  return lowest;
}

/** When the next input goes silent, and the watermark may jump. */
export function nextSilence(inputs: readonly Input[], now: number): number {
  return inputs.reduce((next, input) => (isActive(input, now) ? Math.min(next, input.silentAt) : next), Infinity);
}

/** A little over half the relative gap between two numbers, so that adding it rounds up by exactly one. */
const OVER_HALF_A_GAP = 2 ** -53 + 2 ** -105;

/** The least number above `time`. A watermark is past a time exactly when it has reached this. */
export function justAfter(time: number): number {
  return time + Math.max(Math.abs(time) * OVER_HALF_A_GAP, Number.MIN_VALUE);
}

// Times may have fractions, and a sum that is rounded down would leave a watermark just short of its mark.

/** A little over half the relative gap between two numbers, so that adding it rounds up by exactly one. */
const OVER_HALF_A_GAP = 2 ** -53 + 2 ** -105;

/** The least number above `time`. A watermark is past a time exactly when it has reached this. */
export function justAfter(time: number): number {
  return time + Math.max(Math.abs(time) * OVER_HALF_A_GAP, Number.MIN_VALUE);
}

/** A sum that is rounded up, so that taking `duration` off again gives no less than `time`. */
export function addRoundingUp(time: number, duration: number): number {
  const sum = time + duration;
  return sum - duration < time ? sum + Math.abs(sum) * Number.EPSILON : sum;
}

/** Tells the time: a clock, or a replay of one. */
export interface Time {
  /** The time in milliseconds. It never goes back. Reading it costs a little, so call it only when needed. */
  now(): number;
  /** How far the system clock has been set back so far. To compare with a stamp, use `now() - setBack()`. */
  setBack(): number;
}

/** The system clock's own reading, which is what stamps are compared with. */
export function systemTime(time: Time): number {
  return time.now() - time.setBack();
}

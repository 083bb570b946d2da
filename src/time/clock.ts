import { asyncScheduler, type SchedulerLike, type Subscription } from 'rxjs';
import type { Time } from './time.js';

/** Platform timers fire at once when asked for more. */
export const LONGEST_WAIT = 2 ** 31 - 1;
/** A timer may fire this early by the clock. Any earlier, and the clock was set back. */
const TIMER_SLACK = 20;

/** A scheduler's time, made to never go back, so that waits can be measured on it. */
export class Clock implements Time {
  /** How often it has been read. A reading is dear, and whoever sees this change can use `latest` for one. */
  readings = 0;
  readonly #scheduler: SchedulerLike;
  #setBack = 0;
  #latest = -Infinity;
  /** `now()` less `performance.now()` at the start, or when the last timer was set. */
  #origin: number;

  constructor(scheduler: SchedulerLike = asyncScheduler) {
    this.#scheduler = scheduler;
    this.#origin = scheduler.now() - performance.now();
  }

  /** The last reading. */
  get latest(): number {
    return this.#latest;
  }

  now(): number {
    this.readings++;
    const time = this.#scheduler.now() + this.#setBack;
    if (time >= this.#latest) {
      this.#latest = time;
    } else {
      // The step back also hides the time that passed since the last reading.
      this.#latest = Math.max(this.#latest, Math.floor(this.#origin + performance.now()));
      this.#setBack += this.#latest - time;
    }
    return this.#latest;
  }

  setBack(): number {
    return this.#setBack;
  }

  /** Goes on from the readings of an earlier clock, so that the times which were saved with them stand. */
  goOnFrom({ now, setBack }: { readonly now: number; readonly setBack: number }): void {
    const reading = this.#scheduler.now();
    this.#setBack = Math.max(setBack, now - reading);
    this.#latest = reading + this.#setBack;
    this.#origin = this.#latest - performance.now();
  }

  /**
   * Sets a timer for `time`, which fires early if that is further off than a timer reaches. `start` is a reading that
   * has just been taken. For the alarm alone.
   */
  schedule(fire: () => void, time: number, start: number): Subscription {
    const wait = Math.max(Math.min(time - start, LONGEST_WAIT), 0);
    this.#origin = start - performance.now();
    return this.#scheduler.schedule(() => {
      if (this.now() < start + wait - TIMER_SLACK) this.#latest = start + wait;
      fire();
    }, wait);
  }
}

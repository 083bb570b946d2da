import { asyncScheduler, Subscription, type SchedulerLike } from 'rxjs';
import { Alarm } from '../../time/alarm.js';
import type { Clock } from '../../time/clock.js';

/** The time of `asyncScheduler`, with timers that never keep Node alive. Its work can't reschedule itself. */
export const backgroundScheduler: SchedulerLike = {
  now: () => asyncScheduler.now(),
  schedule(work: (...args: never[]) => void, delay?: number): Subscription {
    const timer = setTimeout(work as () => void, delay);
    // In a browser it is a number.
    timer.unref?.();
    return new Subscription(() => clearTimeout(timer));
  },
};

/** Calls `sweep` at an interval, while it is switched on and there is something to sweep. */
export class Sweeper {
  /** Read only: `configure` sets these. */
  interval: number;
  isStarted = true;
  #isNeeded = false;
  #due = Infinity;
  readonly #clock: Clock;
  readonly #alarm: Alarm;

  constructor(clock: Clock, interval: number, sweep: () => void) {
    this.interval = interval;
    this.#clock = clock;
    this.#alarm = new Alarm(clock, () => {
      this.#restart();
      sweep();
    });
  }

  get isOn(): boolean {
    return this.isStarted && this.interval > 0;
  }

  configure(isStarted: boolean, interval: number): void {
    if (isStarted === this.isStarted && interval === this.interval) return;
    this.isStarted = isStarted;
    this.interval = interval;
    this.#restart();
  }

  need(isNeeded: boolean): void {
    if (isNeeded === this.#isNeeded) return;
    this.#isNeeded = isNeeded;
    this.#restart();
  }

  /** Sets the timer anew if it has stood still. It reads no clock unless a sweep is overdue at `now`. */
  check(now: number): void {
    if (now > this.#due) this.#alarm.check();
  }

  #restart(): void {
    this.#due = this.isOn && this.#isNeeded ? this.#clock.now() + this.interval : Infinity;
    this.#alarm.set(this.#due);
  }
}

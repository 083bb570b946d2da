import { Subscription } from 'rxjs';
import type { Clock } from './clock.js';
import { onVisibilityChange } from './visibility.js';

/** Calls `ring` once its time has come, with at most one timer pending. It rings from a timer, even when overdue. */
export class Alarm {
  readonly #clock: Clock;
  readonly #ring: () => void;
  #due = Infinity;
  #timer: Subscription | undefined;
  /** The time that the timer was set for. It may be before `#due`. */
  #timerAt = Infinity;
  /** Whether the timer was set with a wait. One without fires as soon as it can, and setting it anew would starve it. */
  #isWaiting = false;

  constructor(clock: Clock, ring: () => void) {
    this.#clock = clock;
    this.#ring = ring;
  }

  /** Replaces the time to ring at; `Infinity` switches the alarm off. `now` is a reading that has just been taken. */
  set(due: number, now?: number): void {
    this.#due = due;
    if (due === Infinity) {
      if (this.#timer) this.#setTimer(Infinity);
    } else if (due < this.#timerAt) {
      this.#setTimer(due);
    } else {
      // A later time keeps the timer, which sets another when it fires: putting a deadline off costs nothing.
      this.check(now);
    }
  }

  /** Sets the timer anew if it is overdue. While a machine sleeps, its timers stand still and its clock moves on. */
  check(now?: number): void {
    if (this.#isWaiting && (now ?? this.#clock.now()) > this.#timerAt) this.#setTimer(this.#due);
  }

  #setTimer(time: number): void {
    this.#timer?.unsubscribe();
    this.#timer = undefined;
    this.#timerAt = time;
    this.#isWaiting = false;
    if (time === Infinity) return;
    const now = this.#clock.now();
    this.#isWaiting = time > now;
    // It is there before the timer is set, since a scheduler may fire from inside that call.
    const timer = new Subscription(onVisibilityChange(() => this.check()));
    this.#timer = timer;
    timer.add(this.#clock.schedule(() => this.#fire(), time, now));
  }

  #fire(): void {
    if (this.#clock.now() < this.#due) return this.#setTimer(this.#due);
    this.#setTimer(Infinity);
    this.#ring();
  }
}

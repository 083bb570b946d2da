import { DelayPolicy } from '../../policies/delay/delay.js';
import type { DelaySettings } from '../../policies/delay/options.js';
import type { Clock } from '../../time/clock.js';

/** The values that wait in a delay policy, for a reader who takes them out one by one. */
export class Pending<T> {
  readonly #policy: DelayPolicy<T>;
  readonly #clock: Clock;

  constructor(settings: Pick<DelaySettings, 'delay' | 'since'>, clock: Clock) {
    this.#policy = new DelayPolicy({ delay: settings.delay, since: settings.since });
    this.#clock = clock;
  }

  push(value: T): void {
    // With no timer none is late, so a value keeps its due time however long it goes unread.
    this.#policy.waiting.add(this.#policy.dueTimeOf(value, this.#clock.now(), this.#clock), value);
  }

  size(): number {
    return this.#policy.size();
  }

  /** When the first value is due, on the clock's scale; `Infinity` if there is none. */
  deadline(): number {
    return this.#policy.deadline();
  }

  /** Removes the first value, due or not. There must be one. */
  take(): T {
    return this.#policy.take();
  }
}

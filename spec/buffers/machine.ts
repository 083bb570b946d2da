import { Subscription, type SchedulerLike } from 'rxjs';

/** A scheduler whose timers go by the time that the machine has been awake, and whose clock can part from that. */
export class Machine implements SchedulerLike {
  #awake = 0;
  #clock: number;
  #timers: { readonly at: number; readonly fire: () => void }[] = [];

  constructor(clock = 0) {
    this.#clock = clock;
  }

  now(): number {
    return this.#clock;
  }

  schedule(work: (...args: never[]) => void, delay = 0): Subscription {
    const timer = { at: this.#awake + delay, fire: work };
    this.#timers = [...this.#timers, timer].sort((a, b) => a.at - b.at);
    return new Subscription(() => (this.#timers = this.#timers.filter((other) => other !== timer)));
  }

  /** Time passes, timers fire, and promises settle. */
  async run(ms = 0): Promise<void> {
    const end = this.#awake + ms;
    await settle();
    while (this.#timers[0] && this.#timers[0].at <= end) {
      const timer = this.#timers.shift()!;
      this.stayBusy(Math.max(timer.at - this.#awake, 0));
      timer.fire();
      await settle();
    }
    this.stayBusy(Math.max(end - this.#awake, 0));
  }

  /** Time passes, and no timer gets to fire. */
  stayBusy(ms: number): void {
    this.#awake += ms;
    this.#clock += ms;
  }

  /** The clock moves on, and timers stand still. */
  sleep(ms: number): void {
    this.#clock += ms;
  }

  setClockBack(ms: number): void {
    this.#clock -= ms;
  }
}

async function settle(): Promise<void> {
  for (let turn = 0; turn < 20; turn++) await Promise.resolve();
}

import type { Time } from '../../time/time.js';

/**
 * A clock that stands still while we are busy. No key could be heard while another's event was dealt with, so that time
 * is no silence. The system clock reads through it as it is.
 */
export class SilenceClock {
  /** How far it is behind the host's time, between steps. */
  lag = 0;
  /** Its reading while a step is under way. */
  #stoppedAt: number | undefined;

  now(host: Time): number {
    return this.#stoppedAt ?? host.now() - this.lag;
  }

  setBack(host: Time): number {
    return host.setBack() - this.lag;
  }

  /** A step begins, or goes on. */
  stop(host: Time): void {
    this.#stoppedAt = this.now(host);
  }

  /** The step has ended. */
  resume(host: Time): void {
    if (this.#stoppedAt !== undefined) this.lag = host.now() - this.#stoppedAt;
    this.#stoppedAt = undefined;
  }
}

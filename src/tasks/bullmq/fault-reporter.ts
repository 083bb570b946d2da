import { show } from '../../errors/show.js';
import { messageOf } from '../failures.js';
import type { BullMqSettings } from './options.js';
import { withAdvice } from './refusals.js';

/** A lost connection fails several times a second. */
const WARNING_INTERVAL = 60_000;

/** Gives the faults that belong to no call to `onError`, or else warns. It never throws, as recovery calls it. */
export class FaultReporter {
  readonly #settings: BullMqSettings;
  #warnedAt = -Infinity;
  #hasReportedEviction = false;

  constructor(settings: BullMqSettings) {
    this.#settings = settings;
  }

  readonly report = (error: unknown): void => {
    const { onError } = this.#settings;
    try {
      if (onError) onError(withAdvice(error) as Error);
      else this.#warn(withAdvice(error));
    } catch (thrown) {
      this.#warn(thrown);
    }
  };

  /** Reports only the first time, though each new connection finds it again. */
  readonly reportEviction = (policy: string): void => {
    if (this.#hasReportedEviction) return;
    this.#hasReportedEviction = true;
    // An earlier warning must not silence what is said only once.
    this.#warnedAt = -Infinity;
    const cause = `Redis may evict keys (its maxmemory-policy is ${policy})`;
    this.report(new Error(`${cause}, so tasks can be lost or run twice. Set maxmemory-policy to noeviction.`));
  };

  #warn(error: unknown): void {
    if (performance.now() < this.#warnedAt + WARNING_INTERVAL) return;
    this.#warnedAt = performance.now();
    console.warn(`Task queue ${show(this.#settings.name)}: ${messageOf(error)}. Use onError to see each fault.`);
  }
}

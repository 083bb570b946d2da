import { Agenda } from '../../collections/agenda.js';
import type { Starts } from '../core-policy.js';
import { endMode } from '../flush.js';
import { reportStartsOn } from '../holding/holding.js';
import { LinePolicy, type LineHost, type Waiter } from '../holding/line.js';
import type { EndCause } from '../policy.js';
import type { PauseSettings } from './options.js';

/** Holds values while the latest signal is true. */
export class PausePolicy extends LinePolicy<Waiter, PauseSettings> {
  readonly type = 'pause';
  readonly isTimed = false;
  readonly signals = this.settings.paused;
  /** By the time of arrival. */
  readonly line = new Agenda<Waiter>({ isCancellable: false });
  isPaused = false;
  /** How many signals `interrupt` has taken that have yet to reach `signal`, by when they are old news. */
  #signalsTakenEarly = 0;

  push(value: unknown, host: LineHost): void {
    this.#letOut(host);
    if (this.isPaused) this.enqueue({ value }, host);
    else host.emit(value);
  }

  signal(isPaused: unknown, host: LineHost): void {
    if (this.#signalsTakenEarly > 0) this.#signalsTakenEarly--;
    else this.isPaused = Boolean(isPaused);
    this.#letOut(host);
  }

  interrupt(isPaused: unknown): boolean {
    this.isPaused = Boolean(isPaused);
    this.#signalsTakenEarly++;
    return false;
  }

  /** Nothing could end a pause from now on. */
  signalsEnded(cause: EndCause, host: LineHost): void {
    this.isPaused = false;
    if (cause === 'error' && endMode(this.settings, cause) === 'discard') this.discard();
    this.#letOut(host);
  }

  reportStarts(starts: Starts): void {
    reportStartsOn(this.line, ({ value }) => value, starts);
  }

  protected hold(waiter: Waiter, host: LineHost): void {
    this.line.add(host.now(), waiter);
  }

  protected takeOldest(): Waiter {
    return this.line.take();
  }

  /** The subscriber of each value may pause it again. */
  #letOut(host: LineHost): void {
    while (this.line.size && !this.isPaused) host.emit(this.take());
  }
}

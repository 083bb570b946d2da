import { hasMethod, show } from '../errors/show.js';
import { checkOptions, type OptionSpec } from '../options/check.js';
import { rule, scheduler } from '../options/rules.js';
import { wait } from '../options/time-rules.js';
import { Clock } from '../time/clock.js';
import type { Duration } from '../time/duration.js';
import { checkArgument } from '../options/argument.js';
import type { BufferOptions } from './parts/options.js';
import { Pending } from './parts/pending.js';

type Log = (message: string) => void;
type Debug = boolean | Log | { debug: Log } | { log: Log };

export interface DelayLineBufferOptions extends BufferOptions {
  /** How long a value waits, unless `in` says otherwise. Default: 0. */
  readonly delay?: Duration;
  /** Traces each value in and out: `true` for the console, a function, or an object with `debug` or `log`. */
  readonly debug?: Debug;
}

const name = 'DelayLine';

const logger = /* @__PURE__ */ rule<Debug>(
  'true or false, a function, or an object with a debug or log method',
  (value) =>
    typeof value === 'boolean' || typeof value === 'function' || hasMethod(value, 'debug') || hasMethod(value, 'log'),
);

const spec: OptionSpec<DelayLineBufferOptions & { delay?: number }> = {
  name,
  positional: ['delay'],
  rules: { delay: wait, debug: logger, scheduler },
};

/**
 * Holds each value for a while, for a loop that polls. It sets no timer.
 *
 * @example
 * const inputs = new DelayLine<string>({ delay: 100 });
 * inputs.in('jump');
 * // In each frame:
 * while (inputs.ready) apply(inputs.out());
 */
export class DelayLine<T> {
  readonly #clock: Clock;
  readonly #pending: Pending<T>;
  #delay: number;
  #debug: Debug;
  /** The delay of the value that is going in. */
  #incomingDelay = 0;

  constructor(delay?: Duration | DelayLineBufferOptions);
  constructor(...args: unknown[]) {
    const settings = checkOptions(spec, args);
    this.#delay = settings.delay ?? 0;
    this.#debug = settings.debug ?? false;
    this.#clock = new Clock(settings.scheduler);
    this.#pending = new Pending({ delay: (): number => this.#incomingDelay }, this.#clock);
  }

  /** In milliseconds. Setting it leaves the values inside as they are. */
  get delay(): number {
    return this.#delay;
  }

  set delay(delay: Duration) {
    this.#delay = checkArgument(name, 'delay', wait, delay);
  }

  get debug(): Debug {
    return this.#debug;
  }

  set debug(debug: Debug) {
    this.#debug = checkArgument(name, 'debug', logger, debug);
  }

  /** How many values are inside, due or not. */
  get size(): number {
    return this.#pending.size();
  }

  /** Whether a value is due. This tells an `undefined` that went in from the `undefined` of `out()` for nothing. */
  get ready(): boolean {
    return this.#pending.deadline() <= this.#clock.now();
  }

  /** When the first value is due, by the scheduler's time; `undefined` if the line is empty. */
  get nextDue(): number | undefined {
    // Only a reading shows that the clock has been set back.
    this.#clock.now();
    return this.size ? this.#pending.deadline() - this.#clock.setBack() : undefined;
  }

  /** Puts a value in, to be due after `delay`, or else after the line's own. */
  in(value: T, delay: Duration = this.#delay): void {
    this.#incomingDelay = checkArgument('DelayLine.in', 'delay', wait, delay);
    this.#pending.push(value);
    if (this.#debug) this.#trace(`in ${show(value)}, due in ${this.#incomingDelay} ms`);
  }

  /** Takes out the value that was due first; `undefined` if none is due. */
  out(): T | undefined {
    if (!this.ready) return undefined;
    const value = this.#pending.take();
    if (this.#debug) this.#trace(`out ${show(value)}`);
    return value;
  }

  #trace(what: string): void {
    const message = `${name}: ${what} (size ${this.size})`;
    const debug = this.#debug;
    try {
      if (typeof debug === 'boolean') console.log(message);
      else if (typeof debug === 'function') debug(message);
      else if (hasMethod(debug, 'debug')) (debug as { debug: Log }).debug(message);
      else (debug as { log: Log }).log(message);
    } catch (error) {
      // Thrown on, it would cost the caller of `out()` its value.
      console.warn(`${name}: debug threw.`, error);
    }
  }
}

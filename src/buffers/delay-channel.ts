import { BufferStoppedError } from '../errors/errors.js';
import { labelledError } from '../errors/label.js';
import { checkOptions } from '../options/check.js';
import { DEFAULT_CAPACITY } from '../options/common.js';
import { flag, limit, scheduler } from '../options/rules.js';
import { delaySpec, type DelayLineOptions, type DelaySettings } from '../policies/delay/options.js';
import { Alarm } from '../time/alarm.js';
import { Clock } from '../time/clock.js';
import type { Duration } from '../time/duration.js';
import { offerObservable } from './parts/interop.js';
import { DONE, iterate } from './parts/iterate.js';
import { signalOf, type BufferOptions, type WaitOptions } from './parts/options.js';
import { Pending } from './parts/pending.js';
import { createPump } from './parts/pump.js';
import { WaitingLine } from './parts/waiting-line.js';

export interface DelayChannelOptions<T> extends BufferOptions, Pick<DelayLineOptions<T>, 'delay' | 'since'> {
  /** The most values that may be unread, due or not. Beyond it, `send` waits. Default: 10,000,000. */
  readonly capacity?: number;
}

type Settings = Pick<DelaySettings, 'delay' | 'since' | 'capacity' | 'scheduler'>;

const name = 'DelayChannel';

/**
 * A delay between a producer and a consumer, which holds the producer back while it is full.
 *
 * @example
 * const retries = new DelayChannel<Job>({ delay: '5s', capacity: 100 });
 * await retries.send(job);
 * for await (const job of retries) await run(job);
 */
export class DelayChannel<T> implements AsyncIterable<T> {
  readonly #capacity: number;
  readonly #clock: Clock;
  readonly #alarm: Alarm;
  readonly #pending: Pending<T>;
  readonly #pump = createPump(
    () => this.#serveSender() || this.#serveReader() || this.#serveCloser(),
    () => this.#alarm.set(this.#readers.first() ? this.#pending.deadline() : Infinity),
  );
  readonly #senders = new WaitingLine<{ value: T }, void>(this.#pump);
  readonly #readers = new WaitingLine<object, IteratorResult<T, undefined>>(this.#pump);
  readonly #closers = new WaitingLine<object, void>(this.#pump);
  #closed = false;
  #flushing = false;

  constructor(delay?: Duration | DelayChannelOptions<T>);
  constructor(...args: unknown[]) {
    const { delay, since } = delaySpec.rules;
    const rules = { delay, since, capacity: limit, scheduler };
    const settings = checkOptions<Settings>({ name, positional: ['delay'], rules }, args);
    this.#capacity = settings.capacity ?? DEFAULT_CAPACITY;
    this.#clock = new Clock(settings.scheduler);
    this.#alarm = new Alarm(this.#clock, this.#pump);
    this.#pending = new Pending(settings, this.#clock);
    offerObservable<T>(this, (reply) => this.#readers.join({}, reply));
  }

  /** How many values are unread, due or not. */
  get size(): number {
    return this.#pending.size();
  }

  /** Resolves once the value is in the channel. Its delay counts from then, unless there is a `since`. */
  async send(value: T, options?: WaitOptions): Promise<void> {
    const signal = signalOf('DelayChannel.send', options);
    // With `since`, the value could else overtake one that a punctual timer would have handed over.
    if (this.#isTimerLate()) this.#pump();
    await this.#senders.wait({ value }, signal);
  }

  /**
   * Takes no more values: sends reject with `BufferStoppedError`, those that wait too. The rest leave when due, or
   * with `flush` at once. Resolves when they have been read.
   */
  async close(options?: { readonly flush?: boolean }): Promise<void> {
    const spec = { name: 'DelayChannel.close', rules: { flush: flag } };
    if (checkOptions<{ flush?: boolean }>(spec, [options]).flush) this.#flushing = true;
    this.#closed = true;
    await this.#closers.wait({});
    // The last value is one promise further from its reader, who must have it first.
    await undefined;
  }

  /** The values as they fall due. Several loops share them: each value goes to the one that has waited longest. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return iterate((signal) => this.#readers.wait({}, signal));
  }

  #isTimerLate(): boolean {
    return this.#readers.first() !== undefined && this.#pending.deadline() < this.#clock.now();
  }

  #serveSender(): boolean {
    const sender = this.#senders.first();
    if (!sender) return false;
    if (this.#closed) this.#senders.refuse(new BufferStoppedError(`${name}: can't send after close().`));
    else if (this.size < this.#capacity) this.#senders.answer(() => this.#push(sender.value));
    else return false;
    return true;
  }

  #push(value: T): void {
    try {
      this.#pending.push(value);
    } catch (error) {
      throw labelledError({ name }, error);
    }
  }

  #serveReader(): boolean {
    if (!this.#readers.first()) return false;
    const isDue = this.size && (this.#flushing || this.#pending.deadline() <= this.#clock.now());
    if (isDue) this.#readers.answer(() => ({ done: false, value: this.#pending.take() }));
    else if (this.#closed && !this.size) this.#readers.answer(() => DONE);
    else return false;
    return true;
  }

  #serveCloser(): boolean {
    if (this.size || !this.#closers.first()) return false;
    this.#closers.answer(() => {});
    return true;
  }
}

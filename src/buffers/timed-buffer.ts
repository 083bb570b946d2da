import { Observable, Subject } from 'rxjs';
import { checkOptions, type OptionSpec } from '../options/check.js';
import { isRecord, record, rule, scheduler, type Rule } from '../options/rules.js';
import { finiteWait, span, wait } from '../options/time-rules.js';
import { Alarm } from '../time/alarm.js';
import { Clock } from '../time/clock.js';
import type { Duration } from '../time/duration.js';
import { Announcer } from './parts/announcer.js';
import { checkArgument } from '../options/argument.js';
import type { BufferOptions } from './parts/options.js';
import { countWhile, Queue } from '../collections/queue.js';

export interface TimedBufferOptions extends BufferOptions {
  /** Items stay this much longer than the span. Default: 0. */
  readonly timePadding?: Duration;
  /** `expectedLength` until the rate is known. Default: 2. */
  readonly defaultLength?: number;
  /** How many of the last pushes `sampleRate` is taken over. Default: 50. */
  readonly sampleRateRetention?: number;
}

const name = 'TimedBuffer';

const atLeast = (least: number): Rule<number> =>
  rule(`a whole number of ${least} or more`, (value) => Number.isSafeInteger(value) && (value as number) >= least);

const spec: OptionSpec<TimedBufferOptions & { span: number; timePadding?: number }> = {
  name,
  positional: ['span'],
  required: ['span'],
  rules: {
    span,
    timePadding: finiteWait,
    defaultLength: /* @__PURE__ */ atLeast(0),
    sampleRateRetention: /* @__PURE__ */ atLeast(2),
    scheduler,
  },
};

/**
 * The items of the last span, by when they were pushed. No read returns one that has expired.
 *
 * @example
 * const positions = new TimedBuffer<Point>('5s');
 * positions.push(point);
 * positions.getByTime('1s'); // the last second, newest first
 */
export class TimedBuffer<T> {
  readonly #added = new Subject<T>();
  readonly #changed = new Subject<number>();
  readonly #announcer = new Announcer();
  readonly #entries = new Queue<{ readonly time: number; readonly item: T }>();
  /** The times of the last pushes, expired or not. */
  readonly #pushes = new Queue<number>();
  readonly #lifetime: number;
  readonly #defaultLength: number;
  readonly #retention: number;
  readonly #clock: Clock;
  readonly #alarm: Alarm;

  /** Each item, as it is pushed. */
  readonly added$: Observable<T> = this.#added.asObservable();

  /** The new size, whenever an item is pushed or some expire. Only while this has a subscriber is there a timer. */
  readonly changed$: Observable<number> = new Observable((subscriber) => {
    // What expired before now is no news to this subscriber.
    this.#expire();
    subscriber.add(this.#changed.subscribe(subscriber));
    this.#watch();
    return () => this.#watch();
  });

  constructor(span: Duration, options?: TimedBufferOptions);
  constructor(options: TimedBufferOptions & { readonly span: Duration });
  constructor(...args: unknown[]) {
    const [span, options = {}, ...extra] = args;
    const byName = isRecord(span) ? args : [{ ...checkArgument(name, 'options', record, options), span }, ...extra];
    const settings = checkOptions(spec, byName);
    this.#lifetime = settings.span + (settings.timePadding ?? 0);
    this.#defaultLength = settings.defaultLength ?? 2;
    this.#retention = settings.sampleRateRetention ?? 50;
    this.#clock = new Clock(settings.scheduler);
    this.#alarm = new Alarm(this.#clock, () => {
      this.#expire();
      this.#watch();
    });
  }

  get size(): number {
    this.#expire();
    return this.#entries.size;
  }

  /** The mean milliseconds between the last pushes; `undefined` before the second. */
  get sampleRate(): number | undefined {
    const pushes = this.#pushes;
    return pushes.size > 1 ? (pushes.last()! - pushes.at(0)!) / (pushes.size - 1) : undefined;
  }

  /** How many items the buffer would keep at `sampleRate`, or `defaultLength` while that is unknown or 0. */
  get expectedLength(): number {
    const { sampleRate } = this;
    // Rounded first, or a rate such as 1000 / 60 could come to 61 items a second.
    return sampleRate ? Math.ceil(+(this.#lifetime / sampleRate).toPrecision(12)) : this.#defaultLength;
  }

  push(item: T): void {
    const time = this.#clock.now();
    const isTimerLate = this.#nextExpiry() < time;
    this.#removeExpired(time);
    if (isTimerLate) this.#announcer.post(this.#changed, this.#entries.size);
    this.#entries.push({ time, item });
    this.#pushes.push(time);
    if (this.#pushes.size > this.#retention) this.#pushes.shift();
    this.#watch();
    this.#announcer.post(this.#added, item);
    this.#announceChange();
  }

  /** The newest item; `undefined` if there is none. */
  getLast(): T | undefined {
    this.#expire();
    return this.#entries.last()?.item;
  }

  /** The items that are at least `skip` old and less than `skip + span`, newest first. */
  getByTime(span: Duration, skip: Duration = 0): T[] {
    const length = checkArgument('TimedBuffer.getByTime', 'span', wait, span);
    const youngest = checkArgument('TimedBuffer.getByTime', 'skip', wait, skip);
    const now = this.#expire();
    const asOldAs = (age: number): number => countWhile(this.#entries, ({ time }) => time + age <= now);
    const entries = this.#entries.slice(asOldAs(youngest + length), asOldAs(youngest));
    return entries.map(({ item }) => item).reverse();
  }

  #nextExpiry(): number {
    return (this.#entries.at(0)?.time ?? Infinity) + this.#lifetime;
  }

  #removeExpired(now: number): void {
    while (this.#nextExpiry() <= now) this.#entries.shift();
  }

  /** Brings the buffer up to the present, and returns that time. */
  #expire(): number {
    const now = this.#clock.now();
    if (this.#nextExpiry() > now) return now;
    this.#removeExpired(now);
    this.#watch();
    this.#announceChange();
    return now;
  }

  #announceChange(): void {
    this.#announcer.post(this.#changed, this.#entries.size);
    this.#announcer.send();
  }

  #watch(): void {
    this.#alarm.set(this.#changed.observed ? this.#nextExpiry() : Infinity);
  }
}

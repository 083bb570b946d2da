import { asyncScheduler, Observable, type OperatorFunction, type SchedulerLike, type Subscriber } from 'rxjs';
import type { InputError } from '../errors/errors.js';
import { labelledError } from '../errors/label.js';
import type { Event, Stamp } from '../events/event.js';
import { Stamper, type StampSettings } from '../events/stamping.js';
import { checkOptions, type OptionSpec } from '../options/check.js';
import { ifInvalid, type DropReason } from '../options/common.js';
import { callback, oneOf, orCallback, record, scheduler, text } from '../options/rules.js';
import type { CorePolicy } from '../policies/core-policy.js';
import { StatelessPolicy } from '../policies/stateless.js';
import { Drops } from '../runner/drops.js';
import type { Ending } from '../runner/runner.js';
import type { Instant } from '../time/instant.js';
import { systemTime } from '../time/time.js';
import { Listener } from './listener.js';
import { withPlan } from './plan.js';

export interface ToEventOptions<T> {
  /** When a value happened. Default: when it arrives. A `bigint` needs a `timeUnit`. */
  readonly time?: (value: T) => Instant | bigint;
  /** When it ended. Default: its time. */
  readonly endTime?: (value: T) => Instant | bigint;
  /** What a numeric `time` or `endTime` counts. Default: `'ms'`. */
  readonly timeUnit?: 'ms' | 's' | 'us' | 'ns';
  readonly meta?: Stamp['meta'] | ((value: T) => Stamp['meta']);
  /** The source of arrival times. Default: `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
  /** What a value without a valid time does: it fails the stream (`'error'`, the default), or goes to `onDrop`. */
  readonly ifInvalid?: 'error' | 'drop';
  /** Receives each invalid value, with the error that it would have caused. Without it, the first is a console warning. */
  readonly onDrop?: (value: T, reason: DropReason, cause?: InputError) => void;
  /** A name that errors and warnings carry. */
  readonly id?: string;
}

const spec: OptionSpec<StampSettings> = {
  name: 'toEvent',
  positional: ['time'],
  rules: {
    time: callback,
    endTime: callback,
    timeUnit: oneOf('ms', 's', 'us', 'ns'),
    meta: orCallback(record),
    scheduler,
    ifInvalid,
    onDrop: callback,
    id: text,
  },
  conflicts({ time, endTime, timeUnit }, fault): void {
    if (timeUnit && !time && !endTime) fault('timeUnit', 'timeUnit needs a time: arrivals are always in milliseconds.');
  },
};

/** Wraps each value in an event, and drops those that have no valid time. */
export function toEvent<T>(
  options: Omit<ToEventOptions<T>, 'time' | 'endTime'> & {
    readonly ifInvalid: 'drop';
    readonly time?: (value: T) => Instant | bigint | null | undefined;
    readonly endTime?: (value: T) => Instant | bigint | null | undefined;
  },
): OperatorFunction<T, Event<T>>;
/**
 * Wraps each value in an event, stamped on arrival unless the value has a time of its own.
 *
 * @example
 * readings$.pipe(toEvent((reading) => reading.takenAt))
 */
export function toEvent<T>(timeOf?: ((value: T) => Instant) | ToEventOptions<T>): OperatorFunction<T, Event<T>>;
export function toEvent<T>(...args: unknown[]): OperatorFunction<T, Event<T>> {
  const settings = checkOptions(spec, args);
  const createPolicy = (): CorePolicy => {
    const stamper = new Stamper(settings);
    return new StatelessPolicy((value, time) => stamper.stamp(value, { now: () => systemTime(time) }));
  };
  const operator: OperatorFunction<T, Event<T>> = (source) =>
    new Observable((subscriber) => {
      const listener = new StampingListener(settings, subscriber);
      subscriber.add(listener);
      listener.listenTo(source);
    });
  return withPlan(operator, { stages: [{ settings, createPolicy }] });
}

/** Outside a pipeline `toEvent` needs no runner, since it holds nothing. */
class StampingListener<T> extends Listener<T> {
  readonly #settings: StampSettings;
  readonly #subscriber: Subscriber<Event<T>>;
  readonly #stamper: Stamper;
  readonly #drops: Drops;
  readonly #arrivalClock: SchedulerLike;

  constructor(settings: StampSettings, subscriber: Subscriber<Event<T>>) {
    super();
    this.#settings = settings;
    this.#subscriber = subscriber;
    this.#stamper = new Stamper(settings);
    this.#drops = new Drops(settings);
    this.#arrivalClock = settings.scheduler ?? asyncScheduler;
  }

  next(value: T): void {
    if (this.closed) return;
    let event: Event<T>;
    try {
      event = this.#stamper.stamp(value, this.#arrivalClock);
    } catch (error) {
      return this.#refuse(value, error);
    }
    this.#subscriber.next(event);
  }

  protected ended(ending: Ending): void {
    if (ending.cause === 'error') this.#subscriber.error(ending.error);
    else this.#subscriber.complete();
  }

  #refuse(value: T, error: unknown): void {
    try {
      this.#drops.refuse(value, error);
    } catch (fault) {
      this.#subscriber.error(labelledError(this.#settings, fault));
    }
  }
}

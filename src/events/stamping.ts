import { warn } from '../errors/label.js';
import type { CommonSettings } from '../options/common.js';
import { readInput, record, type Callback, type Rule } from '../options/rules.js';
import { instant } from '../options/time-rules.js';
import { isTime } from '../time/instant.js';
import { stamped } from './create.js';
import type { Event, Stamp } from './event.js';

export type TimeUnit = 'ms' | 's' | 'us' | 'ns';

export interface StampSettings extends Pick<CommonSettings, 'name' | 'id' | 'scheduler' | 'onDrop' | 'ifInvalid'> {
  readonly time?: Callback;
  readonly endTime?: Callback;
  readonly timeUnit?: TimeUnit;
  readonly meta?: Stamp['meta'] | Callback;
}

const timeRule: Rule<number> = {
  expected: 'epoch ms, a Date or ISO 8601',
  read: (value, name) => instant.read(value, name),
  advice(value) {
    if (typeof value === 'string' && /^\s*\d+(\.\d+)?\s*$/.test(value))
      return 'For a count in quotes, give Number(…) of it.';
    const isCount = typeof value === 'bigint' || Number.isFinite(value);
    return isCount ? 'If it counts another unit, say which with timeUnit: "s", "ms", "us" or "ns".' : undefined;
  },
};

/** Stamps the values of one subscription to `toEvent`. */
export class Stamper {
  readonly #settings: StampSettings;
  #isFirst = true;

  constructor(settings: StampSettings) {
    this.#settings = settings;
  }

  stamp<T>(value: T, arrivalClock: { now(): number }): Event<T> {
    const { time, endTime, meta } = this.#settings;
    return stamped(
      value,
      time ? this.#read('time', time(value)) : arrivalClock.now(),
      endTime && this.#read('endTime', endTime(value)),
      typeof meta === 'function' ? readInput('meta', record, meta(value)) : meta,
    );
  }

  #read(name: string, given: unknown): number {
    const { timeUnit } = this.#settings;
    if (this.#isFirst) this.#warnOfOtherUnit(name, given);
    const time = timeUnit ? inMilliseconds(given, timeUnit) : given;
    return isTime(time) ? time : readInput(name, timeRule, time);
  }

  #warnOfOtherUnit(name: string, time: unknown): void {
    this.#isFirst = false;
    if (this.#settings.timeUnit || typeof time !== 'number') return;
    // From 2001 to 2100.
    const isPresentDay = (seconds: number): boolean => seconds >= 1e9 && seconds < 4.1e9;
    if (!isPresentDay(time) && !isPresentDay(time / 1e6)) return;
    const [unit, timeUnit] = isPresentDay(time) ? ['seconds', 's'] : ['microseconds', 'us'];
    warn(
      this.#settings,
      `the ${name} ${time} looks like ${unit}, but is read as milliseconds. Add timeUnit: "${timeUnit}", or "ms" if that is right.`,
    );
  }
}

/** A count of some unit in milliseconds, to the microsecond. Anything else is returned as it is. */
function inMilliseconds(count: unknown, unit: TimeUnit): unknown {
  if (typeof count !== 'number' && typeof count !== 'bigint') return count;
  switch (unit) {
    case 'ms':
      return Number(count);
    case 's':
      return Math.round(Number(count) * 1e6) / 1000;
    case 'us':
      return Number(count) / 1000;
    case 'ns':
      // The last three digits go first: as a number, the count could be rounded up into the next millisecond.
      return (typeof count === 'bigint' ? Number(count / 1000n) : Math.floor(count / 1000)) / 1000;
  }
}

import { InputError } from '../errors/errors.js';
import { checkOptions, type OptionSpec } from '../options/check.js';
import { readInput, record, rule } from '../options/rules.js';
import { instant } from '../options/time-rules.js';
import type { Instant } from '../time/instant.js';
import { NO_META, stampOf, type Event, type Stamp } from './event.js';

export interface CreateEventOptions {
  /** Default: now. */
  readonly time?: Instant;
  /** Default: `time`. */
  readonly endTime?: Instant;
  readonly meta?: Stamp['meta'];
}

const spec: OptionSpec<{ time?: number; endTime?: number; meta?: Stamp['meta'] }> = {
  name: 'createEvent',
  rules: { time: instant, endTime: instant, meta: record },
};

/** An event from times that are already parsed. */
export function stamped<T>(content: T, startTime: number, endTime = startTime, meta = NO_META): Event<T> {
  if (endTime < startTime) throw new InputError(`endTime ${endTime} is before the event's time, ${startTime}.`);
  return { stamp: { startTime, endTime, meta }, content };
}

/**
 * Wraps one value in an event.
 *
 * @example
 * createEvent({ celsius: 21 }, { time: '2026-03-01T12:00:00Z' })
 */
export function createEvent<T>(content: T, options?: CreateEventOptions): Event<T> {
  if (options === undefined) return stamped(content, Date.now());
  const { time = Date.now(), endTime, meta } = checkOptions(spec, [options]);
  return stamped(content, time, endTime, meta && { ...meta });
}

const sources = /* @__PURE__ */ rule<readonly unknown[]>(
  'an array of one event or more',
  (value) => Array.isArray(value) && value.length > 0,
);

/** An event made from others: their earliest start, their latest end, and their metas merged (later wins, `meta` last). */
export function deriveEvent<T>(content: T, from: readonly Event<unknown>[], meta: Stamp['meta'] = NO_META): Event<T> {
  const stamps = readInput('deriveEvent: from', sources, from).map(stampOf);
  const metas = [...stamps.map((stamp) => stamp.meta), readInput('deriveEvent: meta', record, meta)];
  return stamped(
    content,
    stamps.reduce((earliest, stamp) => Math.min(earliest, stamp.startTime), Infinity),
    stamps.reduce((latest, stamp) => Math.max(latest, stamp.endTime), -Infinity),
    // Not `Object.assign`, to which a name `__proto__` is more than text.
    Object.fromEntries(metas.flatMap((each) => Object.entries(each ?? NO_META))),
  );
}

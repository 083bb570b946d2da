import type { Event } from '../../events/event.js';
import type { OptionSpec } from '../../options/check.js';
import { count, oneOf, rule } from '../../options/rules.js';
import { parseInstant } from '../../time/instant.js';
import { doubtAboutZone, TimeZone } from '../../time/zone.js';
import {
  gridWindowConflicts,
  gridWindowRules,
  type GridWindowOptions,
  type GridWindowSettings,
} from '../temporal/options.js';

export type CalendarUnit = 'hour' | 'day' | 'week' | 'month' | 'year';

export interface CalendarWindowOptions<T, K = undefined, R = Event<T>[], E = Event<T>> extends GridWindowOptions<
  T,
  K,
  R,
  E
> {
  readonly unit: CalendarUnit;
  /** How many units a window lasts. Default: 1. */
  readonly count?: number;
  /** An IANA zone, such as `'Europe/Copenhagen'`. Default: `'UTC'`. */
  readonly timeZone?: string;
  /**
   * A local date on which a window starts, `'2026-01-05'`, which may have a time of day: `'2026-01-05T06:00'`.
   * Default: 1970-01-01; for weeks, Monday 1969-12-29.
   */
  readonly anchor?: string;
}

export interface CalendarSettings
  extends GridWindowSettings, Pick<CalendarWindowOptions<unknown>, 'unit' | 'count' | 'timeZone' | 'anchor'> {}

/** Keeps every boundary an exact number of milliseconds, even for years. */
const MAX_COUNT = 10_000;

/** YAML writes a space in place of the T. */
const LOCAL_TIME = /^\d{4}-\d\d-\d\d([T ]([01]\d|2[0-3])(:[0-5]\d){1,2})?$/;

function isTimeZone(value: unknown): boolean {
  if (typeof value !== 'string') return false;
  try {
    new TimeZone(value);
    return true;
  } catch {
    return false;
  }
}

export const calendarSpec: OptionSpec<CalendarSettings> = {
  name: 'calendarWindow',
  positional: ['unit', 'timeZone'],
  required: ['unit'],
  rules: {
    unit: oneOf('hour', 'day', 'week', 'month', 'year'),
    timeZone: rule('an IANA time zone, such as "Europe/Copenhagen"', isTimeZone),
    count: rule(
      `a whole number from 1 to ${MAX_COUNT}`,
      (value) => (count.read(value, 'count') ?? Infinity) <= MAX_COUNT,
    ),
    anchor: rule(
      'a local date with no zone or offset, such as "2026-01-05", or with a time of day "2026-01-05T06:00"',
      (value) => typeof value === 'string' && LOCAL_TIME.test(value) && !isNaN(parseInstant(value)),
    ),
    ...gridWindowRules,
  },
  slips: {
    size: 'Did you mean "count"? For a number of events, use countingWindow.',
    slide: 'Calendar windows never overlap. For windows that do, use temporalWindow with windowShift.',
  },
  conflicts: gridWindowConflicts,
  doubt: ({ timeZone }) => doubtAboutZone(timeZone),
};

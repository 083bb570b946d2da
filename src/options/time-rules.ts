import { isCalendarLength, parseDuration } from '../time/duration.js';
import { parseInstant } from '../time/instant.js';
import type { Rule } from './rules.js';

/** A rule that reads a duration into milliseconds. `accepts` must refuse NaN. */
export function durationRule(expected: string, accepts: (milliseconds: number) => boolean): Rule<number> {
  return {
    expected,
    read(value): number | undefined {
      const milliseconds = parseDuration(value);
      return accepts(milliseconds) ? milliseconds : undefined;
    },
    advice: (value) =>
      isCalendarLength(value)
        ? 'Months and years vary in length: for such windows, use calendarWindow. A minute is "m".'
        : undefined,
  };
}

/** A duration that may be zero or endless. */
export const wait = /* @__PURE__ */ durationRule('a duration of 0 or more, like 500 or "2s"', (ms) => ms >= 0);
export const finiteWait = /* @__PURE__ */ durationRule(
  'a finite duration of 0 or more, like 500 or "2s"',
  (ms) => ms >= 0 && ms < Infinity,
);
/** A duration that may be endless, but not zero. */
export const timeout = /* @__PURE__ */ durationRule('a duration above 0, like 500 or "2s"', (ms) => ms > 0);
export const span = /* @__PURE__ */ durationRule(
  'a finite duration above 0, like 500 or "2s"',
  (ms) => ms > 0 && ms < Infinity,
);

export const instant: Rule<number> = {
  expected: 'epoch ms, a Date or ISO 8601',
  read(value) {
    const time = parseInstant(value);
    return Number.isNaN(time) ? undefined : time;
  },
};

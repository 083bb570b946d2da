/** Milliseconds, or text such as `'500ms'`, `'1.5s'`, `'1m30s'`, `'10 minutes'` or `'PT10S'`. */
export type Duration = number | string;

export const DAY = 86_400_000;

/** By a unit's first letter. Months and years have no fixed length, so they are no units here: see `calendarWindow`. */
const UNIT_LENGTHS: Readonly<Record<string, number>> = { s: 1000, m: 60_000, h: 3_600_000, d: DAY, w: 604_800_000 };

const BARE_NUMBER = /^-?([\d.]+|infinity)$/;
/** A capital M is a month to many, and a minute to some. */
const MONTHS_OR_MINUTES = /^[\d. ]+M$/;
/** A sign, and ISO 8601's letters P and T, without which it is our own spelling. Before the T, an M would be months. */
const PREFIX = /^-?(?:p([\d.wd]*)(?:t|$))?/;
/** An amount, and its unit unless that is the millisecond. */
const PART = /([\d.]+) *(?:ms|milliseconds?|([smhdw]|(?:sec|second|min|minute|hour|day|week)s?))(?![a-z]) */gy;

/** A duration in milliseconds, or NaN if the value is none. It may be negative or infinite. */
export function parseDuration(value: unknown): number {
  if (typeof value === 'number') return value;
  if (typeof value !== 'string' || MONTHS_OR_MINUTES.test(value)) return NaN;
  const text = value.trim().toLowerCase();
  if (BARE_NUMBER.test(text)) return Number(value);

  const parts = text.replace(PREFIX, '$1');
  let total = 0;
  let lengthRead = 0;
  for (const [part, amount, unit] of parts.matchAll(PART)) {
    total += Number(amount) * (unit ? UNIT_LENGTHS[unit[0]!]! : 1);
    lengthRead += part.length;
  }
  if (!parts || lengthRead < parts.length) return NaN;
  // Rounded to the nanosecond, or '1.1h' would be no whole number of milliseconds.
  return Number(total.toFixed(6)) * (text.startsWith('-') ? -1 : 1);
}

/** Whether a value is written as months or years, which are no durations. */
export function isCalendarLength(value: unknown): boolean {
  return typeof value === 'string' && /\d *([Mm][Oo]|[Yy])|^P?[\d. ]+M(?![A-Za-z])/.test(value);
}

export function isFiniteDuration(duration: Duration | undefined): boolean {
  return Number.isFinite(parseDuration(duration));
}

import { DAY } from './duration.js';

// The Gregorian calendar repeats every 400 years.
const CYCLE_MONTHS = 4800;
const CYCLE_DAYS = 146_097;

/** The month that was last asked for, and its first midnight. Times mostly come in order, and `Date.UTC` is slow. */
const known = { month: NaN, start: NaN };

/**
 * Midnight UTC of a date, with the month counted from January of year 0. Days overflow into the next month.
 * Unlike `Date.UTC`, it is right for the years 0 to 99 and past the range of a `Date`.
 */
export function midnightOf(month: number, day: number): number {
  if (month !== known.month) {
    known.month = month;
    known.start = startOf(month);
  }
  return known.start + (day - 1) * DAY;
}

export function daysIn(month: number): number {
  return (startOf(month + 1) - startOf(month)) / DAY;
}

function startOf(month: number): number {
  const cycles = Math.floor(month / CYCLE_MONTHS);
  return Date.UTC(2000, month - cycles * CYCLE_MONTHS) + (cycles - 5) * CYCLE_DAYS * DAY;
}

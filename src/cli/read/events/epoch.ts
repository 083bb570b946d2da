import { DAY } from '../../../time/duration.js';
import { isTime } from '../../../time/instant.js';
import { BadRow } from '../../faults.js';
import { compactDate, compactDateIn } from './dates.js';
import type { FromLocal } from './local.js';
import type { DateOrder, Reading, TimeUnit } from '../options.js';

/** The serial number of 1970-01-01 in a spreadsheet. */
const SERIAL_1970 = 25_569;
/** The times that a recording is likely to have. No two units put one number in this range. */
const [LIKELY_FROM, LIKELY_TO] = [Date.UTC(1980, 0), Date.UTC(2100, 0)];

/** Thirteen digits are milliseconds, from 2001 on. */
const MAY_BE_DATE = /^(?:\d{1,12}|\d{14})$/;
const COMPACT_EXAMPLES: Readonly<Record<DateOrder, readonly [long: string, short: string]>> = {
  ymd: ['20240301', '240301'],
  dmy: ['01032024', '010324'],
  mdy: ['03012024', '030124'],
};

type Amount = number | string;

/** To whole milliseconds, rounded down as the decimals of ISO 8601 are. */
const UNITS: Readonly<Record<TimeUnit, (amount: Amount) => number>> = {
  ms: Number,
  // 1.001 × 1000 is just under 1001.
  s: (amount) => Math.floor(Math.round(+amount * 1e6) / 1000),
  us: (amount) => divided(amount, 1000),
  ns: (amount) => divided(amount, 1_000_000),
  excel: (amount) => Math.round((+amount - SERIAL_1970) * DAY),
};

/** Today's nanoseconds have more digits than a double, so they come as text. */
function divided(amount: Amount, by: number): number {
  return typeof amount === 'string' && /^\d+$/.test(amount)
    ? Number(BigInt(amount) / BigInt(by))
    : Math.floor(+amount / by);
}

const isLikely = (time: number): boolean => time >= LIKELY_FROM && time < LIKELY_TO;

/** Reads numeric times, and warns if they look like another unit's. */
export function epochReader(
  { timeUnit, dateOrder, warn }: Reading,
  fromLocal: FromLocal,
): (amount: Amount, line: number) => number {
  const unit = timeUnit ?? 'ms';
  let isFirst = true;
  // Times that count from the start of a recording will pass through any range.
  let isWatching = true;

  /** NaN if the amount is a count. */
  function dateOf(amount: Amount, line: number): number {
    if (dateOrder && !timeUnit) return declaredDate(String(amount), dateOrder, line);
    return dateOrder === 'ymd' ? compactDate(String(amount)) : NaN;
  }

  return (amount, line) => {
    const asDate = dateOf(amount, line);
    const time = Number.isNaN(asDate) ? UNITS[unit](amount) : asDate;
    if (!isTime(time)) {
      throw new BadRow(
        `the time ${amount} is out of range in ${unit}. ${advice(amount, true) ?? 'Check --time-unit.'}`,
        line,
      );
    }
    if (isWatching && !isLikely(time) && Number.isNaN(asDate)) {
      const better = advice(amount, isFirst && !timeUnit);
      if (better)
        warn('time unit', `the time ${amount} is ${new Date(time).toISOString()} in ${unit}. ${better}`, line);
      isWatching = !better && !isFirst;
    }
    isFirst = false;
    // A count since 1970 is the same everywhere, but these two spell what a clock read.
    return unit === 'excel' || !Number.isNaN(asDate) ? fromLocal(time, line) : time;
  };
}

/** With --date-order and no --time-unit, digits are a date. NaN for what can only be a count, as today's ms are. */
function declaredDate(digits: string, order: DateOrder, line: number): number {
  if (!MAY_BE_DATE.test(digits)) return NaN;
  const date = compactDateIn(order, digits);
  if (!Number.isNaN(date) || isLikely(Number(digits))) return date;
  const [long, short] = COMPACT_EXAMPLES[order];
  throw new BadRow(
    `the time ${digits} is no date in the order ${order} (--date-order). Write 1 March 2024 as ${long} or ${short}, ` +
      `with every zero, and its noon as ${long}1200. ${advice(digits, false) ?? 'If it is a count, use --time-unit.'}`,
    line,
  );
}

/** `mayBeDate` also considers the small numbers that dates are stored as. */
function advice(amount: Amount, mayBeDate: boolean): string | undefined {
  if (mayBeDate && isLikely(compactDate(String(amount)))) return 'If it is a date, use --date-order ymd.';
  const units = (Object.keys(UNITS) as TimeUnit[]).filter((unit) => mayBeDate || unit !== 'excel');
  const unit = units.find((each) => isLikely(UNITS[each](amount)));
  return unit && `With --time-unit ${unit} it would be ${new Date(UNITS[unit](amount)).toISOString()}.`;
}

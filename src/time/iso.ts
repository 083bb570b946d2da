// Not `Date.parse`, which reads text without a zone as local time, finds a date in almost anything, takes 30 February
// for a day in March, knows few of ISO 8601's spellings, and is slower.
import { daysIn, midnightOf } from './civil.js';

/** All the spellings that are read. The lookahead refuses bare digits, which could as well be a count of seconds. */
const ANY_SPELLING =
  /^(?!\d+$)(\d{4}|[+-]\d{6})-?(\d\d)-?(\d\d)(?:[t ](\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)? ?(?:z|utc|([+-]\d\d):?(\d\d)?)?)?$/i;

/** The spelling that programs write, RFC 3339's. Each of its parts has a fixed place, up to the fraction. */
const USUAL_SPELLING = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{3,9})?(?:Z|[+-]\d\d:\d\d)?$/;

/** ISO 8601 text in epoch milliseconds, or NaN if it is none. Digits past the millisecond are left out. */
export function parseIso(text: string): number {
  if (USUAL_SPELLING.test(text)) return readUsual(text, twoDigits(text, 0) * 100 + twoDigits(text, 2));
  const parts = ANY_SPELLING.exec(text.trim());
  if (!parts) return NaN;
  const [
    ,
    year,
    month,
    day,
    hour = '00',
    minute = '00',
    second = '00',
    fraction = '',
    zone = '+00',
    zoneMinute = '00',
  ] = parts;
  const respelled = `YYYY-${month}-${day}T${hour}:${minute}:${second}.${fraction.padEnd(3, '0')}${zone}:${zoneMinute}`;
  return readUsual(respelled, Number(year));
}

function readUsual(text: string, year: number): number {
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  const minutes = minutesAt(text, 11);
  const second = twoDigits(text, 17);
  const millisecond = text.length > 19 && text[19] === '.' ? twoDigits(text, 20) * 10 + digit(text, 22) : 0;
  const zoneSign = text[text.length - 6];
  const zone = zoneSign === '+' || zoneSign === '-' ? minutesAt(text, text.length - 5) : 0;

  const months = year * 12 + month - 1;
  const isRealDay = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysIn(months));
  // A day may end at 24:00, and a minute may have a leap second.
  if (!(isRealDay && minutes <= 24 * 60 && second <= 60 && zone < 24 * 60)) return NaN;
  const minutesInUtc = zoneSign === '-' ? minutes + zone : minutes - zone;
  return midnightOf(months, day) + (minutesInUtc * 60 + second) * 1000 + millisecond;
}

/** The minutes in an `hh:mm`; NaN if it is none. */
function minutesAt(text: string, index: number): number {
  const minute = twoDigits(text, index + 3);
  return minute < 60 ? twoDigits(text, index) * 60 + minute : NaN;
}

function twoDigits(text: string, index: number): number {
  return digit(text, index) * 10 + digit(text, index + 1);
}

const CODE_OF_ZERO = 48;

function digit(text: string, index: number): number {
  return text.charCodeAt(index) - CODE_OF_ZERO;
}

// The spellings of dates beyond ISO 8601. Each is rewritten as ISO 8601, for the library's parser to judge.
import { parseInstant } from '../../../time/instant.js';
import type { DateOrder } from '../options.js';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const PART = String.raw`(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?`;
const TWO_PARTS = String.raw`^${PART}([-/ ]|\. ?)${PART}`;
const DATE = new RegExp(String.raw`${TWO_PARTS}([-/ ]|[.,] ?)(\d{1,4})(?!\d)\.?`);
const SHORT_DATE = new RegExp(String.raw`${TWO_PARTS}(?:\.?,?(?: at)?[- t:]\d|$)`);
/** As `date`, ctime and git write it: Mar 15 09:05:10 2024. */
const YEAR_LAST = /^([a-z]{3,9} \d\d?|\d\d? [a-z]{3,9}) (\d\d?:\d\d.*?) ((?:19|20)\d\d)\b/;
const CLOCK = String.raw`(?:,? (?:at |@ )?|[t:])(\d\d?)(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?= ?[ap]))(?: ?([ap])\.?m\.?)?`;
// A zone's name is passed over after an offset. By itself it is refused: "CST" is three different zones.
const ZONE = String.raw`(?: ?(?:z|utc?|gmt)| ?(?:utc|gmt)?([+-])(\d\d?)(?::?(\d\d))?(?: [a-z]{3,5}| \(.*\))?)`;
const TIME = new RegExp(`^(?:${CLOCK}(${ZONE})?)?$`);
const ISO_ZONE = /\d[t ]\d.*[-+zu]/i;
/** As Java and Temporal write it: +01:00[Europe/Paris]. The offset says all. */
const ZONE_IN_BRACKETS = /(\dz|:\d\d(?:[.,]\d+)?[+-]\d\d(?::?\d\d)?)(?:\[[^[\]]+\])+\s*$/i;
/** No date is longer, and the patterns above are not made for long texts. */
export const LONGEST_DATE = 200;

/** The instants that a text can mean, in epoch ms, by the order that each needs. `any` needs none. */
export type DateReadings = Partial<Record<DateOrder | 'any', number>>;

export interface WrittenDate {
  /** Empty if the text is no date. Without a zone, they are as if it were UTC. */
  readonly readings: DateReadings;
  readonly hasZone?: boolean;
  /** The part without which it is no date. */
  readonly lacks?: 'year' | 'day';
}

/** Whether a time in ISO 8601 has `Z` or an offset. */
export function isoHasZone(text: string): boolean {
  return text.endsWith('Z') || ISO_ZONE.test(text);
}

export function readDate(given: string): WrittenDate {
  if (given.length > LONGEST_DATE) return { readings: {} };
  const written = given.replace(ZONE_IN_BRACKETS, '$1');
  const iso = parseInstant(written);
  if (!Number.isNaN(iso)) return { readings: { any: iso }, hasZone: isoHasZone(written) };

  const text = written.trim().toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '').replace(YEAR_LAST, '$1 $3 $2');
  const [date, a = '', firstGap = '', b = '', gap = '', c = ''] = DATE.exec(text) ?? [];
  const rest = text.slice(date?.length);
  if (!date || beginsClock(c, firstGap, gap, rest)) return { readings: {}, lacks: lackIn(text) };
  const clock = TIME.exec(rest);
  const time = clock && isoTime(clock);
  return time ? { readings: readingsOf(a, b, c, time), hasZone: !!clock[5] } : { readings: {} };
}

/** Whether what stands in the place of a date's third part is really the start of the time of day. */
function beginsClock(part: string, firstGap: string, gap: string, rest: string): boolean {
  const isSetApart = gap.endsWith(' ');
  // 0905 or 1430, which no recording has for a year.
  if (part.length === 4) return isSetApart && !rest && /^(0\d|1[0-6]|2[1-3])[0-5]\d$/.test(part);
  // Only web server logs join date and time by a colon, and they write the whole time after it.
  if (rest.startsWith(':')) return isSetApart || !/^(:\d\d){3}/.test(rest);
  // 03/15 09, 09.05 or 9 PM.
  return isSetApart && (/^[-/.]$/.test(firstGap) || /^(\d| ?[ap]\.?m)/.test(rest));
}

function lackIn(text: string): WrittenDate['lacks'] {
  const [, a = '', , b = ''] = SHORT_DATE.exec(text) ?? [];
  const isDate = (...parts: [string, string, string]): boolean => !!Object.keys(readingsOf(...parts, '00')).length;
  if (/^\d{4}$/.test(a)) return isDate(a, b, '1') ? 'day' : undefined;
  if (/^\d{4}$/.test(b)) return isDate(b, a, '1') ? 'day' : undefined;
  return isDate(a, b, '2000') ? 'year' : undefined;
}

function readingsOf(a: string, b: string, c: string, time: string): DateReadings {
  const at = (year: string, month: string, day: string): number =>
    parseInstant(`${fullYear(year)}-${twoDigits(monthOf(month))}-${twoDigits(day)}T${time}`);

  let readings: DateReadings;
  if (/^\d{4}$/.test(a)) readings = { any: at(a, b, c) };
  else if (/^\D/.test(a)) readings = { any: at(c, a, b) };
  else if (/^\D/.test(b)) readings = { any: at(c, b, a) };
  else readings = { dmy: at(c, b, a), mdy: at(c, a, b), ymd: at(a, b, c) };
  return Object.fromEntries(Object.entries(readings).filter(([, instant]) => !Number.isNaN(instant)));
}

/** The instant that 20240131, 202401311200 or 20240131120000 spells as a date, or NaN. */
export function compactDate(digits: string): number {
  const [, date, time = '00'] = /^((?:19|20)\d{6})(\d{4}|\d{6})?$/.exec(digits) ?? [];
  return parseInstant(`${date}T${time}`);
}

const COMPACT_DATES: Readonly<Record<DateOrder, RegExp>> = {
  ymd: /^(?<year>(?:19|20)\d\d|\d\d(?=\d{4}$))(?<month>\d\d)(?<day>\d\d)(?<time>(?:\d\d){1,3})?$/,
  dmy: /^(?<day>\d\d)(?<month>\d\d)(?<year>(?:19|20)\d\d|\d\d$)(?<time>(?:\d\d){1,3})?$/,
  mdy: /^(?<month>\d\d)(?<day>\d\d)(?<year>(?:19|20)\d\d|\d\d$)(?<time>(?:\d\d){1,3})?$/,
};

/** The instant that digits such as 310124 or 3101202412 spell, or NaN. Only a full year may have a time after it. */
export function compactDateIn(order: DateOrder, digits: string): number {
  const { year, month, day, time = '00' } = COMPACT_DATES[order].exec(digits)?.groups ?? {};
  return year ? parseInstant(`${fullYear(year)}${month}${day}T${time}`) : NaN;
}

function isoTime(clock: RegExpExecArray): string | undefined {
  const [, hours = '0', minutes = '00', seconds = '00', half, , sign = '+', zoneHours = '0', zoneMinutes = '00'] =
    clock;
  if (half && +hours > 12) return undefined;
  const hour = half ? (+hours % 12) + (half === 'p' ? 12 : 0) : hours;
  return `${twoDigits(hour)}:${minutes}:${seconds}${sign}${twoDigits(zoneHours)}:${zoneMinutes}`;
}

function monthOf(text: string): string | number {
  return /^\d/.test(text) ? text : MONTHS.findIndex((name) => name.startsWith(text)) + 1;
}

/** Two digits are a year from 1969 to 2068, as in POSIX. */
function fullYear(year: string): string {
  return year.length === 2 ? (+year < 69 ? '20' : '19') + year : year;
}

function twoDigits(value: string | number): string {
  return String(value).padStart(2, '0');
}

import { show } from '../../../errors/show.js';
import { isTime, parseInstant } from '../../../time/instant.js';
import { BadRow } from '../../faults.js';
import { DateCache } from './date-cache.js';
import { mongoDate, mongoNumber } from './mongo.js';
import { isoHasZone, type DateReadings } from './dates.js';
import { epochReader } from './epoch.js';
import { localReader, type FromLocal } from './local.js';
import type { DateOrder, Reading } from '../options.js';
import { Ambiguity } from '../settled.js';
import { tooManyParts } from './time-path.js';

const NUMERIC = /^\s*-?\d+(\.\d+)?\s*$/;
/** A date whose order has to be known. */
const DAY_OR_MONTH_FIRST = /^\D*\d\d?[-/. ]+\d\d?[-/. ]/;
const NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** Reads the times of one recording, in which all dates have the same order. */
export class TimeReader {
  readonly #reading: Reading;
  readonly #epoch: ReturnType<typeof epochReader>;
  readonly #fromLocal: FromLocal;
  readonly #dates = new DateCache();
  /** Once a time is not in ISO 8601, the next is unlikely to be. */
  #expectsIso = true;
  /** The order of dates, and how that is known. */
  #order: { readonly name: DateOrder; readonly source: string } | undefined;

  constructor(reading: Reading) {
    this.#reading = reading;
    this.#fromLocal = localReader(reading);
    this.#epoch = epochReader(reading, this.#fromLocal);
    if (reading.dateOrder) this.#order = { name: reading.dateOrder, source: '--date-order says' };
  }

  /** Takes the order from the first date that can have only one, such as 31/01/2024. True if this is it. */
  learn(value: unknown, line: number): boolean {
    if (this.#order || typeof value !== 'string' || !DAY_OR_MONTH_FIRST.test(value)) return false;
    const { dmy, mdy, ymd } = this.#dates.read(value).readings;
    if ((dmy === undefined) === (mdy === undefined)) return false;
    const name = dmy === undefined ? 'mdy' : 'dmy';
    this.#order = { name, source: `${show(value)} on line ${line} is` };
    if (ymd !== undefined) this.#tell(value, name, line);
    return true;
  }

  /** In epoch ms. `path` is where the value was found. */
  read(value: unknown, path: string, line: number): number {
    if (typeof value === 'string') return this.#readText(value, path, line);
    if (value === null) return this.#readText('', path, line);
    const number = mongoNumber(value);
    if (typeof number === 'number') return this.#epoch(number, line);
    // Its numbers count milliseconds, whatever --time-unit says.
    const date = mongoDate(value);
    if (isTime(date)) return date;
    if (typeof date === 'string') return this.#readText(date, path, line);
    throw noTime(value, path, line);
  }

  #readText(text: string, path: string, line: number): number {
    const iso = this.#expectsIso ? parseInstant(text) : NaN;
    if (!Number.isNaN(iso) && !NUMERIC.test(text)) return isoHasZone(text) ? iso : this.#fromLocal(iso, line);
    if (NUMERIC.test(text)) return this.#epoch(text.trim(), line);
    if (!text) throw new BadRow(`${show(path)} is empty, and each event needs a time.`, line);
    const { readings, hasZone, lacks } = this.#dates.read(text);
    if (readings.any === undefined && !Object.keys(readings).length) throw noTime(text, path, line, lacks);
    this.#expectsIso = false;
    const time = readings.any ?? this.#choose(text, readings, line);
    return hasZone ? time : this.#fromLocal(time, line);
  }

  #choose(text: string, readings: DateReadings, line: number): number {
    const { dmy, mdy } = readings;
    // Nobody puts the month first between dots.
    if (!this.#order && dmy !== undefined && /^\D*\d+\. ?\d+\. ?\d{4}/.test(text)) {
      this.#order = { name: 'dmy', source: `${show(text)} on line ${line} was read` };
      this.#tell(text, 'dmy', line);
    }
    if (this.#order) {
      const { name, source } = this.#order;
      const time = readings[name];
      if (time === undefined) throw new BadRow(`${show(text)} is no date ${NAMES[name]}, as ${source}.`, line);
      return time;
    }
    if (dmy !== undefined && dmy === mdy && readings.ymd === undefined) return dmy;
    const ways = Object.entries(readings).map(
      ([order, time]) => `--date-order ${order} for ${new Date(time).toISOString().slice(0, 10)}`,
    );
    throw new Ambiguity(`the date ${show(text)} is ambiguous. Use ${ways.join(', or ')}.`, line);
  }

  #tell(text: string, order: DateOrder, line: number): void {
    this.#reading.warn(
      'date order',
      `dates such as ${show(text)} are read ${NAMES[order]}. If that is wrong, use --date-order.`,
      line,
    );
  }
}

function noTime(value: unknown, path: string, line: number, lacks?: string): BadRow {
  // A header of only year,month,day passes for one column of that name.
  const onParts = typeof value === 'string' && value.split(',').length === path.split(',').length && tooManyParts(path);
  const right =
    onParts || 'Write a real date such as 2024-01-31 12:00:00, with a zone as Z or +01:00, or an epoch time.';
  return new BadRow(
    `${show(value)} in ${show(path)} is no time${lacks ? `: the ${lacks} is missing` : ''}. ${right}`,
    line,
  );
}

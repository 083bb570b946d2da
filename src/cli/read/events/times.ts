import { show } from '../../../errors/show.js';
import { BadInput } from '../../faults.js';
import { readDate, type DateReadings } from './dates.js';
import { epochReader } from './epoch.js';
import { localReader, type FromLocal } from './local.js';
import type { DateOrder, Reading } from '../options.js';
import { Ambiguity } from '../settled.js';

const NUMERIC = /^-?\d+(\.\d+)?$/;
/** A date whose order has to be known. */
const DAY_OR_MONTH_FIRST = /^\D*\d\d?[-/. ]+\d\d?[-/. ]/;
const NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** Reads the times of one recording, in which all dates have the same order. */
export class TimeReader {
  readonly #reading: Reading;
  readonly #epoch: ReturnType<typeof epochReader>;
  readonly #fromLocal: FromLocal;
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
    const { dmy, mdy, ymd } = readDate(value).readings;
    if ((dmy === undefined) === (mdy === undefined)) return false;
    const name = dmy === undefined ? 'mdy' : 'dmy';
    this.#order = { name, source: `${show(value)} on line ${line} is` };
    if (ymd !== undefined) this.#tell(value, name, line);
    return true;
  }

  /** In epoch ms. `path` is where the value was found. */
  read(value: unknown, path: string, line: number): number {
    if (typeof value === 'number') return this.#epoch(value, line);
    if (typeof value === 'string' && NUMERIC.test(value.trim())) return this.#epoch(value.trim(), line);
    if (value === null || value === '')
      throw new BadInput(`${show(path)} is empty, and each event needs a time.`, line);
    const { readings, hasZone, lacks } = readDate(typeof value === 'string' ? value : '');
    if (!Object.keys(readings).length) {
      const right = 'Write a real date such as 2024-01-31 12:00:00, with a zone as Z or +01:00, or an epoch time.';
      throw new BadInput(
        `${show(value)} in ${show(path)} is no time${lacks ? `: the ${lacks} is missing` : ''}. ${right}`,
        line,
      );
    }
    const time = readings.any ?? this.#choose(value as string, readings, line);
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
      if (time === undefined) throw new BadInput(`${show(text)} is no date ${NAMES[name]}, as ${source}.`, line);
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

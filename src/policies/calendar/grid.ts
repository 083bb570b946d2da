import { midnightOf } from '../../time/civil.js';
import { DAY } from '../../time/duration.js';
import { parseInstant } from '../../time/instant.js';
import { TimeZone } from '../../time/zone.js';
import type { Grid, SliceBounds } from '../temporal/grid.js';
import type { CalendarSettings, CalendarUnit } from './options.js';

const MEAN_LENGTH: Readonly<Record<CalendarUnit, number>> = {
  hour: 3_600_000,
  day: 86_400_000,
  week: 604_800_000,
  month: 2_629_746_000,
  year: 31_556_952_000,
};

const MONTHS: Readonly<Partial<Record<CalendarUnit, number>>> = { month: 1, year: 12 };

/** How many of the windows that were last asked for are kept. A few neighbours are asked for again and again. */
const REMEMBERED = 4;

/** Windows that follow the clocks and the calendar of a time zone. They never overlap, so each is one slice. */
export class CalendarGrid implements Grid {
  readonly shift: number;
  readonly #zone: TimeZone;
  /** The local time at which a window starts. */
  readonly #anchor: Date;
  /** How many months a window lasts; 0 for the shorter units. */
  readonly #months: number;
  /** Only an hour begins again when it is repeated. */
  readonly #repeats: boolean;
  #recent: SliceBounds[] = [];

  constructor({ unit, count = 1, timeZone, anchor }: CalendarSettings) {
    this.shift = MEAN_LENGTH[unit] * count;
    this.#zone = new TimeZone(timeZone);
    this.#anchor = new Date(parseInstant(anchor ?? (unit === 'week' ? '1969-12-29' : '1970-01-01')));
    this.#months = (MONTHS[unit] ?? 0) * count;
    this.#repeats = unit === 'hour';
  }

  endAfter(time: number): number {
    return this.sliceAt(time).end;
  }

  startOf(end: number): number {
    return this.sliceAt(end - 1).start;
  }

  lastEndStartingBefore(time: number): number {
    return this.sliceAt(Math.ceil(time) - 1).end;
  }

  sliceAt(time: number): SliceBounds {
    const known = this.#recent.find(({ start, end }) => start <= time && time < end);
    if (known) return known;
    // Near a change of the clocks, a boundary may belong to the offset before it or after it.
    const offsets = new Set([time - DAY, time, time + DAY].map((near) => this.#zone.offsetAt(near)));
    const edges = [...offsets].flatMap((offset) => this.#edgesAround(Math.floor(time) + offset));
    const start = Math.max(...edges.filter((edge) => edge <= time));
    const end = Math.min(...edges.filter((edge) => edge > time));
    const slice = { start, end, firstEnd: end, lastEnd: end };
    this.#recent = [slice, ...this.#recent.slice(0, REMEMBERED - 1)];
    return slice;
  }

  /** The instants of the boundaries on each side of a local time. */
  #edgesAround(local: number): number[] {
    let index = Math.floor((local - this.#anchor.getTime()) / this.shift) + 1;
    while (this.#boundary(index) > local) index--;
    return [index, index + 1].flatMap((each) => {
      const instants = this.#zone.instantsOf(this.#boundary(each));
      return this.#repeats ? instants : instants.slice(0, 1);
    });
  }

  /** The local time of a boundary. Each is counted from the anchor, so a short month doesn't pull the next one in. */
  #boundary(index: number): number {
    const anchor = this.#anchor;
    if (!this.#months) return anchor.getTime() + index * this.shift;
    const month = anchor.getUTCFullYear() * 12 + anchor.getUTCMonth() + index * this.#months;
    const lastDay = midnightOf(month + 1, 0);
    const timeOfDay = anchor.getTime() - Math.floor(anchor.getTime() / DAY) * DAY;
    return Math.min(midnightOf(month, anchor.getUTCDate()), lastDay) + timeOfDay;
  }
}

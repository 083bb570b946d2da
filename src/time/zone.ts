import { DAY } from './duration.js';
import { MAX_INSTANT } from './instant.js';

/** The offsets of one UTC day, and the instant from which the second holds. No zone changes twice in a day. */
interface DayOffsets {
  readonly before: number;
  readonly after: number;
  readonly change: number;
}

const CACHED_DAYS = 512;

/** An IANA time zone, from the platform's `Intl`. A "local time" is what its clocks read, counted like epoch time. */
export class TimeZone {
  readonly #format: Intl.DateTimeFormat | undefined;
  readonly #days = new Map<number, DayOffsets>();

  /** Throws a `RangeError` if the platform doesn't know the name. */
  constructor(timeZone = 'UTC') {
    if (timeZone !== 'UTC') this.#format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  }

  /** Local time less UTC at an instant. */
  offsetAt(time: number): number {
    const { before, after, change } = this.#dayOf(time);
    return time < change ? before : after;
  }

  /** The instants at which the clocks read `local`: two in a repeated hour. For a skipped time, the jump over it. */
  instantsOf(local: number): number[] {
    const offsets = new Set([this.offsetAt(local - DAY), this.offsetAt(local + DAY)]);
    const instants = [...offsets].map((offset) => local - offset);
    const real = instants.filter((time) => time + this.offsetAt(time) === local);
    if (real.length) return real;
    const { change } = this.#dayOf(Math.min(...instants));
    return [change < Infinity ? change : this.#dayOf(Math.max(...instants)).change];
  }

  #dayOf(time: number): DayOffsets {
    const start = Math.floor(time / DAY) * DAY;
    let day = this.#days.get(start);
    if (!day) {
      const before = this.#days.get(start - DAY)?.after ?? this.#lookUp(start);
      const after = this.#days.get(start + DAY)?.before ?? this.#lookUp(start + DAY);
      day = { before, after, change: before === after ? Infinity : this.#findChange(start, before) };
      if (this.#days.size >= CACHED_DAYS) this.#days.clear();
      this.#days.set(start, day);
    }
    return day;
  }

  /** The first instant in the day after `start` whose offset is not `before`. Zones change on whole seconds. */
  #findChange(start: number, before: number): number {
    let [low, high] = [0, DAY / 1000];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.#lookUp(start + middle * 1000) === before) low = middle;
      else high = middle;
    }
    return start + high * 1000;
  }

  #lookUp(time: number): number {
    const text = this.#format?.format(Math.max(-MAX_INSTANT, Math.min(time, MAX_INSTANT))) ?? '';
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /GMT(\D)(\d+):(\d+)(?::(\d+))?/.exec(text) ?? [];
    const size = ((+hours * 60 + +minutes) * 60 + +seconds) * 1000;
    return sign === '+' ? size : 0 - size;
  }
}

/** Names that the platform knows and the tz database doesn't. Of three letters, it has only these. */
const NOT_IN_DATABASE =
  /^(?!(CET|EET|EST|GMT|HST|MET|MST|PRC|ROC|ROK|UCT|UTC|WET)$)([a-z]{3}|SystemV\/.*|US\/Pacific-New|Canada\/East-Saskatchewan)$/i;

/** The warning for a name that the platform may read as another zone than was meant, as it reads BST as Bangladesh's. */
export function doubtAboutZone(timeZone: string | undefined): string | undefined {
  if (!timeZone || !NOT_IN_DATABASE.test(timeZone)) return undefined;
  const readAs = new Intl.DateTimeFormat('en-US', { timeZone }).resolvedOptions().timeZone;
  return `"${timeZone}" is no name in the tz database, and is read as ${readAs}. Write the zone's own name, such as "Europe/London".`;
}

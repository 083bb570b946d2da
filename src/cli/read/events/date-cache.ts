import { LONGEST_DATE, readDate, type DateReadings, type WrittenDate } from './dates.js';

/** Hours, minutes and perhaps seconds. The guards keep it off an offset, and off a year that a colon follows. */
const TIME_OF_DAY = /(?<![\d+-])(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?(?![\d:])( ?[ap]\.?m)?/i;
const MOST_DAYS = 4096;

/** `readDate` for a whole column. It works out each day's spelling once, at one o'clock, and adds the time of day. */
export class DateCache {
  readonly #days = new Map<string, WrittenDate>();

  read(text: string): WrittenDate {
    const clock = text.length > LONGEST_DATE ? null : TIME_OF_DAY.exec(text);
    if (!clock) return readDate(text);
    const { 0: written, 1: hours, 2: minutes, 3: seconds, 4: fraction, 5: half = '', index } = clock;
    if (Number(hours) > (half ? 12 : 23)) return readDate(text);

    const one = '1'.padStart(hours!.length, '0') + (seconds ? ':00:00' : ':00');
    const day = this.#dayOf(text.slice(0, index) + one + half + text.slice(index + written.length));
    const hour = half ? Number(hours) % 12 : Number(hours);
    const millisecond = fraction ? Number(fraction.padEnd(3, '0').slice(0, 3)) : 0;
    const sinceOne = (((hour - 1) * 60 + Number(minutes)) * 60 + Number(seconds ?? 0)) * 1000 + millisecond;
    const readings: DateReadings = {};
    for (const order in day.readings) {
      readings[order as keyof DateReadings] = day.readings[order as keyof DateReadings]! + sinceOne;
    }
    return { readings, hasZone: day.hasZone, lacks: day.lacks };
  }

  #dayOf(text: string): WrittenDate {
    let day = this.#days.get(text);
    if (!day) {
      if (this.#days.size === MOST_DAYS) this.#days.clear();
      day = readDate(text);
      this.#days.set(text, day);
    }
    return day;
  }
}

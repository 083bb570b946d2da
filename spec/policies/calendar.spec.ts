import fc from 'fast-check';
import { calendarWindow, type CalendarWindowOptions } from '../../src/index.js';
import { at, contentsOf, through } from '../support/events.js';
import { between, expectSame, forAll, maybe, upTo } from '../support/property.js';

const QUARTER = 900_000;
const HOUR = 4 * QUARTER;
const DAY = 24 * HOUR;
const SPAN = { hour: HOUR, day: DAY, week: 7 * DAY, month: 30 * DAY, year: 365 * DAY };

/** Zones, each with an instant at which its clocks change, or which is otherwise awkward. */
const PLACES: [timeZone: string, instant: string][] = [
  ['UTC', '1970-01-01T00:00Z'],
  ['UTC', '2000-02-29T00:00Z'],
  ['Europe/Copenhagen', '2026-03-29T01:00Z'],
  ['Europe/Copenhagen', '2026-10-25T01:00Z'],
  ['America/New_York', '1968-04-28T07:00Z'],
  ['America/New_York', '2025-11-02T06:00Z'],
  ['America/Sao_Paulo', '2018-11-04T03:00Z'],
  ['America/Sao_Paulo', '2019-02-17T02:00Z'],
  ['America/Havana', '2025-11-02T05:00Z'],
  ['America/St_Johns', '2025-03-09T05:30Z'],
  ['Asia/Kolkata', '2024-02-29T18:30Z'],
  ['Asia/Kathmandu', '2025-12-31T18:15Z'],
  ['Australia/Lord_Howe', '2025-10-04T15:30Z'],
  ['Australia/Lord_Howe', '2026-04-04T15:00Z'],
  ['Pacific/Apia', '2011-12-30T10:00Z'],
];

const ANCHOR_DAYS = fc.constantFrom('2024-01-31', '2024-02-29', '1999-08-30', '2031-06-15', '1960-03-01', '2026-10-25');
/** Most are skipped or repeated in one of the places. */
const ANCHOR_TIMES = fc.constantFrom('', '', 'T00:30', 'T01:45', 'T02:00', 'T02:15', 'T02:30:00', 'T06:00', 'T23:30');

const formats = new Map<string, Intl.DateTimeFormat>();

/** What a wall clock in the zone shows, as if it were UTC. */
function wallTime(time: number, timeZone: string): number {
  if (!formats.has(timeZone)) {
    const style = { dateStyle: 'short', timeStyle: 'medium' } as const;
    formats.set(timeZone, new Intl.DateTimeFormat('sv-SE', { timeZone, ...style }));
  }
  return Date.parse(`${formats.get(timeZone)!.format(time).replace(' ', 'T')}Z`);
}

/** The latest that it has shown. A day or a longer unit doesn't begin again when the clock goes back over its start. */
function furthestWallTime(time: number, timeZone: string): number {
  const quarter = Math.floor(time / QUARTER) * QUARTER;
  const earlier = [0, 1, 2, 3].map((back) => quarter - back * QUARTER - 1);
  return Math.max(...[time, ...earlier].map((each) => wallTime(each, timeZone)));
}

type Calendar = Pick<CalendarWindowOptions<number>, 'unit' | 'count' | 'anchor'> & { timeZone: string };

/** A number that two instants share if they are in one window, found by asking Intl for the local time. */
function windowName(time: number, { unit, count = 1, anchor, timeZone }: Calendar): number {
  const [day, clock = '00:00'] = (anchor ?? (unit === 'week' ? '1969-12-29' : '1970-01-01')).split('T');
  const origin = new Date(`${day}T${clock}Z`);
  const position = (local: number): number => (local - origin.getTime()) / (SPAN[unit] * count);
  if (unit === 'hour') {
    // Walks back to where the clock last showed a boundary or skipped one, so a repeated hour is two windows.
    for (let start = Math.floor(time / QUARTER) * QUARTER; ; start -= QUARTER) {
      const [before, here] = [start - QUARTER, start].map((each) => position(wallTime(each, timeZone)));
      if (Number.isInteger(here) || Math.floor(before!) < Math.floor(here!)) return start;
    }
  }
  const wall = furthestWallTime(time, timeZone);
  if (unit === 'day' || unit === 'week') return Math.floor(position(wall));
  const date = new Date(wall - Date.parse(`1970-01-01T${clock}Z`));
  const lastDay = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 0)).getUTCDate();
  const months = (date.getUTCFullYear() - origin.getUTCFullYear()) * 12 + date.getUTCMonth() - origin.getUTCMonth();
  const whole = date.getUTCDate() < Math.min(origin.getUTCDate(), lastDay) ? months - 1 : months;
  return Math.floor(whole / (unit === 'year' ? 12 * count : count));
}

describe('calendarWindow', () => {
  it.each(['hour', 'day', 'week', 'month', 'year'] as const)(
    'by the %s agrees with asking Intl for each event',
    (unit) => {
      const cases = fc.record({
        place: fc.constantFrom(...PLACES),
        count: maybe(between(1, 5)),
        anchor: maybe(fc.tuple(ANCHOR_DAYS, ANCHOR_TIMES).map((parts) => parts.join(''))),
        // In quarters of the unit, give or take a millisecond, so that many events are right at a boundary.
        offsets: upTo(20, fc.tuple(between(-24, 24), between(-1, 1))),
      });
      forAll(
        cases,
        ({ place: [timeZone, centre], count, anchor, offsets }) => {
          const calendar = { unit, count, anchor, timeZone };
          const name = (time: number): number => windowName(time, calendar);
          const times = offsets.map(([quarters, ms]) => Date.parse(centre) + (quarters * SPAN[unit]) / 4 + ms);
          const windows = through(times.map(at), calendarWindow({ ...calendar, maxOutOfOrder: 20 * SPAN[unit] }));

          const groups = new Map<number, number[]>();
          for (const time of times.sort((a, b) => a - b))
            groups.set(name(time), [...(groups.get(name(time)) ?? []), time]);
          expectSame(
            windows.map(({ content }) => contentsOf(content)),
            [...groups.values()],
          );
          for (const { stamp, content } of windows) {
            const edges = [stamp.startTime - 1, stamp.startTime, stamp.endTime - 1, stamp.endTime];
            expectSame(
              edges.map((edge) => name(edge) === name(content[0]!.content)),
              [false, true, true, false],
            );
          }
        },
        unit === 'hour' ? 60 : 120,
      );
    },
  );

  it('makes no Intl call per event', () => {
    const prototype = Intl.DateTimeFormat.prototype;
    const spies = [
      jest.spyOn(prototype, 'formatToParts'),
      jest.spyOn(prototype as { readonly format: unknown }, 'format', 'get'),
    ];
    const callsFor = (perDay: number): number => {
      spies.forEach((spy) => spy.mockClear());
      const start = Date.parse('2026-03-25');
      // Every other event is a day behind, so remembering only the latest window is not enough.
      const events = Array.from({ length: 10 * perDay }, (_, i) => at(start + (i * DAY) / perDay - (i % 2) * DAY));
      through(events, calendarWindow({ unit: 'day', timeZone: 'Europe/Copenhagen', maxOutOfOrder: '2d' }));
      return spies.reduce((calls, spy) => calls + spy.mock.calls.length, 0);
    };
    const few = callsFor(20);
    expect(few).toBeGreaterThan(0);
    expect(callsFor(2000)).toBeLessThanOrEqual(few * 1.5);
  });
});

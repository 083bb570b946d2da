import { map } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { fromPolicy, policyFromYaml } from '../../src/config/index.js';
import {
  calendarWindow,
  countOf,
  PolicyError,
  toEvent,
  type CalendarWindowOptions,
  type EventWindow,
} from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { event, through } from '../support/events.js';

type Options = CalendarWindowOptions<unknown>;

const minute = (time: number): string => new Date(time).toISOString().slice(0, 16);
const bounds = ({ stamp }: EventWindow<unknown>): string => `${minute(stamp.startTime)} ${minute(stamp.endTime)}`;

/** The UTC bounds of the windows that events at these UTC times give. */
function windowsAt(options: Options, ...times: string[]): string[] {
  return through(
    times.map((time) => event(0, time)),
    calendarWindow(options),
  ).map(bounds);
}

describe('calendarWindow', () => {
  it(
    'closes by the clock on the hour',
    marbles((m) => {
      const source = m.hot('a 59m b 120m |');
      const subs = '        ^ 59m - 120m !';
      const expected = '    60m x 119m -|';
      const output = source.pipe(
        toEvent(),
        calendarWindow({ unit: 'hour', watermark: 'clock', aggregate: countOf() }),
        map(({ content }) => content),
      );
      m.expect(output).toBeObservable(expected, { x: 2 });
      m.expect(source).toHaveSubscriptions(subs);
    }),
  );

  const copenhagen = { timeZone: 'Europe/Copenhagen' };

  // prettier-ignore
  it.each<[string, Options, string, string]>([
    ['a day is in UTC by default', { unit: 'day' }, '2026-05-05T23:59', '2026-05-05T00:00 2026-05-06T00:00'],
    ['a day has 23 hours in spring', { unit: 'day', ...copenhagen }, '2026-03-29T12:00', '2026-03-28T23:00 2026-03-29T22:00'],
    ['a day has 25 hours in autumn', { unit: 'day', ...copenhagen }, '2026-10-25T12:00', '2026-10-24T22:00 2026-10-25T23:00'],
    ['an hour starts on the half hour in India', { unit: 'hour', timeZone: 'Asia/Kolkata' }, '2026-01-01T00:00', '2025-12-31T23:30 2026-01-01T00:30'],
    ['a day with no midnight starts at its first instant', { unit: 'day', timeZone: 'America/Sao_Paulo' }, '2018-11-04T12:00', '2018-11-04T03:00 2018-11-05T02:00'],
    ['a day with two midnights starts at the first', { unit: 'day', timeZone: 'America/Havana' }, '2025-11-02T05:30', '2025-11-02T04:00 2025-11-03T05:00'],
    ['hours follow the wall clock', { unit: 'hour', count: 6, ...copenhagen }, '2026-03-29T02:00', '2026-03-28T23:00 2026-03-29T04:00'],
    ['a week starts on Monday', { unit: 'week' }, '2026-01-04T12:00', '2025-12-29T00:00 2026-01-05T00:00'],
    ['a week starts on the day of its anchor', { unit: 'week', anchor: '2030-01-06' }, '2026-01-04T12:00', '2026-01-04T00:00 2026-01-11T00:00'],
    ['February has 29 days in a leap year', { unit: 'month' }, '2024-02-29T12:00', '2024-02-01T00:00 2024-03-01T00:00'],
    ['three months are a quarter', { unit: 'month', count: 3 }, '1969-11-15T00:00', '1969-10-01T00:00 1970-01-01T00:00'],
    ['a year from a leap day ends on the 28th', { unit: 'year', anchor: '2024-02-29' }, '2024-06-01T00:00', '2024-02-29T00:00 2025-02-28T00:00'],
    ['and finds the 29th again', { unit: 'year', anchor: '2024-02-29' }, '2028-02-28T12:00', '2027-02-28T00:00 2028-02-29T00:00'],
    ['2100 is no leap year', { unit: 'month', anchor: '2024-01-31' }, '2100-02-28T12:00', '2100-02-28T00:00 2100-03-31T00:00'],
    ['a day runs from six to six', { unit: 'day', anchor: '2026-01-01T06:00' }, '2026-05-05T05:59', '2026-05-04T06:00 2026-05-05T06:00'],
    ['and has 23 hours in spring', { unit: 'day', anchor: '2026-01-01T06:00', ...copenhagen }, '2026-03-29T00:00', '2026-03-28T05:00 2026-03-29T04:00'],
    ['a time of day that is skipped becomes the jump', { unit: 'day', anchor: '2026-01-01T02:30', ...copenhagen }, '2026-03-29T01:00', '2026-03-29T01:00 2026-03-30T00:30'],
    ['one that is repeated counts the first time', { unit: 'day', anchor: '2026-01-01T02:30', ...copenhagen }, '2026-10-25T01:15', '2026-10-25T00:30 2026-10-26T01:30'],
    ['an anchor that is itself skipped moves no other day', { unit: 'day', anchor: '2026-03-29T02:30', ...copenhagen }, '2026-04-01T12:00', '2026-04-01T00:30 2026-04-02T00:30'],
    ['shifts of eight hours start at six', { unit: 'hour', count: 8, anchor: '2026-01-01T06:00', ...copenhagen }, '2026-07-01T03:00', '2026-06-30T20:00 2026-07-01T04:00'],
    ['a week starts on Friday evening', { unit: 'week', anchor: '2026-01-02 17:00:00' }, '2026-01-09T16:59', '2026-01-02T17:00 2026-01-09T17:00'],
    ['a short month keeps the time of day', { unit: 'month', anchor: '2026-01-31T18:00' }, '2026-02-28T17:59', '2026-01-31T18:00 2026-02-28T18:00'],
    ['so does a year from before 1970', { unit: 'year', anchor: '1960-02-29T06:00' }, '2026-02-28T06:00', '2026-02-28T06:00 2027-02-28T06:00'],
    ['years below 100 are not of the 1900s', { unit: 'year' }, '0050-06-01T00:00', '0050-01-01T00:00 0051-01-01T00:00'],
  ])('%s', (_, options, time, expected) => expect(windowsAt(options, time)).toEqual([expected]));

  it('reads an anchor to the second, also from YAML without quotes', () => {
    const policy = policyFromYaml('type: calendar\nunit: day\nanchor: 2026-01-01 06:00:30');
    const [window] = through([event(0, '2026-05-05T12:00')], fromPolicy(policy));
    expect(window!.stamp.startTime).toBe(Date.parse('2026-05-05T06:00:30Z'));
  });

  it.each(['06:00', '2026-01-01T06', '2026-01-01T24:00', '2026-01-01T06:00Z', '2026-01-01T06:00+01:00'])(
    'refuses the anchor %s, and shows one that is right',
    (anchor) => {
      const error = thrownBy(() => calendarWindow({ unit: 'day', anchor }));
      expectError(error, PolicyError, anchor, 'no zone or offset', '"2026-01-05T06:00"');
    },
  );

  it('makes a repeated hour two windows, and a skipped hour none', () => {
    const options = { unit: 'hour', emitEmpty: true, ...copenhagen } as const;
    expect(windowsAt(options, '2026-10-25T00:30', '2026-10-25T01:30')).toEqual([
      '2026-10-25T00:00 2026-10-25T01:00',
      '2026-10-25T01:00 2026-10-25T02:00',
    ]);
    expect(windowsAt(options, '2026-03-29T00:30', '2026-03-29T01:30')).toEqual([
      '2026-03-29T00:00 2026-03-29T01:00',
      '2026-03-29T01:00 2026-03-29T02:00',
    ]);
  });

  it('has no window for a day that a zone skipped', () => {
    const options = { unit: 'day', timeZone: 'Pacific/Apia', emitEmpty: true } as const;
    expect(windowsAt(options, '2011-12-30T09:00', '2011-12-30T11:00')).toEqual([
      '2011-12-29T10:00 2011-12-30T10:00',
      '2011-12-30T10:00 2011-12-31T10:00',
    ]);
  });

  it("counts months from the anchor, so a short one doesn't pull the next one in", () => {
    expect(windowsAt({ unit: 'month', anchor: '2024-01-31', emitEmpty: true }, '2024-02-01', '2024-04-01')).toEqual([
      '2024-01-31T00:00 2024-02-29T00:00',
      '2024-02-29T00:00 2024-03-31T00:00',
      '2024-03-31T00:00 2024-04-30T00:00',
    ]);
  });

  it('revises a closed day within allowedLateness', () => {
    const events = ['2026-03-29T10:00', '2026-03-29T22:30', '2026-03-29T21:59'].map((time) => event(0, time));
    const operator = calendarWindow({ unit: 'day', ...copenhagen, allowedLateness: '1h', aggregate: countOf() });
    expect(through(events, operator).map(({ content, revision }) => [content, revision])).toEqual([
      [1, 0],
      [2, 1],
      [1, 0],
    ]);
  });

  it.each([8.64e15, -8.64e15])('places an event at %d, the edge of what a Date holds', (time) => {
    const [window] = through([event(0, time)], calendarWindow({ unit: 'month', ...copenhagen }));
    expect([window!.stamp.startTime <= time, time < window!.stamp.endTime]).toEqual([true, true]);
  });
});

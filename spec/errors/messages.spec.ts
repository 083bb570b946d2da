// A message names the cause and the way out.
import { NEVER } from 'rxjs';
import { fromPolicy, parsePolicy, policyFromJson, policyFromYaml } from '../../src/config/index.js';
import {
  allOf,
  applyPolicy,
  asOfJoin,
  calendarWindow,
  countingWindow,
  countOf,
  createEvent,
  delayLine,
  eventFromJson,
  intervalJoin,
  multiTemporalWindow,
  pipeline,
  recent,
  selectNext,
  sessionWindow,
  sortByTime,
  sumOf,
  temporalWindow,
  toEvent,
  trailingWindow,
} from '../../src/index.js';
import { thrownBy } from '../support/errors.js';
import { at, event, through } from '../support/events.js';
import { HOUR, SAMPLES } from '../support/operators.js';
import { Rig } from '../support/rig.js';
import { warningsOf } from '../support/warnings.js';

const messageOf = (action): string => (thrownBy(action) as Error).message;
const failing =
  (operator, input = at(1)) =>
  () =>
    through([input], operator);

describe.each([
  ['temporalWindow', (options) => temporalWindow({ ...options, windowLength: '1s' })],
  ['calendarWindow', (options) => calendarWindow({ ...options, unit: 'hour' })],
  ['sessionWindow', (options) => sessionWindow({ ...options, gap: '1s' })],
  ['multiTemporalWindow', (options) => (source) => multiTemporalWindow([source], { ...options, windowLength: '1s' })],
  ['sortByTime', (options) => sortByTime(options)],
])('the warning for a late event in %s', (name, create) => {
  const warningFor = (options, now) =>
    warningsOf(() =>
      new Rig(({ scheduler }) => create({ ...options, scheduler }), now).push(at(2 * HOUR), at(0)),
    ).join();

  it('says how far behind it was, and names maxOutOfOrder alone', () => {
    const warning = warningFor({}, 2 * HOUR);
    expect(warning).toMatch(/2h behind.*maxOutOfOrder/);
    expect(warning).not.toMatch(/maxFuture|'key'/);
  });

  it('names maxFuture if an event from the future is the cause', () =>
    expect(warningFor({}, 0)).toContain('maxFuture'));

  if (name === 'sortByTime') return;
  it("names watermark: 'key' if there are keys", () => {
    expect(warningFor({ keyBy: (n) => n }, 2 * HOUR)).toContain("watermark: 'key'");
  });
});

describe('a common slip gets its own advice', () => {
  const later = async () => 1;

  it.each([
    ['an aggregate without ()', () => sessionWindow({ gap: 1, aggregate: countOf }), 'countOf()'],
    ['the same in allOf', () => allOf({ n: countOf }), 'countOf()'],
    ['toEvent without ()', () => NEVER.pipe(toEvent), 'toEvent()'],
    ['selectNext without ()', () => NEVER.pipe(selectNext), 'selectNext()'],
    ['aggregates without allOf', () => countingWindow({ size: 1, aggregate: { n: countOf() } }), 'allOf'],
    ['a month as a length', () => temporalWindow('1 month'), 'calendarWindow'],
    ['a year as a shift', () => temporalWindow('1d', 'P1Y'), 'calendarWindow'],
    ['a month in a file', () => parsePolicy({ type: 'temporal', windowLength: '1 month' }), '"calendar"'],
    ['size on a time window', () => temporalWindow({ size: 5 }), 'windowLength'],
    ['slide on a time window', () => multiTemporalWindow([NEVER], { windowLength: 5, slide: 1 }), 'windowShift'],
    ['options after a tolerance', () => asOfJoin(NEVER, NEVER, '5s', { keyBy: later }), '{"keyBy":<function>}'],
    ['a key for one side', () => asOfJoin(NEVER, NEVER, { keyBy: { left: later } }), 'right is missing'],
    ['emitEarly as a flag', () => sessionWindow({ gap: 1, emitEarly: true }), 'use 0 for every event'],
    ['the same in a file', () => parsePolicy({ type: 'session', gap: 1, emitEarly: true }), 'use 0 for every event'],
    ["'previous' in a join", () => asOfJoin(NEVER, NEVER, { watermark: 'previous' }), 'can\'t be in one. Use "events"'],
    ['recent in a file', () => parsePolicy({ type: 'recent', span: 1 }), 'recent exists only in code'],
    [
      "a roll-up across keys with 'previous'",
      () =>
        parsePolicy([
          { type: 'temporal', windowLength: 1, keyBy: 'k', watermark: 'key' },
          { type: 'temporal', windowLength: 9, watermark: 'previous' },
        ]),
      'To roll up across keys, use watermark "events"',
    ],
    ['a Promise as a time', failing(toEvent(later)), 'Promise'],
    ['a Promise as a delay', failing(delayLine(later)), 'Promise'],
    ['a Promise as since', failing(delayLine({ since: later })), 'Promise'],
    ['a Promise as a number', failing(selectNext({ aggregate: sumOf(later) })), 'Promise'],
  ])('%s', (_, action, advice) => expect(messageOf(action)).toContain(advice));

  it('a Promise as a key', () => {
    expect(warningsOf(failing(selectNext({ keyBy: later })))).toEqual([expect.stringContaining('Promise')]);
  });
});

describe("a forgetAfter that cuts a key's history short", () => {
  const own = { keyBy: (n) => n, watermark: 'key', forgetAfter: '1s' } as const;
  const trailing = { type: 'trailing', keyBy: '.', watermark: 'key', forgetAfter: '1s' };

  it.each([
    ['span', (span) => trailingWindow({ ...own, span })],
    ['span', (span) => through([at(1), at(2)], fromPolicy({ ...trailing, span }))],
    ['before', (before) => intervalJoin(NEVER, NEVER, { ...own, before })],
    ['after', (after) => intervalJoin(NEVER, NEVER, { ...own, before: 5, after })],
    ['tolerance', (tolerance) => asOfJoin(NEVER, NEVER, { ...own, tolerance })],
  ])('gets one warning, which names %s', (name, call) => {
    expect(warningsOf(() => call('2s'))).toEqual([
      expect.stringContaining(`forgetAfter (1s) is shorter than ${name} (2s)`),
    ]);
    expect(warningsOf(() => call('1s'))).toEqual([]);
  });

  it('gets one with no tolerance, and none under a shared watermark', () => {
    expect(warningsOf(() => asOfJoin(NEVER, NEVER, own))).toEqual([expect.stringContaining('Give a tolerance')]);
    expect(warningsOf(() => asOfJoin(NEVER, NEVER, { ...own, watermark: 'events' }))).toEqual([]);
  });
});

describe('a time zone', () => {
  const uses = [
    (timeZone) => calendarWindow('day', timeZone),
    (timeZone) => fromPolicy({ type: 'calendar', unit: 'day', timeZone }),
  ];
  const warningsFor = (zone) => uses.map((use) => warningsOf(() => through([at(0), at(1e9)], use(zone))));

  it.each([
    ['BST', 'Asia/Dhaka'],
    ['pst', 'America/Los_Angeles'],
    ['CST', 'America/Chicago'],
  ])('that is not in the tz database gets one warning: %s is read as %s', (zone, readAs) => {
    expect(warningsFor(zone)).toEqual(Array(2).fill([expect.stringContaining(readAs)]));
  });

  it.each(['UTC', 'CET', 'EST', 'GB', 'Europe/Kiev', 'US/Pacific', 'Etc/GMT+5'])(
    'that is in it gets none: %s',
    (zone) => {
      expect(warningsFor(zone)).toEqual([[], []]);
    },
  );
});

describe('no message holds source code or a raw control character', () => {
  const TEXT = 'a\u001b[2J\r\n\u0000\u007f\u009bz';
  const code = (): string => 'SOURCE';
  const values = [TEXT, code, [code], Symbol(TEXT), { [TEXT]: TEXT }, new Error(TEXT)];
  const expectClean = (message: string): void => expect(message).not.toMatch(/SOURCE|\p{Cc}/u);
  const throwing = (value) => () => {
    throw value;
  };

  it.each(SAMPLES)('about the options of $name', ({ call, timed }) => {
    const refusal = (options) => messageOf(() => NEVER.pipe(call({ ...timed?.(HOUR), ...options })));
    for (const value of values) expectClean(refusal({ capacity: value }));
    expectClean(refusal({ [TEXT]: 1 }));
    expectClean(refusal({ id: TEXT, capacity: 0 }));
  });

  it.each([
    ['an input', (value) => failing(recent({ span: 1, id: TEXT }), value)],
    ['a stamp', (value) => failing(sortByTime(1), { content: 1, stamp: { startTime: value, endTime: 0 } })],
    ['a time', (value) => failing(toEvent(() => value))],
    ['a delay', (value) => failing(delayLine(() => value))],
    ['a number', (value) => failing(selectNext({ aggregate: allOf({ [TEXT]: sumOf(() => value) }) }))],
    ['what a callback threw', (value) => failing(selectNext({ keyBy: throwing(value) }))],
    ['a policy', (value) => failing(applyPolicy(() => value))],
    ['a stage', (value) => () => pipeline(value)],
    ['a zone', (value) => () => calendarWindow('day', value)],
    ['a part of allOf', (value) => () => allOf({ [TEXT]: value })],
    ['an input among several', (value) => () => multiTemporalWindow({ [TEXT]: value }, 5)],
    ["createEvent's time", (value) => () => createEvent(1, { time: value })],
    ['a type', (value) => () => parsePolicy({ type: value })],
    ['a named aggregate', (value) => () => parsePolicy({ type: 'selectNext', aggregate: { [TEXT]: { op: value } } })],
  ])('about %s', (_, action) => {
    for (const value of values) expectClean(messageOf(action(value)));
  });

  it.each([
    ['JSON', () => policyFromJson(`{"type": ${TEXT}}`)],
    ['YAML', () => policyFromYaml(`type: *a\u001b[2J`)],
    ["an event's JSON", () => eventFromJson(TEXT)],
  ])('about broken %s', (_, action) => expectClean(messageOf(action)));

  it('in a warning', () => {
    const warnings = warningsOf(() => {
      through([at(9), at(1)], sortByTime({ id: TEXT }));
      through([at(1), at(1)], selectNext({ keyBy: () => [TEXT] }));
      through([event({}, 1)], fromPolicy({ type: 'selectNext', keyBy: 'a\u001b[2J' }));
      through([TEXT], toEvent({ time: String, ifInvalid: 'drop' }));
    });
    expect(warnings).toHaveLength(4);
    warnings.forEach(expectClean);
  });
});

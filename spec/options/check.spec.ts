import { NEVER } from 'rxjs';
import {
  calendarWindow,
  countingPolicy,
  countingWindow,
  countOf,
  delayLine,
  PolicyError,
  recent,
  selectNext,
  sessionWindow,
  sortByTime,
  temporalPolicy,
  temporalWindow,
} from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';

const operators = {
  calendarWindow,
  countingWindow,
  delayLine,
  recent,
  selectNext,
  sessionWindow,
  sortByTime,
  temporalWindow,
};
type Name = keyof typeof operators;

const call = (name: Name, ...args: unknown[]): unknown => (operators[name] as (...args: unknown[]) => unknown)(...args);
const refusalOf = (name: Name, ...args: unknown[]): PolicyError => thrownBy(() => call(name, ...args)) as PolicyError;
const keyBy = (): number => 0;

describe('options', () => {
  it.each<[Name, unknown[], ...string[]]>([
    ['delayLine', [-1], 'delay', '-1'],
    ['delayLine', [NaN], 'delay', 'NaN'],
    ['delayLine', ['5 fortnights'], 'delay', '5 fortnights'],
    ['delayLine', [new Date(5)], 'delay'],
    ['delayLine', [{ since: 'arrival' }], 'since', 'arrival', 'eventTime'],
    ['delayLine', [{ overflow: 'drop' }], 'overflow', 'dropOldest'],
    ['delayLine', [{ keyBy, cancel: ['a'] }], 'cancel', 'Observable'],
    ['delayLine', [{ cancel: NEVER }], 'cancel', 'keyBy'],
    ['delayLine', [{ ifPending: 'keep' }], 'ifPending', 'keyBy'],
    ['delayLine', [5, { capacity: 1 }], 'capacity', 'one options object'],
    ['countingWindow', [], 'size'],
    ['countingWindow', [2.5], 'size', '2.5', 'whole'],
    ['countingWindow', [Infinity], 'size', 'Infinity'],
    ['countingWindow', ['3'], 'size', '"3"'],
    ['countingWindow', [3, 0], 'slide', '0'],
    ['countingWindow', [{ size: 3, slide: 1, maxWait: 5 }], 'maxWait', 'slide'],
    ['countingWindow', [{ size: 3, keyBy: 'device' }], 'keyBy', 'device', 'function'],
    ['countingWindow', [{ size: 3, aggregate: countOf }], 'aggregate', 'countOf()'],
    ['countingWindow', [{ size: 3, aggregate: { n: countOf() } }], 'aggregate'],
    ['selectNext', [{ size: 2 }], 'size'],
    ['temporalWindow', [{}], 'windowLength'],
    ['temporalWindow', [null], 'windowLength', 'null'],
    ['temporalWindow', ['1.5ms'], 'windowLength', '1.5ms', 'whole'],
    ['temporalWindow', ['Infinity'], 'windowLength', 'Infinity'],
    ['temporalWindow', [5, '0s'], 'windowShift', '0s'],
    ['temporalWindow', [{ windowLength: 5, windowStart: 'monday' }], 'windowStart', 'monday'],
    ['temporalWindow', [{ windowLength: 5, windowOffset: NaN }], 'windowOffset', 'NaN'],
    ['temporalWindow', [{ windowLength: 5, allowedLateness: -1 }], 'allowedLateness', '-1'],
    ['temporalWindow', [{ windowLength: 5, emitEmpty: 'yes' }], 'emitEmpty', 'yes'],
    ['temporalWindow', [{ windowLength: 5, watermark: 'key' }], 'watermark', 'keyBy'],
    ['temporalWindow', [{ windowLength: 5, watermark: 'wall' }], 'watermark', 'wall', 'clock'],
    ['temporalWindow', [{ windowLength: 5, watermark: 'clock', idleTimeout: 5 }], 'idleTimeout', 'events'],
    ['temporalWindow', [{ windowLength: 5, watermark: NEVER, maxOutOfOrder: 5 }], 'maxOutOfOrder', 'watermark'],
    ['sessionWindow', [{ gap: 5, allowedLateness: 5 }], 'allowedLateness'],
    ['sortByTime', [-1], 'maxOutOfOrder', '-1'],
    ['sortByTime', [{ maxFuture: 'soon' }], 'maxFuture', 'soon'],
    ['recent', [], 'span'],
    ['calendarWindow', [{ unit: 'minute' }], 'unit', 'minute', 'hour'],
    ['calendarWindow', [{ unit: 'day', timeZone: 'Europe/Atlantis' }], 'timeZone', 'Europe/Atlantis'],
    ['calendarWindow', [{ unit: 'day', anchor: '2026-02-30' }], 'anchor', '2026-02-30'],
    ['calendarWindow', [{ unit: 'day', count: 1.5 }], 'count', '1.5'],
    ['calendarWindow', [{ unit: 'day', windowLength: 5 }], 'windowLength'],
    ['calendarWindow', [{ unit: 'day', windowShift: 5 }], 'windowShift'],
    ['calendarWindow', [{ unit: 'day', windowStart: 5 }], 'windowStart'],
    ['calendarWindow', [{ unit: 'day', windowOffset: 5 }], 'windowOffset'],
  ])('%s refuses %j', (name, args, ...words) => expectError(refusalOf(name, ...args), PolicyError, name, ...words));

  it.each<[Name, string, string]>([
    ['temporalWindow', 'windowLenght', 'windowLength'],
    ['temporalWindow', 'window_shift', 'windowShift'],
    ['temporalWindow', 'WindowStart', 'windowStart'],
    ['temporalWindow', 'offset', 'windowOffset'],
    ['temporalWindow', 'length', 'windowLength'],
    ['temporalWindow', 'lateness', 'allowedLateness'],
    ['temporalWindow', 'maxOutOfOrderness', 'maxOutOfOrder'],
    ['temporalWindow', 'aggregates', 'aggregate'],
    ['countingWindow', 'slid', 'slide'],
    ['countingWindow', 'sise', 'size'],
    ['countingWindow', 'key', 'keyBy'],
    ['delayLine', 'dealy', 'delay'],
    ['calendarWindow', 'timezone', 'timeZone'],
  ])('%s answers %s with %s', (name, wrong, right) => {
    const { issues } = refusalOf(name, { [wrong]: 5 });
    expect(issues.find(({ path }) => path === wrong)?.message).toContain(right);
  });

  it('are all reported at once, each under its name', () => {
    const { issues } = refusalOf('temporalWindow', { windowLength: 0, maxOutOfOrder: 'x', colour: 1 });
    expect(issues.map(({ path }) => path).sort()).toEqual(['colour', 'maxOutOfOrder', 'windowLength']);
  });

  it.each(['__proto__', 'constructor', 'toString'])('named %s are unknown like any other', (name) => {
    expectError(refusalOf('delayLine', { [name]: { delay: 5 } }), PolicyError, 'unknown', name);
  });

  it('that are undefined count as not given, and a frozen object will do', () => {
    expect(call('countingWindow', Object.freeze({ size: 2, slide: undefined, keyBy: undefined }))).toBeInstanceOf(
      Function,
    );
  });

  it('of a policy are checked as those of its operator', () => {
    expectError(
      thrownBy(() => countingPolicy(0)),
      PolicyError,
      'size',
      '0',
    );
    expectError(
      thrownBy(() => temporalPolicy('1 moon')),
      PolicyError,
      'windowLength',
      '1 moon',
    );
  });
});

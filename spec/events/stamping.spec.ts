import { InputError, pipeline, PolicyError, toEvent } from '../../src/index.js';
import { contentsOf, through } from '../support/events.js';
import { warningsOf } from '../support/warnings.js';

const itself = (value) => value;

describe.each([
  ['toEvent', toEvent],
  ['toEvent in a pipeline', (options) => pipeline(toEvent(options))],
])('%s', (_, create) => {
  it.each([
    ['ms', 1_767_225_600_250],
    ['ms', 1_767_225_600_250n],
    ['s', 1_767_225_600.25],
    ['us', 1_767_225_600_250_000],
    ['us', 1_767_225_600_250_000n],
    ['ns', 1_767_225_600_250_000_000n],
    ['s', new Date(1_767_225_600_250)],
    ['ns', '2026-01-01T00:00:00.250Z'],
  ])('with the timeUnit %s reads %p', (timeUnit, time) => {
    const [{ stamp }] = through([time], create({ time: itself, endTime: itself, timeUnit }));
    expect([stamp.startTime, stamp.endTime]).toEqual([1_767_225_600_250, 1_767_225_600_250]);
  });

  it.each([
    ['s', 1.001, 1001],
    ['s', -2n, -2000],
  ])('counts %s without a rounding error: %p', (timeUnit, time, ms) => {
    expect(through([time], create({ time: itself, timeUnit }))[0].stamp.startTime).toBe(ms);
  });

  it('keeps the last nanosecond of a second in that second', () => {
    const [{ stamp }] = through([1_767_225_600_999_999_999n], create({ time: itself, timeUnit: 'ns' }));
    expect(Math.floor(stamp.startTime / 1000)).toBe(1_767_225_600);
  });

  it('refuses a bigint without a timeUnit, an unknown unit, and a unit without a time', () => {
    expect(() => through([5n], create({ time: itself }))).toThrow('timeUnit');
    expect(() => create({ time: itself, timeUnit: 'min' })).toThrow(PolicyError);
    expect(() => create({ timeUnit: 's' })).toThrow(PolicyError);
  });

  it.each([
    [1, [1_767_225_600, 1_767_225_601], undefined],
    [1, [1_767_225_600_000_000, 1_767_225_600_000_001], undefined],
    [0, [1_767_225_600_000], undefined],
    [0, [0, 1_767_225_600], undefined],
    [0, [new Date(1_767_225_600)], undefined],
    [0, [1_767_225_600], 'ms'],
  ])('gives %d warning that names timeUnit for %j with the unit %s', (count, times, timeUnit) => {
    const warnings = warningsOf(() => through(times, create({ time: itself, timeUnit })));
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining('timeUnit')));
  });

  it.each(['time', 'endTime', 'meta'])("with ifInvalid: 'drop' drops a value whose %s throws or is wrong", (option) => {
    const onDrop = jest.fn();
    const good = option === 'meta' ? {} : 5;
    const operator = create({ time: () => 1, [option]: (value) => value.it, ifInvalid: 'drop', onDrop });
    const values = [{ it: good }, null, { it: 'noon' }, { it: good }];
    expect(contentsOf(through(values, operator))).toEqual([{ it: good }, { it: good }]);
    expect(onDrop.mock.calls).toEqual([values[1], values[2]].map((value) => [value, 'error', expect.any(InputError)]));
  });
});

import {
  allOf,
  countingWindow,
  distinctCountOf,
  increaseOf,
  maxOf,
  meanOf,
  minOf,
  quantileOf,
  selectNext,
  sessionWindow,
  stddevOf,
  sumOf,
  temporalWindow,
  timeWeightedMeanOf,
  topOf,
} from '../../src/index.js';
import { aggregateRule, partialOf, restorePartial, savePartial } from '../../src/aggregates/reducer.js';
import { planOf } from '../../src/operators/plan.js';
import { at, event } from '../support/events.js';
import { HandRunner, throughJson } from '../support/runner.js';

const itself = (value: number): number => value;

describe('a partial result that is saved as JSON text', () => {
  const totals = { sum: sumOf(itself), min: minOf(itself), max: maxOf(itself), mean: meanOf(itself) };

  function resultAfterSaving(aggregate: unknown, values: number[]): unknown {
    const reducer = aggregateRule.read(aggregate, 'aggregate')!;
    const partial = values
      .map((value, time) => partialOf(reducer, reducer.pick(value, at(time), time)))
      .reduce((older, newer) => reducer.combine(older, newer));
    return reducer.result(restorePartial(reducer, throughJson(savePartial(reducer, partial))));
  }

  it.each([
    [[1, Infinity], { sum: Infinity, min: 1, max: Infinity, mean: Infinity }],
    [[-Infinity, 1], { sum: -Infinity, min: -Infinity, max: 1, mean: -Infinity }],
    [[-Infinity, Infinity], { sum: NaN, min: -Infinity, max: Infinity, mean: NaN }],
  ])('keeps the totals of %p', (values, expected) => {
    expect(resultAfterSaving(allOf(totals), values)).toEqual(expected);
  });

  it('keeps the infinite values of the other aggregates', () => {
    const aggregate = allOf({
      max: totals.max,
      stddev: stddevOf(itself),
      ends: quantileOf(itself, [0, 1]),
      distinct: distinctCountOf(itself),
      top: topOf(itself, 1),
    });
    expect(resultAfterSaving(aggregate, [1, Infinity, -Infinity, Infinity])).toEqual({
      max: Infinity,
      stddev: NaN,
      ends: [-Infinity, Infinity],
      distinct: 3,
      top: [{ value: Infinity, count: 2 }],
    });
  });
});

describe.each([
  ['counting', countingWindow({ size: 100, aggregate: distinctCountOf(itself), capacity: 2 })],
  ['temporal', temporalWindow({ windowLength: 100, aggregate: distinctCountOf(itself), capacity: 2 })],
])('a value that comes again in a %s window takes no more room', (_, operator) => {
  it.each(['saved', 'restored'])('after the state was %s', (what) => {
    const hand = new HandRunner(() => planOf(operator)!.stages.map((stage) => stage.createPolicy()));
    for (let time = 0; time < 10; time++) {
      hand.runner.push(event(time % 2, time));
      const saved = throughJson(hand.state.save());
      if (what === 'restored') hand.restore(saved);
    }
    hand.complete();
    expect(hand.log).toMatchObject([
      [0, { content: 2 }],
      [0, 'complete'],
    ]);
  });
});

describe('an infinite value outlasts JSON text', () => {
  /** The contents of the windows, with a restore after each event. */
  function restoring(operator: unknown, ...readings: [time: number, value: number][]): unknown[] {
    const contents: unknown[] = [];
    const record = planOf(selectNext({ keyBy: (content) => contents.push(content) }))!.stages;
    const hand = new HandRunner(() => [...planOf(operator)!.stages, ...record].map((stage) => stage.createPolicy()));
    for (const [time, value] of readings) {
      hand.runner.push(event(value, time));
      hand.restore(throughJson(hand.state.save()));
    }
    hand.complete();
    return contents;
  }

  it('in an open window of an aggregate that looks back, and as the value that is looked back to', () => {
    const aggregate = allOf({ rise: increaseOf(itself), mean: timeWeightedMeanOf(itself) });
    expect(restoring(temporalWindow({ windowLength: 10, aggregate }), [0, 1], [5, Infinity], [12, 7], [15, 7])).toEqual(
      [
        { rise: Infinity, mean: Infinity },
        { rise: 7, mean: Infinity },
      ],
    );
  });

  it('in an event that waits for its session', () => {
    const aggregate = allOf({
      max: maxOf(itself),
      stddev: stddevOf(itself),
      last: quantileOf(itself, 1),
      top: topOf(itself, 1),
    });
    const sessions = sessionWindow({ gap: 10, maxLength: 20, maxOutOfOrder: 50, aggregate });
    expect(restoring(sessions, [0, Infinity], [1, 1])).toEqual([
      { max: Infinity, stddev: Infinity, last: Infinity, top: [{ value: Infinity, count: 1 }] },
    ]);
  });
});

import {
  allOf,
  countingWindow,
  distinctCountOf,
  maxOf,
  meanOf,
  minOf,
  quantileOf,
  stddevOf,
  sumOf,
  temporalWindow,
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

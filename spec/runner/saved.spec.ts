import fc from 'fast-check';
import {
  countOf,
  delayLine,
  pipeline,
  recent,
  sessionWindow,
  sortByTime,
  temporalWindow,
  trailingWindow,
} from '../../src/index.js';
import { multiInputStage } from '../../src/operators/multi-input-stage.js';
import { planOf } from '../../src/operators/plan.js';
import { checkOptions } from '../../src/options/check.js';
import type { CorePolicy } from '../../src/policies/core-policy.js';
import { AsOfJoinPolicy } from '../../src/policies/join/as-of.js';
import { IntervalJoinPolicy } from '../../src/policies/join/interval.js';
import { asOfJoinSpec, intervalJoinSpec } from '../../src/policies/join/options.js';
import { tag } from '../../src/policies/multi/arrivals.js';
import { MultiInputPolicy } from '../../src/policies/multi/multi.js';
import { temporalSpec } from '../../src/policies/temporal/options.js';
import { createTemporalPolicy } from '../../src/policies/temporal/temporal.js';
import { TYPE_NAMES } from '../../src/policies/types.js';
import { at, event } from '../support/events.js';
import {
  AGGREGATES,
  keyPipelines,
  keyWatermark,
  LOOKING_BACK,
  operatorOf,
  ownWatermark,
  pipelines,
  recipes,
  rounded,
} from '../support/policies.js';
import { between, expectSame, forAll, maybe } from '../support/property.js';
import { ChangeStore, HandRunner, throughJson } from '../support/runner.js';
import { keyOf, scripts, type Step } from '../support/scripts.js';

const policiesOf = (operator: unknown) => (): CorePolicy[] =>
  planOf(operator)!.stages.map((stage) => stage.createPolicy());

/** What happens beside each step: the timer is late, the system clock is set back, or the runner is saved. */
const mishaps = fc.array(
  fc.record({
    isLate: between(0, 3).map((n) => n === 0),
    setBack: between(-600, 40),
    isCut: between(0, 4).map((n) => n === 0),
  }),
  { minLength: 40, maxLength: 40 },
);
type Mishaps = { isLate: boolean; setBack: number; isCut: boolean }[];

type Feed = (hand: HandRunner, step: Step) => void;

const feedEvents: Feed = ({ runner }, step) => {
  if ('event' in step) runner.push(step.event);
  // To a delay that is a key to cancel, and to a window a watermark.
  const stage = runner.stages.find(({ policy }) => policy.signals);
  if ('mark' in step && stage) runner.signal(stage, step.mark);
};

function play(create: () => CorePolicy[], steps: Step[], plan: Mishaps, cutBy: string, feed: Feed): unknown[] {
  const hand = new HandRunner(create);
  let store = new ChangeStore();
  steps.forEach((step, index) => {
    const { isLate, setBack, isCut } = plan[index]!;
    if (hand.runner.ending) return;
    hand.setBack += Math.max(setBack, 0);
    if ('wait' in step && isLate) hand.now += step.wait;
    else if ('wait' in step) hand.wait(step.wait);
    feed(hand, step);
    if (hand.runner.ending || cutBy === 'nothing') return;
    const saved = cutBy === 'changes' ? store.apply(throughJson(hand.state.saveChanges())) : hand.state.save();
    if (!isCut) return;
    hand.restore(throughJson(saved));
    store = new ChangeStore();
  });
  hand.complete();
  return rounded(hand.log);
}

/** Holds runs that are cut, and restored from JSON text, to an unbroken one. */
function expectResumes<T>(
  cases: fc.Arbitrary<T>,
  policiesFor: (given: T) => () => CorePolicy[],
  runs: number,
  feed = feedEvents,
): void {
  let outputs = 0;
  jest.spyOn(console, 'warn').mockImplementation(() => {});
  forAll(
    fc.tuple(cases, scripts(), mishaps),
    ([given, steps, plan]) => {
      const unbroken = play(policiesFor(given), steps, plan, 'nothing', feed);
      expectSame(play(policiesFor(given), steps, plan, 'all', feed), unbroken);
      expectSame(play(policiesFor(given), steps, plan, 'changes', feed), unbroken);
      outputs += unbroken.length - 1;
    },
    runs,
  );
  expect(outputs).toBeGreaterThan(runs);
}

describe('a runner that is saved and restored gives the outputs of an unbroken one', () => {
  const byType = recipes(fc.oneof(ownWatermark, fc.constant({ watermark: 'marks' })));

  it.each(TYPE_NAMES)('for the type %s', (type) => {
    expectResumes(byType[type]!, (recipe) => policiesOf(operatorOf(recipe)), 300);
  });

  it.each(Object.keys(AGGREGATES))('for the aggregate %s', (aggregate) => {
    const windows = fc.oneof(byType['counting']!, byType['temporal']!, byType['session']!, byType['trailing']!);
    expectResumes(windows, ([name, options]) => policiesOf(operatorOf([name, { ...options, aggregate }])), 50);
  });

  it('for aggregates that look back', () => {
    const windows = fc.oneof(byType['temporal']!, recipes(keyWatermark)['temporal']!);
    const lookingBack = { aggregate: LOOKING_BACK, allowedLateness: 0 };
    expectResumes(windows, (recipe) => policiesOf(operatorOf(recipe, lookingBack)), 200);
  });

  it.each(['temporal', 'calendar', 'session', 'trailing'])('for the type %s with a watermark for each key', (type) => {
    expectResumes(recipes(keyWatermark)[type]!, (recipe) => policiesOf(operatorOf(recipe)), 150);
  });

  it('for pipelines with a watermark for each key', () => {
    const policiesFor = (stages) => policiesOf(pipeline(...(stages.map((stage) => operatorOf(stage)) as [never])));
    expectResumes(keyPipelines, policiesFor, 200);
  });

  it('for pipelines', () => {
    expectResumes(
      pipelines,
      (stages) => policiesOf(pipeline(...(stages.map((stage) => operatorOf(stage)) as [never]))),
      400,
    );
  });

  it('for trailingWindow with a watermark for each key', () => {
    const timing = fc.record({
      watermark: fc.constant('key'),
      maxOutOfOrder: between(0, 25),
      forgetAfter: maybe(between(1, 60)),
    });
    const cases = recipes(timing)['trailing']!;
    expectResumes(cases, ([name, options]) => policiesOf(operatorOf([name, { keyBy: 'one', ...options }])), 100);
  });

  it('for recent', () => {
    const aggregate = maybe(fc.constantFrom(...Object.keys(AGGREGATES)));
    const options = fc.record({ span: between(1, 200), every: maybe(between(0, 20)), aggregate });
    expectResumes(options, (given) => policiesOf(operatorOf(['recent', given])), 300);
  });

  it('for several inputs', () => {
    const options = fc.record({
      windowLength: between(1, 20),
      maxOutOfOrder: between(0, 9),
      idleTimeout: maybe(between(1, 12)),
    });
    const feed: Feed = ({ runner }, step) => {
      if ('event' in step) runner.push(tag(step.event.content.id % 2, step.event));
      if ('mark' in step) runner.push({ input: 2, notice: step.mark % 2 ? 'subscribed' : 'completed' });
    };
    const policiesFor = (given: object) => (): CorePolicy[] => [
      new MultiInputPolicy(createTemporalPolicy(checkOptions(temporalSpec, [given])), ['a', 'b', 'c']),
    ];
    expectResumes(options, policiesFor, 200, feed);
  });

  describe('for the join', () => {
    const sides = ['left', 'right'];
    const keyBy = fc.constantFrom(undefined, keyOf, { left: [keyOf], right: [keyOf] });
    const feed: Feed = ({ runner }, step) => {
      if ('event' in step) runner.push(tag(step.event.content.id % 2, step.event));
    };

    it('intervalJoin', () => {
      const options = fc.record({ before: between(-5, 20), after: between(5, 20), unmatched: fc.boolean(), keyBy });
      const policiesFor = (given: object[]) => (): CorePolicy[] => {
        const settings = checkOptions(intervalJoinSpec, [Object.assign({}, ...given)]);
        return [multiInputStage(settings, (tagged) => new IntervalJoinPolicy(tagged), sides).createPolicy()];
      };
      expectResumes(fc.tuple(options, ownWatermark), policiesFor, 100, feed);
    });

    it('asOfJoin', () => {
      const options = fc.record({ tolerance: maybe(between(0, 20)), capacity: maybe(between(4, 12)), keyBy });
      const policiesFor = (given: object[]) => (): CorePolicy[] => {
        const settings = checkOptions(asOfJoinSpec, [Object.assign({}, ...given)]);
        return [multiInputStage(settings, (tagged) => new AsOfJoinPolicy(tagged), sides).createPolicy()];
      };
      expectResumes(fc.tuple(options, ownWatermark), policiesFor, 100, feed);
    });
  });
});

describe('saved state', () => {
  const keyBy = (content: unknown): unknown => content;
  const changedKeys = (hand: HandRunner): unknown[] =>
    hand.state.saveChanges().stages[0]!.keys.map(({ key, state }) => (state ? key : `no ${key}`));

  it('tells which keys have changed, and which are gone', () => {
    const hand = new HandRunner(policiesOf(temporalWindow({ windowLength: 10, keyBy, aggregate: countOf() })));
    for (const key of 'abc') hand.runner.push(event(key, 1));
    expect(changedKeys(hand)).toEqual(['a', 'b', 'c']);
    expect(changedKeys(hand)).toEqual([]);
    hand.runner.push(event('b', 2));
    expect(changedKeys(hand)).toEqual(['b']);
    hand.runner.push(event('c', 10));
    expect(changedKeys(hand)).toEqual(['c', 'no a', 'no b']);
  });

  it.each([
    ['delayLine', delayLine({ delay: 1000, since: 'eventTime' }), 1100],
    ['sortByTime', sortByTime(1000), 100],
    ['trailingWindow', trailingWindow({ span: 1000, aggregate: countOf() }), 100],
    ['recent', recent({ span: 1000, aggregate: countOf() }), 100],
  ])('of %s changes only at the times that an input touches', (_, operator, time) => {
    const hand = new HandRunner(policiesOf(operator));
    for (let i = 0; i < 100; i++) hand.runner.push(at(i));
    expect(changedKeys(hand)).toHaveLength(100);
    hand.runner.push(at(100));
    expect(changedKeys(hand)).toEqual([time]);
  });

  it('is not changed by what the runner does afterwards', () => {
    const anyType = fc.oneof(...Object.values(recipes()));
    forAll(fc.tuple(anyType, scripts()), ([recipe, steps]) => {
      const hand = new HandRunner(policiesOf(operatorOf(recipe)));
      const saves = steps.map((step) => {
        feedEvents(hand, step);
        const saved = hand.state.save();
        return [saved, JSON.stringify(saved)] as const;
      });
      for (const [saved, text] of saves) expectSame(JSON.stringify(saved), text);
    });
  });

  it('counts the time until it is restored as no silence', () => {
    const hand = new HandRunner(policiesOf(pipeline(delayLine(50), sessionWindow({ gap: 100, idleTimeout: 100 }))));
    hand.runner.push(at(0));
    hand.wait(80);
    const saved = throughJson(hand.state.save());
    hand.now = 1000;
    hand.restore(saved);
    hand.wait(69);
    expect(hand.log).toEqual([]);
    hand.wait(1);
    expect(hand.log).toMatchObject([[1070, { stamp: { endTime: 100 } }]]);
  });
});

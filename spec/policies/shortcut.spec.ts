import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import { countOf, increaseOf, quantileOf, temporalWindow } from '../../src/index.js';
import { planOf } from '../../src/operators/plan.js';
import { Shortcut } from '../../src/policies/watermark/shortcut.js';
import { brief, event, listOf } from '../support/events.js';
import { Trial } from '../support/machine.js';
import { between, expectSame, forAll, maybe } from '../support/property.js';
import { HandRunner, throughJson } from '../support/runner.js';
import { keyOf, scripts, type Item, type Step } from '../support/scripts.js';

const coversAsWritten = Shortcut.prototype.covers;
const idOf = ({ id }: Item) => id;
const AGGREGATES = {
  none: undefined,
  count: countOf(),
  'keeps values': quantileOf(idOf, 0.5),
  'order-dependent': listOf(),
  'looks back': increaseOf(idOf),
};

const options = fc
  .record({
    windowLength: between(5, 60),
    windowShift: maybe(between(5, 60)),
    maxOutOfOrder: fc.oneof(between(0, 70), fc.constant(2.5)),
    allowedLateness: maybe(between(1, 30)),
    emitEarly: maybe(between(0, 5)),
    emitEmpty: fc.boolean(),
    aggregate: fc.constantFrom(...Object.keys(AGGREGATES)),
  })
  .filter(({ aggregate, allowedLateness }) => aggregate !== 'looks back' || !allowedLateness);

/** What leaves, what is held after each step, and what has changed at each mark of the script. */
function run(given, steps: Step[]): unknown[] {
  const operator = temporalWindow({ ...given, aggregate: AGGREGATES[given.aggregate], keyBy: keyOf, watermark: 'key' });
  const hand = new HandRunner(() => planOf(operator)!.stages.map((stage) => stage.createPolicy()));
  for (const step of steps) {
    if ('event' in step) hand.runner.push(step.event);
    else if ('wait' in step) hand.wait(step.wait);
    else hand.log.push(throughJson(hand.state.saveChanges()));
    hand.log.push(hand.runner.stages[0]!.size);
  }
  hand.complete();
  return hand.log;
}

describe("the shortcut into a key's bucket", () => {
  afterEach(() => jest.restoreAllMocks());

  it('changes no output, size or saved state', () => {
    const add = jest.spyOn(Shortcut.prototype, 'add');
    const covers = jest.spyOn(Shortcut.prototype, 'covers');
    forAll(fc.tuple(options, scripts({ length: 80, stride: 3, disorder: 40 })), ([given, steps]) => {
      covers.mockReturnValue(false);
      const withoutShortcut = run(given, steps);
      covers.mockImplementation(coversAsWritten);
      expectSame(run(given, steps), withoutShortcut);
    });
    expect(add.mock.calls.length).toBeGreaterThan(100);
  });

  const hundreds = { windowLength: 100, keyBy: (key) => key, watermark: 'key', aggregate: countOf() } as const;

  it('takes no event that is past maxFuture', () => {
    const trial = new Trial((wiring) => temporalWindow({ ...wiring, ...hundreds, maxFuture: 10 }));
    trial.send(event('a', 1), event('a', 2), event('a', 50));
    expect(trial.drops).toEqual([[event('a', 50), 'future']]);
  });

  it("takes no event that ends a key's silence", () => {
    const trial = new Trial((wiring) => temporalWindow({ ...wiring, ...hundreds, idleTimeout: 200 }));
    trial.send(event('a', 1), event('a', 2)).pass(150);
    trial.send(event('a', 3)).pass(500);
    expect([trial.values.map(brief), trial.times]).toEqual([['a: 0..100 3'], [350]]);
  });

  const policy = { type: 'temporal', windowLength: 100, keyBy: '.', watermark: 'key', aggregate: { op: 'count' } };

  it('takes no event while a retired delay holds the watermarks back', () => {
    const policies = new BehaviorSubject<unknown>([{ type: 'delay', delay: 100 }, policy]);
    const trial = new Trial((wiring) => fromPolicy(policies, wiring));
    trial.send(event('b', 10)).pass(50).send(event('b', 350));
    policies.next(policy);
    trial.send(event('a', 610), event('a', 620)).pass(60);
    // The delay only holds 350 by now, so the key's next event takes its watermark there.
    expect(trial.send(event('a', 630), event('a', 50)).drops).toEqual([[event('a', 50), 'late']]);
  });

  it("leaves a key's watermark to the policy that follows in a change", () => {
    const policies = new BehaviorSubject<unknown>(policy);
    const trial = new Trial((wiring) => fromPolicy(policies, wiring));
    trial.send(event('a', 1), event('a', 2), event('a', 50));
    policies.next({ ...policy, windowLength: 10 });
    expect(trial.send(event('a', 35)).drops).toEqual([[event('a', 35), 'late']]);
  });
});

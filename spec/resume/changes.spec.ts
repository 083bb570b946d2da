import fc from 'fast-check';
import { NEVER } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import { planOf } from '../../src/operators/plan.js';
import { valueFromText, valueToText } from '../../src/resume/values.js';
import type { SavedRunner } from '../../src/runner/saved.js';
import { event } from '../support/events.js';
import { rounded } from '../support/policies.js';
import { between, expectSame, forAll } from '../support/property.js';
import { ChangeStore, HandRunner } from '../support/runner.js';
import { changingScripts, type ChangingScript } from './descriptions.js';

const throughText = <T>(value: T): T => valueFromText(valueToText(value, String)) as T;
const keysOf = ({ stages }: SavedRunner): string[] => stages[0]!.keys.map(({ key }) => JSON.stringify(key)).sort();

class LiveRunner extends HandRunner {
  constructor(first: unknown, drops: unknown[] = []) {
    const [stage] = planOf(fromPolicy(NEVER, { onDrop: (value, reason) => drops.push([value, reason]) }))!.stages;
    super(() => [stage!.createPolicy()]);
    this.adopt(first);
  }

  adopt(description: unknown): void {
    this.runner.signal(this.runner.stages[0]!, { kind: 'N', value: description });
  }
}

/** After each step, as `marks` says: 0 does nothing, 1 saves the changes, and 2 also goes on from the store. */
function play({ first, steps }: ChangingScript, marks: readonly number[]): unknown {
  const drops: unknown[] = [];
  const hand = new LiveRunner(first, drops);
  const store = new ChangeStore(throughText);
  for (const [index, step] of steps.entries()) {
    if ('wait' in step) hand.wait(step.wait);
    if ('event' in step) hand.runner.push(step.event);
    if ('description' in step) hand.adopt(step.description);
    if (hand.runner.ending) break;
    if (!marks[index]) continue;
    const saved = store.apply(throughText(hand.state.saveChanges()));
    expect(keysOf(saved)).toEqual(keysOf(hand.state.save()));
    if (marks[index] !== 2) continue;
    hand.restore(saved);
    // The store lives on, so the new runner must know which keys it has.
    store.apply(throughText(hand.state.saveChanges()));
  }
  hand.complete();
  return rounded([hand.log, drops]);
}

describe('the changes of live config, kept as a compacted topic would', () => {
  it('hold the keys of its stages and no others, and give the outputs of an unbroken run', () => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    const marks = fc.array(between(0, 2), { minLength: 40, maxLength: 40 });
    forAll(
      fc.tuple(changingScripts, marks),
      ([script, given]) => expectSame(play(script, given), play(script, [])),
      150,
    );
  });

  it('remove the keys of a stage that is replaced, and keep those of a delay until it has run out', () => {
    const hand = new LiveRunner([
      { type: 'counting', size: 2, keyBy: '.' },
      { type: 'delay', delay: 50 },
    ]);
    const store = new ChangeStore(throughText);
    const stored = (): string[] => keysOf(store.apply(hand.state.saveChanges()));
    for (const key of 'aab') hand.runner.push(event(key, 1));
    expect(stored()).toEqual(['[0,"b"]', '[1,50]']);
    hand.adopt({ type: 'counting', size: 9, keyBy: '.' });
    hand.runner.push(event('c', 2));
    expect(stored()).toEqual(['[1,50]', '[2,"c"]']);
    hand.wait(50);
    expect(stored()).toEqual(['[2,"c"]']);
  });
});

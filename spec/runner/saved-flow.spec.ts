// Saving the operators whose state depends on a stream beside the source. The others are in saved.spec.ts.
import fc from 'fast-check';
import { NEVER } from 'rxjs';
import { pauseWhile } from '../../src/index.js';
import { planOf } from '../../src/operators/plan.js';
import { checkOptions } from '../../src/options/check.js';
import { BatchMapPolicy } from '../../src/policies/batch-map/batch-map.js';
import { batchMapSpec } from '../../src/policies/batch-map/options.js';
import { between, expectSame, forAll, maybe, upTo } from '../support/property.js';
import { ChangeStore, HandRunner, throughJson } from '../support/runner.js';

const push = (hand: HandRunner, values: string): void => [...values].forEach((value) => hand.runner.push(value));
const signal = ({ runner }: HandRunner, value: unknown): void => runner.signal(runner.stages[0]!, value);
const restart = (hand: HandRunner): void => hand.restore(throughJson(hand.state.save()));

describe('pauseWhile, saved while paused and restored,', () => {
  function restored(options: object = {}): HandRunner {
    const [stage] = planOf(pauseWhile({ paused: NEVER, ...options }))!.stages;
    const hand = new HandRunner(() => [stage!.createPolicy()]);
    signal(hand, true);
    push(hand, 'ab');
    hand.wait(5);
    push(hand, 'c');
    hand.restore(new ChangeStore().apply(throughJson(hand.state.saveChanges())));
    return hand;
  }
  const outputsOf = (hand: HandRunner): string => hand.log.map((entry) => (entry as unknown[]).join(':')).join(' ');

  it('goes on holding its values if the signals say so again', () => {
    const hand = restored();
    signal(hand, true);
    push(hand, 'd');
    hand.wait(10);
    signal(hand, false);
    expect(outputsOf(hand)).toBe('15:a 15:b 15:c 15:d');
  });

  it('stays paused if the signals say nothing', () => {
    const hand = restored();
    push(hand, 'd');
    hand.wait(10);
    expect(outputsOf(hand)).toBe('');
    signal(hand, false);
    expect(outputsOf(hand)).toBe('15:a 15:b 15:c 15:d');
  });

  it('counts them toward capacity', () => {
    const hand = restored({ capacity: 3, overflow: 'dropOldest' });
    signal(hand, true);
    push(hand, 'd');
    expect(outputsOf(hand)).toBe('5:a:overflow');
  });
});

/** A `batchMap` whose sends are ended by hand. Its limits may be changed before it is restored. */
class Sending extends HandRunner {
  readonly sent: string[];

  constructor(limits: object) {
    const sent: string[] = [];
    const send = (values: unknown[]): void => void sent.push(`${values.join('')}@${this.now}`);
    super(() => [new BatchMapPolicy(checkOptions(batchMapSpec, [{ send, ...limits }]), { send, replies: NEVER })]);
    this.sent = sent;
  }

  finishSend(): void {
    signal(this, { kind: 'C' });
  }
}

describe('batchMap, saved and restored,', () => {
  it('sends the batch that was in flight again at once, and the rest in their time', () => {
    const hand = new Sending({ size: 2, maxWait: 100 });
    push(hand, 'abc');
    hand.wait(5);
    restart(hand);
    hand.wait(1);
    hand.finishSend();
    hand.wait(200);
    expect(hand.sent).toEqual(['ab@0', 'ab@5', 'c@100']);
  });

  it('does so after a second restart that comes before it could', () => {
    const hand = new Sending({ maxWait: 100 });
    push(hand, 'a');
    hand.wait(100);
    restart(hand);
    restart(hand);
    hand.wait(0);
    expect(hand.sent).toEqual(['a@100', 'a@100']);
  });

  it('does not send again a batch that was done', () => {
    const hand = new Sending({ size: 2, maxWait: 100 });
    push(hand, 'abc');
    hand.finishSend();
    restart(hand);
    hand.wait(200);
    expect(hand.sent).toEqual(['ab@0', 'c@100']);
  });

  it('remembers what flushOn has asked for', () => {
    const hand = new Sending({ size: 2, maxWait: 100 });
    push(hand, 'abc');
    hand.runner.flushNow(hand.runner.stages[0]!);
    restart(hand);
    hand.wait(1);
    hand.finishSend();
    expect(hand.sent).toEqual(['ab@0', 'ab@0', 'c@1']);
  });

  it.each([
    [{ size: 2 }, ['12@0', '34@1']],
    [{ size: 9 }, ['1234@0']],
    [{ weightOf: Number, maxWeight: 4 }, ['12@0', '3@1', '4@2']],
  ])('cuts its batches by the new limits %p', (newLimits, sent) => {
    const limits = { size: 3, maxWait: 100 };
    const hand = new Sending(limits);
    push(hand, '1234');
    Object.assign(limits, newLimits);
    restart(hand);
    for (let i = 0; i < 3; i++) {
      hand.wait(1);
      hand.finishSend();
    }
    expect(hand.sent).toEqual(['123@0', ...sent]);
  });

  it.each([10, 300])('waits by a new maxWait of %d, from when the value arrived', (maxWait) => {
    const limits = { maxWait: 100 };
    const hand = new Sending(limits);
    push(hand, 'a');
    hand.wait(5);
    limits.maxWait = maxWait;
    restart(hand);
    hand.wait(1000);
    expect(hand.sent).toEqual([`a@${maxWait}`]);
  });

  it('gets every value through in order, and once in a send that is done, wherever it is cut', () => {
    const limits = fc.record({ size: maybe(between(1, 4)), maxWait: between(0, 9) });
    const steps = upTo(40, fc.constantFrom('push', 'push', 'push', 'wait', 'finish', 'flush', 'cut'));
    forAll(fc.tuple(limits, steps), ([given, script]) => {
      const hand = new Sending(given);
      let store = new ChangeStore();
      let [pushed, done, settledSends] = ['', '', 0];
      const finish = (): void => {
        if (hand.sent.length === settledSends) return;
        done += hand.sent.at(-1)!.split('@')[0];
        settledSends = hand.sent.length;
        hand.finishSend();
      };
      for (const step of script) {
        if (step === 'push') {
          pushed += String.fromCharCode(65 + pushed.length);
          push(hand, pushed.at(-1)!);
        }
        if (step === 'wait') hand.wait(4);
        if (step === 'finish') finish();
        if (step === 'flush') hand.runner.flushNow(hand.runner.stages[0]!);
        const saved = store.apply(throughJson(hand.state.saveChanges()));
        if (step !== 'cut') continue;
        settledSends = hand.sent.length;
        hand.restore(saved);
        store = new ChangeStore();
      }
      for (let i = 0; i <= pushed.length; i++) {
        hand.wait(10);
        finish();
      }
      expectSame(done, pushed);
    });
  });
});

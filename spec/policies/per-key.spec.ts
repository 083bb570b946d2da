import fc from 'fast-check';
import { BehaviorSubject, Subject, tap } from 'rxjs';
import { describePolicy, fromPolicy, parsePolicy } from '../../src/config/index.js';
import {
  applyPolicy,
  asOfJoin,
  countOf,
  delayLine,
  intervalJoin,
  multiTemporalWindow,
  pipeline,
  sessionWindow,
  sortByTime,
  sumOf,
  temporalPolicy,
  temporalWindow,
} from '../../src/index.js';
import { planOf } from '../../src/operators/plan.js';
import { KeyMap } from '../../src/policies/keys/key-map.js';
import { brief, event, through } from '../support/events.js';
import { Machine, Trial } from '../support/machine.js';
import { operatorOf, recipes } from '../support/policies.js';
import { between, expectSame, forAll, maybe } from '../support/property.js';
import { HandRunner, throughJson } from '../support/runner.js';
import { keyOf, play, scripts, type Step } from '../support/scripts.js';

const itself = (value) => value;
const from = (text: string) => text.split(' ').map((one) => event(one[0], Number(one.slice(1))));
const tens = { windowLength: 10, keyBy: itself, watermark: 'key', aggregate: countOf() } as const;
const live = (more = {}) => new Trial((wiring) => temporalWindow({ ...wiring, ...tens, ...more }));
const timeline = ({ values, times }) => values.map((window, index) => `${brief(window)} at ${times[index]}`);

describe("watermark: 'key'", () => {
  it("judges each event by its own key's time", () => {
    const trial = live().send(...from('a1000 b1 b11 a1001 b2'));
    expect(trial.values.map(brief)).toEqual(['b: 0..10 1']);
    expect(trial.drops).toEqual([[event('b', 2), 'late']]);
    expect(trial.complete().values.slice(1).map(brief)).toEqual(['b: 10..20 1 partial', 'a: 1000..1010 2 partial']);
  });

  it("counts each key's silence by itself, on one timer", () => {
    const trial = live({ idleTimeout: 20 });
    trial.send(...from('a1 b501')).pass(15);
    trial.send(...from('b502')).pass(100);
    expect(timeline(trial)).toEqual(['a: 0..10 1 at 20', 'b: 500..510 2 at 35']);
    expect([trial.machine.mostTimers, trial.machine.timers]).toEqual([1, 0]);
  });

  it('counts the time that a subscriber takes over one key as no silence of another', () => {
    const trial = new Trial((wiring) => (source) => {
      const slow = tap(() => wiring.scheduler.block(500));
      return source.pipe(temporalWindow({ ...wiring, ...tens, idleTimeout: 20 }), slow);
    });
    expect(trial.send(...from('a1 b1 b11 a2')).drops).toEqual([]);
  });

  it('closes a key that has been silent for forgetAfter, and then takes it as new', () => {
    const trial = live({ forgetAfter: 100 });
    trial.send(...from('a51')).pass(100);
    expect([timeline(trial), trial.machine.timers]).toEqual([['a: 50..60 1 at 100'], 0]);
    expect(trial.send(...from('a1')).drops).toEqual([]);
  });

  it('remembers a key from idleTimeout until forgetAfter, also when the timer is late', () => {
    const isLateAfter = (silence) =>
      live({ idleTimeout: 10, forgetAfter: 100 })
        .send(...from('a51'))
        .block(silence)
        .send(...from('a1')).drops.length > 0;
    expect([99, 101].map(isLateAfter)).toEqual([true, false]);
  });

  it('counts a key that holds nothing toward capacity', () => {
    const endOf = (more) => {
      const trial = live({ idleTimeout: 10, capacity: 2, ...more });
      for (const key of 'abc') trial.send(event(key, 1)).pass(100);
      return trial.complete().end;
    };
    expect(endOf({})).toMatch(/over its capacity of 2.*forgetAfter/);
    expect(endOf({ forgetAfter: 50 })).toBe('complete');
  });

  it('gives the advice of the window first, and names forgetAfter once', () => {
    const trial = live({ aggregate: undefined, emitEmpty: true, capacity: 3 }).send(...from('a1 a2 a3 a4'));
    expect(trial.end).toContain(
      'Raise capacity, or add an aggregate so that no events are kept, or let silent keys go sooner with forgetAfter: each',
    );
  });

  it('remembers no key whose only event was refused', () => {
    const trial = live({ maxFuture: 10, capacity: 1 }).send(...from('a1000 b1000 c1'));
    expect([trial.drops.length, trial.end]).toEqual([2, undefined]);
  });

  it("starts the windows of a key that comes later at the subscription's 'now'", () => {
    const trial = new Trial((wiring) => temporalWindow({ ...wiring, ...tens, windowStart: 'now' }), new Machine(3));
    expect(trial.pass(21).send(event('a', 24)).complete().values.map(brief)).toEqual(['a: 23..33 1 partial']);
  });

  it('works in a policy that is handed to applyPolicy', () => {
    const trial = new Trial((wiring) => applyPolicy(() => temporalPolicy({ ...wiring, ...tens, idleTimeout: 20 })));
    trial.send(...from('a1')).pass(50);
    trial.send(...from('b1')).pass(50);
    expect(timeline(trial)).toEqual(['a: 0..10 1 at 20', 'b: 0..10 1 at 70']);
  });

  it('is refused without keyBy, and on a sort', () => {
    expect(() => sessionWindow({ gap: 5, watermark: 'key' })).toThrow(/watermark "key" needs keyBy/);
    expect(() => sortByTime({ watermark: 'key' })).toThrow(/a sort .* has no watermark "key"/);
    expect(() => parsePolicy({ type: 'session', gap: 5, watermark: 'key' })).toThrow(/needs keyBy/);
  });

  it('has its fields in a description', () => {
    const options = { gap: 5000, maxLength: 60_000, emitEarly: 0, forgetAfter: 3_600_000 };
    expect(describePolicy(sessionWindow(options))).toEqual({
      type: 'session',
      gap: '5s',
      maxLength: '1m',
      emitEarly: '0s',
      forgetAfter: '1h',
    });
  });
});

describe("with several inputs, watermark: 'key'", () => {
  function feed(create, steps: string) {
    const inputs = { L: new Subject(), R: new Subject() };
    const seen: unknown[] = [];
    const drops: unknown[] = [];
    const options = { keyBy: itself, watermark: 'key', onDrop: ({ content }, reason) => drops.push([content, reason]) };
    create(inputs.L, inputs.R, options).subscribe({ next: (output) => seen.push(output), error() {} });
    for (const [side, key, ...time] of steps.split(' ')) {
      if (key === '|') inputs[side].complete();
      else if (key === '#') inputs[side].error(new Error('lost'));
      else inputs[side].next(event(key, Number(time.join(''))));
    }
    return { seen, drops };
  }
  const windows = (left, right, options) => multiTemporalWindow([left, right], { ...options, windowLength: 10 });

  it('waits for the slowest input of each key', () => {
    const { seen, drops } = feed(windows, 'La100 Ra100 La120 Lb1 Rb1 Lb11 Rb11');
    expect([seen.map(({ key }) => key), drops]).toEqual([['b'], []]);
  });

  it('tells a key that comes later that an input has completed', () => {
    expect(feed(windows, 'R| La1 La11').seen).toHaveLength(1);
  });

  it('joins the events of a key whose clock is slow', () => {
    const { seen } = feed(asOfJoin, 'Ra100 La101 Ra200 La200 Rb1 Lb2 L| R|');
    expect(seen.map(({ content }) => content.right.stamp.startTime)).toEqual([100, 1, 200]);
  });

  it('drops what is undecided when an input fails', () => {
    const unmatched = (left, right, options) => intervalJoin(left, right, { ...options, after: 5, unmatched: true });
    expect(feed(unmatched, 'La1 R#')).toEqual({ seen: [], drops: [['a', 'error']] });
  });
});

describe("'previous' behind 'key'", () => {
  const byWindow = (_, window) => window.key;
  const thirties = { windowLength: 30, watermark: 'previous', keyBy: byWindow, aggregate: sumOf(itself) } as const;

  it("follows each key's own", () => {
    const rollUp = pipeline(temporalWindow(tens), temporalWindow({ ...thirties, atComplete: 'discard' }));
    expect(through(from('a1000 b1 b25 a1001 b30'), rollUp).map(brief)).toEqual(['b: 0..30 2']);
  });

  it('waits for what a delay holds of that key, and only of that', () => {
    const trial = new Trial((wiring) =>
      pipeline(
        temporalWindow({ ...wiring, ...tens }),
        delayLine(({ key }) => (key === 'b' ? 100 : 5)),
        temporalWindow({ ...wiring, ...thirties }),
      ),
    );
    trial.send(...from('b1 b30 a901 a930')).pass(200);
    expect([timeline(trial), trial.drops]).toEqual([['a: 900..930 1 at 5', 'b: 0..30 1 at 100'], []]);
  });

  it('keeps a silent key until its last window has closed, and then both stages forget it', () => {
    const trial = new Trial((wiring) =>
      pipeline(
        temporalWindow({ ...wiring, ...tens, forgetAfter: 12 }),
        delayLine(3),
        temporalWindow({ ...thirties, capacity: 1 }),
      ),
    );
    trial.send(...from('a1')).pass(100);
    trial.send(...from('b1')).pass(100);
    expect([timeline(trial), trial.machine.timers]).toEqual([['a: 0..30 1 at 29', 'b: 0..30 1 at 129'], 0]);
  });

  it("waits for a policy of the user's to be empty, with work that follows the keys and not their events", () => {
    function lookUpsAfter(events: number): number {
      const held: unknown[] = [];
      const signals = new Subject<void>();
      const letOut = (host) => held.splice(0).forEach((window) => host.emit(window));
      const gate = applyPolicy(() => ({
        signals,
        push: (window) => void held.push(window),
        size: () => held.length,
        signal: (_, host) => letOut(host),
        flush: letOut,
      }));
      const trial = new Trial(() => pipeline(temporalWindow(tens), gate, temporalWindow(thirties)));
      trial.send(...from('a1'), ...Array(events).fill(event('a', 30)));
      expect(trial.values).toEqual([]);
      const lookUp = jest.spyOn(KeyMap.prototype, 'get').mockClear();
      signals.next();
      expect(trial.values.map(brief)).toEqual(['a: 0..30 1']);
      return lookUp.mock.calls.length;
    }
    expect(lookUpsAfter(500)).toBe(lookUpsAfter(5));
  });

  it('needs keyBy to give that key', () => {
    const behind = (keyBy) => pipeline(temporalWindow(tens), temporalWindow({ ...thirties, keyBy }));
    expect(() => behind(undefined)).toThrow(/needs a window with keyBy/);
    expect(() =>
      through(
        from('a1'),
        behind(() => 'other'),
      ),
    ).toThrow(/must give the key of the window before, which is "a"; got "other"/);
    const first = { type: 'temporal', windowLength: 10, keyBy: 'device', watermark: 'key' };
    expect(() => parsePolicy([first, { ...first, keyBy: 'site', watermark: 'previous' }])).toThrow(/keyBy "device"/);
  });

  it.each([['.'], [['.', '.']]])('works in a policy file, with the keyBy %j', (keyBy) => {
    const policy = fromPolicy([
      { type: 'temporal', windowLength: 10, keyBy, watermark: 'key', aggregate: { op: 'count' } },
      { type: 'filter', where: { field: '.', ne: 'c' } },
      { type: 'temporal', windowLength: 30, keyBy, watermark: 'previous', aggregate: { op: 'sum', field: '.' } },
    ]);
    const closed = through(from('a1000 b1 b25 b30'), policy).filter(({ partial }) => !partial);
    expect(closed.map(({ stamp, content }) => [stamp.startTime, content])).toEqual([[0, 2]]);
  });
});

describe('a change of policy', () => {
  const policy = { type: 'temporal', windowLength: 10, keyBy: '.', watermark: 'key', aggregate: { op: 'count' } };

  it("carries each key's watermark over", () => {
    const policies = new BehaviorSubject<unknown>(policy);
    const trial = new Trial((wiring) => fromPolicy(policies, wiring)).send(...from('a1005 b25'));
    policies.next({ ...policy, windowLength: 20 });
    trial.send(...from('b5 b26 b45 b60 c1 c20'));
    expect(trial.drops).toEqual([[event('b', 5), 'late']]);
    expect(trial.values.slice(2).map(brief)).toEqual(['b: 20..40 1 partial', 'b: 40..60 1', 'c: 0..20 1']);
  });

  const shared = { ...policy, watermark: 'events' };
  /** The events that are late, where each step is a description or some events. */
  function lateIn(first: object, ...steps: (object | string)[]): string {
    const policies = new BehaviorSubject<unknown>(first);
    const trial = new Trial((wiring) => fromPolicy(policies, wiring));
    for (const step of steps) {
      if (typeof step === 'string') trial.send(...from(step));
      else policies.next(step);
    }
    return trial.drops.map(([{ content, stamp }]) => content + stamp.startTime).join(' ');
  }

  it('to it starts every key from the shared watermark, a new one too', () => {
    expect(lateIn(shared, 'a1 a2 a25', policy, 'a3 b19 a90 b20 c21')).toBe('a3 b19');
  });

  it('keeps that start through a further change', () => {
    expect(lateIn(shared, 'a25', policy, 'b90', { ...policy, capacity: 99 }, 'c19 c20 b89')).toBe('c19 b89');
    expect(lateIn(shared, 'a25', policy, shared, 'a3 a20')).toBe('a3');
  });

  it('keeps that start in the saved state', () => {
    const hand = new HandRunner(() => planOf(temporalWindow(tens))!.stages.map((stage) => stage.createPolicy()));
    const predecessor = { value: 25, byEvents: 25, silentSince: Infinity };
    hand.runner.stages[0]!.policy.eventTime!.takeOver({ predecessor, latestGone: 25 });
    hand.restore(throughJson(hand.state.save()));
    for (const each of from('a19 a20 a30')) hand.runner.push(each);
    expect(hand.log).toMatchObject([
      [0, { stamp: { startTime: 19 } }, 'late'],
      [0, { stamp: { startTime: 20 }, content: 1, partial: true }],
    ]);
  });

  it('from it goes on from the key that is furthest ahead', () => {
    expect(lateIn(policy, 'b0 a11 a12 a25', shared, 'a13 b19 b20')).toBe('a13 b19');
  });

  it('makes nothing late that a retired delay still holds', () => {
    const policies = new BehaviorSubject<unknown>([{ type: 'delay', delay: 100 }, policy]);
    const trial = new Trial((wiring) => fromPolicy(policies, wiring)).send(...from('a1'));
    policies.next(policy);
    trial.send(...from('a25')).pass(100);
    expect([timeline(trial), trial.drops]).toEqual([['a: 0..10 1 at 100'], []]);
  });
});

describe('each key gets what it would get alone', () => {
  const timing = fc.record({ maxOutOfOrder: between(0, 25), idleTimeout: maybe(between(1, 10)) });

  function expectAsAlone(steps: Step[], create: (watermark: string, wiring: object) => never): void {
    const together = play(steps, {}, (wiring) => create('key', wiring));
    for (const key of 'abc') {
      const own = steps.map((step) => ('event' in step && step.event.content.key !== key ? { wait: 0 } : step));
      const alone = play(own, {}, (wiring) => create('events', wiring));
      expectSame(
        together.outputs.filter(({ value }) => value.key === key),
        alone.outputs,
      );
    }
  }

  it('from a window', () => {
    const { temporal, session, trailing } = recipes(timing);
    forAll(fc.tuple(fc.oneof(temporal, session, trailing), scripts()), ([recipe, steps]) => {
      const fixed = { keyBy: keyOf, emitEarly: undefined, forgetAfter: undefined };
      const more = recipe[0] === 'trailingWindow' ? { keyBy: keyOf } : fixed;
      expectAsAlone(steps, (watermark, wiring) => operatorOf(recipe, { ...wiring, ...more, watermark }));
    });
  });

  it("from a pipeline with 'previous'", () => {
    const lengths = fc.record({ first: between(1, 9), delay: between(0, 9), second: between(1, 30) });
    forAll(fc.tuple(timing, lengths, fc.boolean(), scripts()), ([given, { first, delay, second }, isSession, steps]) =>
      expectAsAlone(steps, (watermark, wiring) => {
        const leader = { ...wiring, ...given, watermark, keyBy: keyOf, aggregate: countOf(), onDrop() {} };
        const follower = { watermark: 'previous', keyBy: (_, window) => window.key, aggregate: sumOf(itself) };
        return pipeline(
          isSession
            ? sessionWindow({ ...leader, gap: first, maxLength: 20 })
            : temporalWindow({ ...leader, windowLength: first }),
          delayLine({ delay, atComplete: 'flush' }),
          temporalWindow({ ...follower, windowLength: second }),
        );
      }),
    );
  });
});

import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import {
  allOf,
  calendarWindow,
  countingWindow,
  countOf,
  increaseOf,
  multiTemporalWindow,
  selectNext,
  sessionWindow,
  temporalWindow,
  timeWeightedMeanOf,
} from '../../src/index.js';
import { brief, event, through } from '../support/events.js';
import { Trial } from '../support/machine.js';
import { rounded } from '../support/policies.js';
import { between, expectSame, forAll, maybe } from '../support/property.js';
import { increase, keyedWindows, timeWeightedMean } from '../support/references/keyed-time.js';
import { eventsOf, idsOf, keyOf, scripts } from '../support/scripts.js';

const itself = (value) => value;
const keyed = { windowLength: 10, keyBy: itself, emitEmpty: true, aggregate: countOf() };
const from = (text: string) => text.split(' ').map((one) => event(one[0], Number(one.slice(1))));
const readings = (...pairs: [time: number, value: number | null][]) => pairs.map(([time, value]) => event(value, time));

describe('empty windows per key', () => {
  it("run from the key's first event up to the watermark, in order of end", () => {
    expect(through(from('a5 b15 c35'), temporalWindow(keyed)).map(brief)).toEqual([
      'a: 0..10 1',
      'b: 10..20 1',
      'a: 10..20 0',
      'b: 20..30 0',
      'a: 20..30 0',
      'c: 30..40 1 partial',
    ]);
  });

  it('stop once a window starts forgetAfter after the latest event', () => {
    const counts = (forgetAfter) =>
      through(from('a5 b100'), temporalWindow({ ...keyed, forgetAfter })).filter(({ key }) => key === 'a').length;
    expect([5, 6, 25, 26].map(counts)).toEqual([1, 2, 3, 4]);
  });

  it('are revised by a late event, also after the key has stopped ticking', () => {
    const windows = through(from('a5 b45 a15'), temporalWindow({ ...keyed, forgetAfter: 10, allowedLateness: 50 }));
    expect(windows.map(brief)).toEqual([
      'a: 0..10 1',
      'a: 10..20 0',
      'a: 10..20 1 r1',
      'a: 20..30 0',
      'b: 40..50 1 partial',
    ]);
  });

  it('tick by the clock, and the timer stops when all keys are forgotten', () => {
    const trial = new Trial((wiring) => temporalWindow({ ...wiring, ...keyed, watermark: 'clock', forgetAfter: 20 }));
    trial.send(...from('a5')).pass(100);
    expect(trial.values.map(brief)).toEqual(['a: 0..10 1', 'a: 10..20 0', 'a: 20..30 0']);
    expect(trial.machine.timers).toBe(0);
  });

  it('go on after the clock is set back', () => {
    const trial = new Trial((wiring) => temporalWindow({ ...wiring, ...keyed, windowLength: 100, watermark: 'clock' }));
    trial.send(...from('a5')).pass(150);
    trial.jump(-10_000).pass(250);
    expect(trial.values.map(brief)).toEqual(['a: 0..100 1', 'a: -9800..-9700 0', 'a: -9700..-9600 0']);
  });

  it('go on after a change of policy that keeps keyBy', () => {
    const policy = { type: 'temporal', windowLength: 10, keyBy: '.', emitEmpty: true, aggregate: { op: 'count' } };
    const policies = new BehaviorSubject<unknown>(policy);
    const trial = new Trial((wiring) => fromPolicy(policies, wiring)).send(...from('a5 b10'));
    policies.next({ ...policy, windowLength: 20 });
    trial.send(...from('b40'));
    expect(trial.values.filter(({ key }) => key === 'a').map(brief)).toEqual([
      'a: 0..10 1',
      'a: 0..20 0 partial',
      'a: 20..40 0',
    ]);
  });
});

describe('a key that is only remembered', () => {
  const comeAndGo = Array.from({ length: 20 }, (_, i) => event(i, i * 10));

  it.each([
    ['its empty windows', keyed],
    ['its last value', { windowLength: 10, keyBy: itself, aggregate: increaseOf(itself) }],
  ])('for %s counts toward capacity, until forgetAfter', (_, options) => {
    expect(() => through(comeAndGo, temporalWindow({ ...options, capacity: 5 }))).toThrow(/capacity.*forgetAfter/);
    const windows = through(comeAndGo, temporalWindow({ ...options, capacity: 5, forgetAfter: 20 }));
    expect(new Set(windows.map(({ key }) => key)).size).toBe(20);
  });

  it('is named in the advice of multiTemporalWindow, which takes no aggregate', () => {
    const run = (emitEmpty) => () =>
      through(comeAndGo, (source) =>
        multiTemporalWindow([source], { windowLength: emitEmpty ? 10 : 1000, keyBy: itself, emitEmpty, capacity: 5 }),
      );
    expect(run(true)).toThrow(/capacity, or use shorter windows, or let silent keys go sooner with forgetAfter\.$/);
    expect(run(false)).toThrow(/capacity, or use shorter windows\.$/);
  });
});

describe('an aggregate that looks back', () => {
  const rise = (input, more = {}) =>
    through(input, temporalWindow({ windowLength: 10, aggregate: increaseOf(itself), onDrop() {}, ...more })).map(
      ({ content }) => content,
    );

  it.each([
    ['in a window', { windowLength: 10 }, 30],
    ['between two windows', { windowLength: 5, windowShift: 10 }, 37],
  ])("doesn't get a forgotten value back from an event with none %s, early or not", (_, grid, time) => {
    const lastTwo = (forgetAfter) =>
      through(
        readings([0, 1], [time, null], [42, 10]),
        temporalWindow({ ...grid, forgetAfter, maxOutOfOrder: 100, emitEarly: 0, aggregate: increaseOf(itself) }),
      )
        .filter(({ stamp }) => stamp.startTime === 40)
        .map(({ content }) => content);
    expect(lastTwo(30)).toEqual([0, 0]);
    expect(lastTwo(31)).toEqual([9, 9]);
  });

  it('finds the last value across windows that have none', () => {
    expect(rise(readings([1, 100], [11, null], [45, 130]))).toEqual([0, 0, 30]);
  });

  it('finds one between windows, and one before windowStart', () => {
    expect(rise(readings([1, 100], [15, 110], [21, 111]), { windowShift: 20 })).toEqual([0, 1]);
    expect(rise(readings([1, 100], [21, 111]), { windowStart: 20 })).toEqual([11]);
  });

  it('never finds one that was dropped', () => {
    expect(rise(readings([1, 100], [11, 110], [9, 105]))).toEqual([0, 10]);
  });

  it('finds none that is forgetAfter old when the window starts', () => {
    expect([19, 20].map((forgetAfter) => rise(readings([1, 100], [25, 130]), { forgetAfter }))).toEqual([
      [0, 0],
      [0, 30],
    ]);
  });

  it('holds the last value to the end of an early window', () => {
    const options = { windowLength: 10, maxOutOfOrder: 20, emitEarly: 0, aggregate: timeWeightedMeanOf(itself) };
    const early = through(readings([0, 10], [15, 20]), temporalWindow(options)).filter((window) => window.early);
    expect(early.map(({ content }) => content)).toEqual([10, 15]);
  });

  it('works in calendar windows', () => {
    const days = calendarWindow({ unit: 'day', aggregate: increaseOf(itself) });
    expect(through(readings([0, 5], [86_400_000 * 3, 12]), days).map(({ content }) => content)).toEqual([0, 7]);
  });

  it.each([
    () => sessionWindow({ gap: 5, aggregate: increaseOf(itself) }),
    () => countingWindow({ size: 5, aggregate: allOf({ mean: timeWeightedMeanOf(itself) }) }),
    () => selectNext({ aggregate: increaseOf(itself) }),
  ])('is refused by a window without a grid', (create) => {
    expect(create).toThrow(/Use temporalWindow or calendarWindow/);
  });

  it('is refused with allowedLateness', () => {
    expect(() => temporalWindow({ windowLength: 5, allowedLateness: 1, aggregate: increaseOf(itself) })).toThrow(
      /allowedLateness can't be used.*Use maxOutOfOrder/,
    );
  });
});

describe('against a naive model', () => {
  const cases = fc.tuple(
    scripts().map(eventsOf),
    fc.record({
      windowLength: between(1, 20),
      windowShift: between(1, 20),
      maxOutOfOrder: fc.constant(30),
      forgetAfter: maybe(between(1, 40)),
      emitEmpty: fc.boolean(),
    }),
  );
  const valueOf = ({ id }) => (id * 7) % 11;

  function expectModel(aggregate, read, model): void {
    forAll(cases, ([events, options]) => {
      const windows = through(events, temporalWindow({ ...options, keyBy: keyOf, aggregate }));
      const ends = windows.map(({ stamp }) => stamp.endTime);
      expectSame(
        ends,
        [...ends].sort((a, b) => a - b),
      );
      const byKey = windows.sort((a, b) => a.key.localeCompare(b.key));
      expectSame(
        rounded(byKey.map(({ key, stamp, content }) => [key, stamp.startTime, read(content)])),
        rounded(keyedWindows(events, options).map((window) => [window.key, window.start, model(window)])),
      );
    });
  }

  it('the windows are those that hold an event, or that one reaches', () => {
    expectModel(undefined, idsOf, ({ events }) => idsOf(events));
  });

  it('increaseOf and timeWeightedMeanOf look back', () => {
    const aggregate = allOf({ rise: increaseOf(valueOf), n: countOf(), mean: timeWeightedMeanOf(valueOf) });
    expectModel(aggregate, itself, (window) => ({
      rise: increase(window, valueOf),
      n: window.events.length,
      mean: timeWeightedMean(window, valueOf),
    }));
  });

  it("a window's revisions count up from 0, whatever comes late", () => {
    forAll(fc.tuple(cases, between(1, 60)), ([[events, options], allowedLateness]) => {
      const late = { ...options, maxOutOfOrder: 0, emitEmpty: true, allowedLateness, keyBy: keyOf, onDrop() {} };
      const seen = new Map<string, number>();
      for (const { key, stamp, revision } of through(events, temporalWindow(late))) {
        const name = `${key} ${stamp.endTime}`;
        expectSame(revision, seen.get(name) ?? 0);
        seen.set(name, revision + 1);
      }
    });
  });
});

describe('the value that is looked back to, in a change of policy', () => {
  const rise = { op: 'increase', field: 'v' };
  const policy = { type: 'temporal', windowLength: 10, keyBy: 'k', aggregate: rise };
  const changed = (stage) => ({ ...stage, capacity: 99 });

  /** The windows after the change. A reading is `time=value`. */
  function after(first: object, before: string, second: object, then: string): string[] {
    const eventsIn = (text: string) =>
      text.split(' ').map((one) => event({ k: 'a', v: Number(one.split('=')[1]) }, parseInt(one)));
    const policies = new BehaviorSubject<unknown>(first);
    const trial = new Trial((wiring) => fromPolicy(policies, wiring)).send(...eventsIn(before));
    policies.next(second);
    const flushed = trial.values.length;
    trial.send(...eventsIn(then));
    return trial.values.slice(flushed).map((window) => brief(window).replace('a: ', ''));
  }

  it.each([
    ['a shared watermark', {}, {}],
    ['no keyBy', { keyBy: undefined }, { keyBy: undefined }],
    ["each key's own watermark", { watermark: 'key' }, { watermark: 'key' }],
    ["a change to each key's own", {}, { watermark: 'key' }],
    ['a change from it', { watermark: 'key' }, {}],
    ['forgetAfter', { forgetAfter: 3 }, { forgetAfter: 3 }],
  ])('carries over, with %s', (_, first, second) => {
    const windows = after({ ...policy, ...first }, '8=110', changed({ ...policy, ...second }), '12=150 25=170');
    expect(windows).toEqual(['10..20 40']);
  });

  it('carries over twice, with no event between', () => {
    const policies = new BehaviorSubject<unknown>(policy);
    const trial = new Trial((wiring) => fromPolicy(policies, wiring)).send(event({ k: 'a', v: 110 }, 8));
    policies.next(changed(policy));
    policies.next(policy);
    trial.send(event({ k: 'a', v: 150 }, 12), event({ k: 'a', v: 170 }, 25));
    expect(brief(trial.values.at(-1))).toBe('a: 10..20 40');
  });

  it('holds in empty windows', () => {
    const mean = { ...policy, emitEmpty: true, aggregate: { op: 'timeWeightedMean', field: 'v' } };
    expect(after(mean, '1=100', changed(mean), '25=0')).toEqual(['0..10 100 partial', '10..20 100']);
  });

  it('is one that a sort before the window still held', () => {
    const sort = { type: 'sort', maxOutOfOrder: 5 };
    expect(after([sort, policy], '1=100 8=110', [sort, changed(policy)], '12=150 25=170 30=170')).toEqual([
      '10..20 40',
    ]);
  });

  it('is never a later one', () => {
    const waiting = { ...policy, maxOutOfOrder: 50 };
    expect(after(waiting, '8=110 35=200', changed(waiting), '5=100 12=150 45=210 100=300')).toEqual([
      '0..10 0 partial',
      '10..20 40 partial',
      '40..50 10',
    ]);
  });

  it.each([
    ['another aggregate', { aggregate: { rise } }, '10..20 {"rise":0}'],
    ['other keys', { keyBy: ['k'] }, '10..20 0'],
    ['a forgetAfter that has passed', { forgetAfter: 2 }, '10..20 0'],
  ])('is none for %s', (_, second, expected) => {
    const first = { ...policy, forgetAfter: 50 };
    expect(after(first, '8=110', { ...first, ...second }, '12=150 25=170')).toEqual([expected]);
  });
});

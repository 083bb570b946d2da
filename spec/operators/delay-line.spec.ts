import { asapScheduler, lastValueFrom, of, queueScheduler, Subject, toArray } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { fromPolicy } from '../../src/config/index.js';
import { batchMap, contents, delayLine, InputError, LimitExceededError, pipeline } from '../../src/index.js';
import { expectError } from '../support/errors.js';
import { timeline, Trial } from '../support/machine.js';
import { timed } from '../support/marbles.js';
import { Rig } from '../support/rig.js';

const letter = (value: string): string => value.toLowerCase();

describe('delayLine', () => {
  it(
    'shifts each value, and completes after the last',
    marbles((m) => {
      const source = m.hot('-a-b-|');
      const subs = '        ^----!';
      const expected = '    ----a-(b|)';
      m.expect(source.pipe(delayLine(3))).toBeObservable(expected);
      m.expect(source).toHaveSubscriptions(subs);
    }),
  );

  it(
    'holds an error back until the pending values have left',
    marbles((m) => {
      const source = m.hot('-a-b#');
      const expected = '    ----a-(b#)';
      m.expect(source.pipe(delayLine('3ms'))).toBeObservable(expected);
    }),
  );

  it(
    'forgets what is pending when unsubscribed',
    marbles((m) => {
      const source = m.hot('-a-b---|');
      const subs = '        ^----!';
      const expected = '    ----a';
      m.expect(source.pipe(delayLine(3)), subs).toBeObservable(expected);
      m.expect(source).toHaveSubscriptions(subs);
    }),
  );

  it(
    'releases in order of due time, ties in arrival order',
    marbles((m) => {
      const source = m.hot('-616-4-------|');
      const expected = '    ---1---6-(64)|';
      m.expect(source.pipe(delayLine({ delay: (value) => `${value}ms` }))).toBeObservable(expected);
    }),
  );

  it(
    "counts from the event's time, and lets an overdue one go at once",
    marbles((m) => {
      const source = m.hot('-3----0--|');
      const expected = '    ------0x-|';
      const output = timed(source).pipe(delayLine({ delay: 4, since: 'eventTime' }), contents());
      m.expect(output).toBeObservable(expected, { 0: 0, x: 3 });
    }),
  );

  it(
    'restarts the wait of a key, or keeps the pending value',
    marbles((m) => {
      const source = m.hot('-a-A-b-----|');
      const replaced = '    -------A-b-|';
      const kept = '        -----a---b-|';
      m.expect(source.pipe(delayLine({ delay: 4, keyBy: letter }))).toBeObservable(replaced);
      m.expect(source.pipe(delayLine({ delay: 4, keyBy: letter, ifPending: 'keep' }))).toBeObservable(kept);
    }),
  );

  it(
    'cancels by key, also while it waits to complete',
    marbles((m) => {
      const source = m.hot('-abc|');
      const cancel = m.hot('---a---c');
      const cancelSubs = '  ^------!';
      const expected = '    ------b|';
      const delay = (value: string): number => (value === 'c' ? 9 : 4);
      m.expect(source.pipe(delayLine({ delay, keyBy: letter, cancel }))).toBeObservable(expected);
      m.expect(cancel).toHaveSubscriptions(cancelSubs);
    }),
  );

  it(
    'outlives cancel, but fails when it fails',
    marbles((m) => {
      const source = m.hot('-a------|');
      const by = (cancel: string) => source.pipe(delayLine({ delay: 4, keyBy: letter, cancel: m.hot(cancel) }));
      m.expect(by('--|')).toBeObservable('-----a--|');
      m.expect(by('--#')).toBeObservable('-----(a#)');
    }),
  );

  it.each([
    ['dropOldest', '   -------bc-|'],
    ['dropNewest', '   ------ab--|'],
    ['releaseOldest', '---a---bc-|'],
  ] as const)('at capacity can %s', (overflow, expected) =>
    marbles((m) => {
      const source = m.hot('-abc------|');
      m.expect(source.pipe(delayLine({ delay: 5, capacity: 2, overflow, onDrop() {} }))).toBeObservable(expected);
    })(),
  );

  it('passes any value on unchanged, and with no delay is still asynchronous', () => {
    const values = [undefined, null, NaN, [1, 2], { a: 1 }];
    const rig = new Rig((wiring) => delayLine(wiring));
    values.forEach((value) => rig.source.next(value));
    expect(rig.values).toEqual([]);
    expect(rig.wait(0).values.map((value) => values.findIndex((each) => Object.is(each, value)))).toEqual([
      0, 1, 2, 3, 4,
    ]);
  });

  it.each(Object.entries({ asapScheduler, queueScheduler }))('runs on %s, with real timers', async (_, scheduler) => {
    const output = of(0, 0, 1.5).pipe(delayLine({ delay: (ms) => ms, scheduler }), toArray());
    expect(await lastValueFrom(output)).toEqual([0, 0, 1.5]);
  });

  it('holds a value with an endless delay until it is flushed, with no timer', () => {
    const rig = new Rig((wiring) => delayLine({ ...wiring, delay: 'Infinity', atComplete: 'flush' })).push('a');
    expect([rig.scheduler.hasTimer, rig.complete().values]).toEqual([false, ['a']]);
  });

  it.each([NaN, 'soon', undefined])('fails on the computed delay %p', (delay) => {
    const rig = new Rig((wiring) => delayLine({ ...wiring, delay: () => delay as number }));
    expectError(rig.push('a').error, InputError, 'delay', String(delay));
  });

  it('fails on a since that is no date', () => {
    const rig = new Rig((wiring) => delayLine({ ...wiring, since: () => 'yesterday' }));
    expectError(rig.push('a').error, InputError, 'since', 'yesterday');
  });

  it("doesn't flush for an error of its own, whatever atError says", () => {
    const rig = new Rig((wiring) => delayLine({ ...wiring, delay: 5, capacity: 1, atError: 'flush' })).push('a', 'b');
    expectError(rig.error, LimitExceededError);
    expect([rig.values, rig.drops.flat()]).toEqual([[], ['a', 'error', 'b', 'error']]);
  });

  it('keeps the waits of old and new values when the system clock is set back between them', () => {
    jest.useFakeTimers({ now: 1_000_000 });
    const source = new Subject<string>();
    const released: [string, number][] = [];
    const start = performance.now();
    source.pipe(delayLine(1000)).subscribe((value) => released.push([value, performance.now() - start]));
    source.next('a');
    jest.advanceTimersByTime(400);
    jest.setSystemTime(0);
    source.next('b');
    jest.advanceTimersByTime(5000);
    jest.useRealTimers();
    expect(released).toEqual([
      ['a', 1000],
      ['b', 1400],
    ]);
  });
});

describe('a negative delay', () => {
  it.each([-1, '-2s', -Infinity])(
    'from a function, %p, is due at once, in order, and leaves from the timer',
    (wait) => {
      const trial = new Trial((wiring) => delayLine({ ...wiring, delay: (value) => value })).pass(7);
      expect(trial.send(5, 0, wait).values).toEqual([]);
      expect([trial.pass(9).values, trial.times]).toEqual([
        [0, wait, 5],
        [7, 7, 12],
      ]);
    },
  );

  it('from a field is due at once too', () => {
    const trial = new Trial((wiring) => fromPolicy({ type: 'delay', delay: { field: 'in' } }, wiring));
    expect(trial.send({ in: 5 }, { in: -5 }, { in: '-1m' }).pass(9).times).toEqual([0, 0, 5]);
  });

  it('counts back from since', () => {
    const trial = new Trial((wiring) => delayLine({ ...wiring, delay: () => -10, since: (time) => time }));
    expect(trial.send(50, 3).pass(99).times).toEqual([0, 40]);
  });

  it('is refused as a constant', () => expect(() => delayLine(-1)).toThrow('delay must be'));
});

describe('delayLine with maxWait', () => {
  const keyBy = (): string => 'document';

  it(
    'lets a value out at most that long after the first that it replaces arrived, and then counts anew',
    marbles((m) => {
      const source = m.hot('-a-b-c-d-e-f-----g----|');
      const expected = '    ------c-----f-------g-|';
      m.expect(source.pipe(delayLine({ delay: 3, keyBy, maxWait: 5 }))).toBeObservable(expected);
    }),
  );

  it('caps only a value that replaces another', () => {
    const start = () => new Trial((wiring) => delayLine({ ...wiring, delay: 10, keyBy, maxWait: 4 })).send('a');
    expect(timeline(start().pass(50))).toBe('a@10');
    expect(timeline(start().pass(1).send('b').pass(50))).toBe('b@4');
    expect(timeline(start().pass(7).send('b').pass(50))).toBe('b@7');
  });

  it('counts anew after a cancel', () => {
    const cancel = new Subject<string>();
    const trial = new Trial((wiring) => delayLine({ ...wiring, delay: 10, keyBy, maxWait: 12, cancel }));
    trial.send('a').pass(9);
    cancel.next('document');
    expect(timeline(trial.send('b').pass(9).send('c').pass(50))).toBe('c@21');
  });

  it('needs keyBy', () => expect(() => delayLine({ delay: 1, maxWait: 5 })).toThrow('maxWait needs keyBy'));
});

describe('delayLine with flushOn', () => {
  it('lets out all that is pending within each value, in order of due time, and goes on', () => {
    const flushOn = new Subject<void>();
    const trial = new Trial<number, number>((wiring) => delayLine({ ...wiring, delay: (ms) => ms, flushOn }));
    trial.send(30, 10, Infinity, 20).pass(5);
    flushOn.next();
    expect([timeline(trial), trial.machine.timers]).toEqual(['10@5 20@5 30@5 Infinity@5', 0]);
    flushOn.complete();
    expect([trial.send(7).pass(50).times.at(-1), trial.end]).toEqual([12, undefined]);
  });

  it("ends the wait after the source's end", () => {
    const flushOn = new Subject<void>();
    const trial = new Trial((wiring) => delayLine({ ...wiring, delay: 100, flushOn })).send('a').complete();
    flushOn.next();
    expect([timeline(trial), trial.end, flushOn.observed]).toEqual(['a@0', 'complete', false]);
  });
});

it('one flushOn empties every stage of a pipeline that has it', () => {
  const flushOn = new Subject<void>();
  const send = jest.fn(() => of());
  const trial = new Trial((wiring) =>
    pipeline(delayLine({ ...wiring, delay: 100, flushOn }), batchMap(send, { maxWait: 100, flushOn })),
  );
  trial.send('a', 'b');
  flushOn.next();
  expect(send.mock.calls).toEqual([[['a', 'b']]]);
});

import { pipe, tap } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { PolicyError, rateLimit } from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { Machine, timeline, Trial } from '../support/machine.js';

const start = (options: object) =>
  new Trial<string, string>((wiring) => rateLimit({ limit: 1, per: 10, ...wiring, ...options }));
const keyBy = (value: string): string => value[0]!;

describe('rateLimit', () => {
  it(
    'lets a value out as soon as fewer than limit have left within per, and completes after the last',
    marbles((m) => {
      const source = m.hot('-a-bcde|');
      const subs = '        ^------!';
      const expected = '    -a-b--c-d--(e|)';
      m.expect(source.pipe(rateLimit(2, 5))).toBeObservable(expected);
      m.expect(source).toHaveSubscriptions(subs);
    }),
  );

  it(
    'holds an error back until the waiting values have left',
    marbles((m) => {
      const source = m.hot('-ab#');
      const expected = '    -a---(b#)';
      m.expect(source.pipe(rateLimit(1, 4))).toBeObservable(expected);
    }),
  );

  it('passes a value within its arrival, and no longer counts one that left exactly per ago', () => {
    expect(timeline(start({}).send('a').block(10).send('b'))).toBe('a@0 b@10');
    expect(timeline(start({}).send('a').block(9).send('b'))).toBe('a@0');
  });

  it('saves up nothing while it is idle', () => {
    expect(
      timeline(
        start({ limit: 2 })
          .pass(100)
          .send(...'abc')
          .pass(100),
      ),
    ).toBe('a@100 b@100 c@110');
  });

  it('has no timer while nothing waits, though departures still count', () => {
    const trial = start({}).send('a');
    expect(trial.machine.timers).toBe(0);
    expect(trial.send('b').machine.timers).toBe(1);
    expect([timeline(trial.pass(10)), trial.machine.timers]).toEqual(['a@0 b@10', 0]);
    expect(trial.complete().endedAt).toBe(10);
  });

  it.each([
    [[10], 'per'],
    [[0, '1s'], 'limit'],
    [[1.5, '1s'], 'limit'],
    [[1, Infinity], 'per'],
    [[{ limit: 1, interval: 5 }], 'Did you mean "per"?'],
  ])('refuses %j', (args, words) => {
    expectError(
      thrownBy(() => rateLimit(...(args as [never]))),
      PolicyError,
      'rateLimit',
      words,
    );
  });
});

describe('rateLimit goes by when values really left', () => {
  it('so there is no burst after a stall', () => {
    const trial = start({ limit: 2 })
      .send(...'abcdefg')
      .block(100)
      .pass(100);
    expect(timeline(trial)).toBe('a@0 b@0 c@100 d@100 e@110 f@110 g@120');
  });

  it('so an input after sleep finds the waiting values gone first, and takes no room from them', () => {
    const trial = start({ capacity: 1 }).send('a', 'b').jump(100).send('c').pass(100);
    expect([timeline(trial), trial.drops, trial.machine.mostTimers]).toEqual(['a@0 b@100 c@110', [], 1]);
  });

  it('so the time that a slow subscriber takes moves the later departures', () => {
    const machine = new Machine();
    const starts: number[] = [];
    const slowly = tap<string>((value) => {
      starts.push(machine.now());
      if (value === 'c') machine.block(4);
    });
    new Trial((wiring) => pipe(rateLimit({ ...wiring, limit: 2, per: 10 }), slowly), machine)
      .send(...'abcdef')
      .pass(50);
    expect(starts).toEqual([0, 0, 10, 14, 20, 24]);
  });
});

describe('rateLimit with keyBy', () => {
  it('gives each key its own limit, and keeps its order', () => {
    const trial = start({ keyBy }).send('a1', 'a2', 'a3').pass(3).send('b1', 'b2').pass(50);
    expect([timeline(trial), trial.machine.mostTimers]).toEqual(['a1@0 b1@3 a2@10 b2@13 a3@20', 1]);
  });

  it('lets values that may leave together leave in the order of their arrival', () => {
    const trial = start({ keyBy, limit: 2 }).send('a1', 'a2', 'b1', 'b2', 'b3', 'a3', 'b4', 'a4').pass(10);
    expect(trial.values.slice(4)).toEqual(['b3', 'a3', 'b4', 'a4']);
  });

  it('compares the parts of a list', () => {
    const trial = start({ keyBy: [keyBy, (value: string) => value[1]] }).send('ax1', 'ay1', 'bx1', 'ax2');
    expect(timeline(trial.pass(10))).toBe('ax1@0 ay1@0 bx1@0 ax2@10');
  });

  it('flushes all keys in the order of arrival', () => {
    const trial = start({ keyBy, atComplete: 'flush' }).send('a1', 'b1', 'b2', 'a2', 'b3').complete();
    expect([trial.values, trial.endedAt]).toEqual([['a1', 'b1', 'b2', 'a2', 'b3'], 0]);
  });
});

describe("rateLimit's capacity", () => {
  it('counts the values that wait, and no key or departure', () => {
    const trial = start({ keyBy, capacity: 1 }).send('a1', 'b1', 'c1', 'a2');
    expect(trial.end).toBeUndefined();
    expect(trial.send('b2').end).toMatch(/^LimitExceededError: rateLimit: holds 2.*overflow/);
    expect(trial.drops).toEqual([
      ['a2', 'error'],
      ['b2', 'error'],
    ]);
  });

  it.each([
    ['dropOldest', 'a@0 c@10 d@20', 'b'],
    ['dropNewest', 'a@0 b@10 c@20', 'd'],
  ])('with %s drops one', (overflow, left, dropped) => {
    const trial = start({ capacity: 2, overflow })
      .send(...'abcd')
      .pass(50);
    expect([timeline(trial), trial.drops]).toEqual([left, [[dropped, 'overflow']]]);
  });

  it('with releaseOldest lets one out early, which counts as a departure', () => {
    const trial = start({ capacity: 1, overflow: 'releaseOldest' }).send('a', 'b').pass(4).send('c').pass(50);
    expect([timeline(trial), trial.drops]).toEqual(['a@0 b@4 c@14', []]);
  });
});

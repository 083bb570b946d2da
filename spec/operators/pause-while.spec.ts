import { BehaviorSubject, pipe, Subject, tap } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { pauseWhile, PolicyError } from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { Trial } from '../support/machine.js';

const flags = { t: true, f: false };

/** Begins paused. `react` is the subscriber. */
function start(options: object = {}, react: (value: string) => void = () => {}) {
  const paused = new BehaviorSubject(true);
  const trial = new Trial<string, string>((wiring) => pipe(pauseWhile({ paused, ...wiring, ...options }), tap(react)));
  return { paused, trial };
}

describe('pauseWhile', () => {
  it(
    'begins unpaused, holds values while the latest signal is true, and then lets them out in order',
    marbles((m) => {
      const source = m.hot('-a--b-c------d|');
      const paused = m.hot('--t--t--f---f--', flags);
      const subs = '        ^-------------!';
      const expected = '    -a------(bc)-d|';
      m.expect(source.pipe(pauseWhile(paused))).toBeObservable(expected);
      m.expect(paused).toHaveSubscriptions(subs);
    }),
  );

  it(
    "holds the source's end back until the pause is over, if it holds a value",
    marbles((m) => {
      const paused = m.hot('-t-----f', flags);
      m.expect(m.hot('      --a-|').pipe(pauseWhile(paused))).toBeObservable('-------(a|)');
      m.expect(m.hot('      --a-#').pipe(pauseWhile(paused))).toBeObservable('-------(a#)');
      m.expect(m.hot('      a---|').pipe(pauseWhile(paused))).toBeObservable('a---|');
    }),
  );

  it(
    'resumes if the signals complete',
    marbles((m) => {
      const source = m.hot('--a---b-|');
      const paused = m.hot('-t--|', flags);
      const expected = '    ----a-b-|';
      m.expect(source.pipe(pauseWhile(paused))).toBeObservable(expected);
    }),
  );

  it(
    'hears the signals before a source that speaks at once',
    marbles((m) => {
      const paused = m.cold('t--f', flags);
      m.expect(m.cold('      (a|)').pipe(pauseWhile(paused))).toBeObservable('---(a|)');
    }),
  );

  it.each([
    [undefined, ['a', 'b']],
    ['wait', ['a', 'b']],
    ['flush', ['a', 'b']],
    ['discard', []],
  ])('if the signals fail, with atError %s, lets out %j and then their error', (atError, values) => {
    for (const hasSourceEnded of [false, true]) {
      const { paused, trial } = start({ atError });
      trial.send('a', 'b');
      if (hasSourceEnded) trial.complete();
      paused.error('no signal');
      expect([trial.values, trial.drops, trial.end, trial.source.observed]).toEqual([values, [], 'no signal', false]);
    }
  });

  it('never has a timer', () => {
    const { paused, trial } = start();
    trial.send('a').pass(100);
    paused.next(false);
    expect([trial.send('b').values, trial.machine.mostTimers]).toEqual([['a', 'b'], 0]);
  });

  it.each([
    ['dropOldest', 'bc', 'a'],
    ['dropNewest', 'ab', 'c'],
    ['releaseOldest', 'abc', ''],
  ])('at capacity with %s gives %s', (overflow, values, dropped) => {
    const { paused, trial } = start({ capacity: 2, overflow });
    expect(trial.send(...'abc').values).toEqual(dropped ? [] : ['a']);
    paused.next(false);
    expect([trial.values, trial.drops]).toEqual([[...values], [...dropped].map((value) => [value, 'overflow'])]);
  });

  it.each([
    [true, 'Observable'],
    [undefined, 'paused'],
    [() => true, 'toObservable(paused)'],
  ])('refuses %p in place of the signals', (paused, words) => {
    expectError(
      thrownBy(() => pauseWhile(paused as never)),
      PolicyError,
      'pauseWhile',
      words,
    );
  });
});

describe("pauseWhile's subscriber", () => {
  it('can pause it again, before the next held value', () => {
    const { paused, trial } = start({}, () => paused.next(true));
    trial.send(...'abc').complete();
    const afterEachResumption = [1, 2, 3].map(() => (paused.next(false), [trial.values.join(''), trial.end]));
    expect(afterEachResumption).toEqual([
      ['a', undefined],
      ['ab', undefined],
      ['abc', 'complete'],
    ]);
  });

  it('can pause and resume within one value, which holds nothing up', () => {
    const { paused, trial } = start({}, () => [true, false].forEach((flag) => paused.next(flag)));
    trial.send(...'abc');
    paused.next(false);
    expect(trial.send('d').values).toEqual([...'abcd']);
  });

  it('pushes a value back behind those that are held', () => {
    const { paused, trial } = start({}, (value) => value === 'a' && trial.send('z'));
    trial.send(...'abc');
    paused.next(false);
    expect(trial.values).toEqual([...'abcz']);
  });

  it('lets go of the signals by unsubscribing', () => {
    const paused = new Subject<boolean>();
    const { subscription } = new Trial(() => pauseWhile(paused));
    expect(paused.observed).toBe(true);
    subscription.unsubscribe();
    expect(paused.observed).toBe(false);
  });
});

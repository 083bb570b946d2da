import { marbles } from 'rxjs-marbles/jest';
import { countOf, dedupe, pipeline, temporalWindow } from '../../src/index.js';
import { at, brief, through } from '../support/events.js';
import { timeline, Trial } from '../support/machine.js';
import { warningsOf } from '../support/warnings.js';

const start = (options: object = {}) => new Trial((wiring) => dedupe({ within: 10, ...wiring, ...options }));

describe('dedupe', () => {
  it(
    'passes a value at once and skips its repeats, which do not make that last longer',
    marbles((m) => {
      const source = m.hot('-a-aba-abab|');
      const expected = '    -a--b--a--b|';
      m.expect(source.pipe(dedupe(5))).toBeObservable(expected);
    }),
  );

  it('passes a repeat that arrives exactly within later', () => {
    expect(timeline(start().send('a').pass(9).send('a').pass(1).send('a'))).toBe('a@0 a@10');
  });

  it('goes by keyBy, or by each part of a list', () => {
    const words = ['ax', 'ay', 'bx', 'axe'];
    expect(
      through(
        words,
        dedupe('1h', (word) => word[0]),
      ),
    ).toEqual(['ax', 'bx']);
    expect(through(words, dedupe('1h', [(word) => word[0], (word) => word[1]]))).toEqual(['ax', 'ay', 'bx']);
  });

  it('compares values as a Set does', () => {
    const one = { a: 1 };
    const values = [NaN, NaN, 0, -0, '0', undefined, undefined, null, one, one];
    expect(through(values, dedupe('1h'))).toEqual([NaN, 0, '0', undefined, null, one]);
  });

  it('passes objects that are only equal, with one warning that points to keyBy', () => {
    const values = [{ a: 1 }, { a: 1 }, { a: 1 }];
    const warnings = warningsOf(() => expect(through(values, dedupe('1h'))).toEqual(values));
    expect(warnings).toEqual([expect.stringMatching(/^dedupe: .*keyBy/)]);
  });

  it('with Infinity never passes a repeat', () => {
    expect(timeline(start({ within: Infinity }).send('a').pass(1e12).send('a', 'b'))).toBe(`a@0 b@${1e12}`);
  });

  it('reports no drop for a repeat, and has no timer', () => {
    const trial = start().send('a', 'a').pass(50).send('a', 'a').complete();
    expect([trial.values, trial.drops, trial.machine.mostTimers, trial.endedAt]).toEqual([['a', 'a'], [], 0, 50]);
  });

  it('counts toward capacity the keys that it still remembers', () => {
    const trial = start({ capacity: 2 })
      .send(...'abab')
      .pass(10)
      .send(...'cd');
    expect(trial.end).toBeUndefined();
    expect(trial.send('e').end).toMatch(/^LimitExceededError: dedupe: holds 3.*shorter within/);
  });

  it('skips early windows, and does not remember them', () => {
    const operator = pipeline(
      temporalWindow({ windowLength: 10, emitEarly: 0, aggregate: countOf() }),
      dedupe('1h', (window) => window.stamp.startTime),
    );
    expect(through([1, 2, 11].map(at), operator).map(brief)).toEqual(['0..10 2', '10..20 1 partial']);
  });
});

import { marbles } from 'rxjs-marbles/jest';
import { contents, countOf, increaseOf, maxOf, PolicyError, recent, sumOf, toEvent } from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, event, listOf } from '../support/events.js';
import { Trial } from '../support/machine.js';
import { timed } from '../support/marbles.js';

describe('recent', () => {
  it(
    'emits when an event arrives and when one expires',
    marbles((m) => {
      const source = m.hot('-a-b-----|');
      const subs = '        ^--------!';
      const expected = '    -w-x-y-z-|';
      const output = source.pipe(toEvent(), recent(4), contents());
      m.expect(output).toBeObservable(expected, { w: ['a'], x: ['a', 'b'], y: ['b'], z: [] });
      m.expect(source).toHaveSubscriptions(subs);
    }),
  );

  it(
    'orders and expires events by their own time, and completes with the source',
    marbles((m) => {
      const source = m.hot('---31--|');
      const expected = '    ---wx-y|';
      m.expect(timed(source).pipe(recent(5), contents())).toBeObservable(expected, { w: [3], x: [1, 3], y: [3] });
    }),
  );
});

describe('recent with an aggregate or every', () => {
  const itself = (content) => content;
  const counts = (options = {}) =>
    new Trial((wiring) => recent({ ...wiring, span: 50, aggregate: countOf(), ...options }));

  it(
    'gives a result in place of the array, over nothing too',
    marbles((m) => {
      const source = m.hot('-a-b-----|', { a: 5, b: 3 });
      const expected = '    -x-x-y-z-|';
      const output = source.pipe(toEvent(), recent({ span: 4, aggregate: maxOf(itself) }));
      m.expect(output).toBeObservable(expected, { x: 5, y: 3, z: null });
    }),
  );

  it(
    'emits once at the end of the wait that the first unreported change began',
    marbles((m) => {
      const source = m.hot('-ab-----------|');
      const expected = '    ----x-----y---|';
      const output = source.pipe(toEvent(), recent({ span: 6, every: 3 }), contents());
      m.expect(output).toBeObservable(expected, { x: ['a', 'b'], y: [] });
    }),
  );

  it('with every: 0, emits once for a synchronous burst', () => {
    const trial = counts({ every: 0 }).send(at(0), at(0), at(0));
    expect(trial.values).toEqual([]);
    expect(trial.pass(0).values).toEqual([3]);
  });

  it.each([
    [{}, [1], [1]],
    [{ atComplete: 'discard' }, [], [1]],
    [{ atError: 'discard' }, [1], []],
  ])("reports a pending change at the source's end, under %j", (options, atComplete, atError) => {
    const [completed, failed] = [1, 2].map(() => counts({ every: 10, ...options }).send(at(0)));
    failed!.source.error(new Error('source'));
    expect([completed!.complete().values, failed!.values]).toEqual([atComplete, atError]);
  });

  it('reports nothing twice at the end', () => {
    expect(counts({ every: 10 }).send(at(0)).pass(10).complete().values).toEqual([1]);
  });

  it('lets no later input join a value that is overdue', () => {
    expect(counts({ every: 10 }).send(at(0)).block(20).send(at(20)).pass(10).values).toEqual([1, 2]);
  });

  it('without either, gives one array for all that a late timer finds expired', () => {
    const trial = counts({ aggregate: undefined }).send(at(-1), at(0)).block(99).pass(0);
    expect(trial.values).toEqual([[at(-1)], [at(-1), at(0)], []]);
  });

  it('skips an early window, which is no drop', () => {
    const trial = counts().send({ ...at(-99), early: true }, { ...at(0), early: true }, at(0));
    expect([trial.values, trial.drops]).toEqual([[1], []]);
  });

  it('is not changed by an event that the aggregate refuses', () => {
    const trial = counts({ aggregate: sumOf(itself), ifInvalid: 'drop' }).send(event(1, 0), event('x', 0), event(2, 0));
    expect([trial.pass(50).values, trial.drops]).toEqual([[1, 3, 0], [[event('x', 0), 'error']]]);
  });

  it('reports nothing more once combine has failed, whatever ifInvalid says', () => {
    const combine = (older: number[], newer: number[]): number[] => {
      if (older.length) throw new Error('no sum');
      return newer;
    };
    const trial = counts({ aggregate: { ...listOf(), combine }, every: 10, ifInvalid: 'drop' }).send(at(0), at(0));
    expect([trial.values, trial.drops, trial.end]).toEqual([[], [], expect.stringContaining('aggregate.combine')]);
  });

  it('counts each event toward capacity', () => {
    expect(counts({ capacity: 2 }).send(at(0), at(0), at(0)).end).toMatch(/holds 3.*shorter span/);
  });

  it.each([
    [{ aggregate: increaseOf(itself) }, 'Use temporalWindow or calendarWindow'],
    [{ every: 'Infinity' }, 'finite'],
    [{ keyBy: itself }, 'trailingWindow'],
  ])('refuses %j', (options, advice) => {
    expectError(
      thrownBy(() => recent({ span: 5, ...options })),
      PolicyError,
      'recent',
      advice,
    );
  });
});

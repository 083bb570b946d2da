import { map, NEVER, Subject } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { batchWindow, PolicyError, sumOf, toEvent, type Event, type EventWindow } from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, brief, contentsOf, event, through } from '../support/events.js';
import { Trial } from '../support/machine.js';

const itself = (n: number): number => n;
const start = (options: object) =>
  new Trial<Event<number>, EventWindow<unknown, unknown>>((wiring) => batchWindow({ ...wiring, ...options }));
const batchesOf = (numbers: number[], options: object): string[] =>
  through(numbers.map(at), batchWindow<number>(options)).map(({ content }) => contentsOf(content).join());

describe('batchWindow closes a batch', () => {
  it(
    'when it has size events, or maxWait after its first, and gives no empty one',
    marbles((m) => {
      const source = m.hot('-a-b-c----------d|');
      const expected = '    ---x-----y-------(z|)';
      const batches = source.pipe(
        toEvent(),
        batchWindow(2, 4),
        map(({ content }) => contentsOf(content).join('')),
      );
      m.expect(batches).toBeObservable(expected, { x: 'ab', y: 'c', z: 'd' });
    }),
  );

  it('as soon as it weighs maxWeight', () => {
    const trial = start({ weightOf: itself, maxWeight: 10 }).send(at(4), at(6));
    expect(trial.values.map(brief)).toEqual(['4..6 4,6']);
  });

  it('before an event that would take it over maxWeight, so one that is too heavy goes alone', () => {
    const batches = batchesOf([4, 5, 2, 11, 0, 12, 1], { weightOf: itself, maxWeight: 10 });
    expect(batches).toEqual(['4,5', '2', '11', '0', '12', '1']);
  });

  it('before an event for which closeBefore holds, unless it would be empty', () => {
    expect(batchesOf([0, 1, 2, 0, 0, 3], { closeBefore: (n) => n === 0 })).toEqual(['0,1,2', '0', '0,3']);
  });

  it('after an event for which closeAfter holds', () => {
    expect(batchesOf([0, 1, 2, 0, 3], { closeAfter: (n) => n === 0 })).toEqual(['0', '1,2,0', '3']);
  });

  it('by whichever limit comes first, and the next begins afresh', () => {
    const trial = start({ size: 3, maxWait: 10, closeBefore: (n) => n === 0 });
    trial.send(at(1), at(2)).pass(6).send(at(0), at(3)).pass(20);
    expect([trial.values.map(brief), trial.times]).toEqual([
      ['1..2 1,2', '0..3 0,3'],
      [6, 16],
    ]);
  });

  it('of each key within a value of flushOn, and that is not partial', () => {
    const flushOn = new Subject<void>();
    const trial = start({ flushOn, maxWait: 10, keyBy: (n) => (n % 2 ? 'odd' : 'even') }).send(at(1), at(2), at(3));
    flushOn.next();
    flushOn.next();
    expect([trial.values.map(brief), trial.machine.timers]).toEqual([['odd: 1..3 1,3', 'even: 2..2 2'], 0]);
    flushOn.complete();
    expect(trial.send(at(5)).complete().values.map(brief).slice(2)).toEqual(['odd: 5..5 5 partial']);
  });

  it('if flushOn fails, as if the source had', () => {
    const flushOn = new Subject<void>();
    const trial = start({ flushOn }).send(at(1));
    flushOn.error('no page');
    expect([trial.values.map(brief), trial.end]).toEqual([['1..1 1 partial'], 'no page']);
  });
});

describe('batchWindow', () => {
  it('keeps the order of arrival, and stamps a batch from its earliest to its latest time', () => {
    expect(start({ size: 3 }).send(at(5), at(9), at(2)).values.map(brief)).toEqual(['2..9 5,9,2']);
  });

  it('gives its selectors the content and the event', () => {
    const [weightOf, closeBefore, closeAfter] = [jest.fn(() => 1), jest.fn(), jest.fn()];
    start({ weightOf, maxWeight: 5, closeBefore, closeAfter }).send(event(7, 1));
    for (const selector of [weightOf, closeBefore, closeAfter]) expect(selector.mock.calls).toEqual([[7, event(7, 1)]]);
  });

  it.each([-1, NaN, Infinity, '5', undefined])('fails on a weight of %p', (weight) => {
    const trial = start({ weightOf: () => weight, maxWeight: 5 }).send(at(1));
    expect(trial.end).toMatch(/^InputError: batchWindow: the result of weightOf must be/);
  });

  it('closes no batch for an event that it drops as invalid', () => {
    const aggregate = sumOf((n: number) => (n === 0 ? ('x' as never) : n));
    const trial = start({ closeBefore: (n) => n === 0, aggregate, ifInvalid: 'drop' }).send(at(1), at(0), at(2));
    expect([trial.complete().values.map(brief), trial.drops]).toEqual([['1..2 3 partial'], [[at(0), 'error']]]);
  });

  it.each([
    [{}, 'size or another limit'],
    [{ keyBy: itself }, 'size or another limit'],
    [{ weightOf: itself }, 'weightOf needs maxWeight'],
    [{ maxWeight: 5 }, 'maxWeight needs weightOf'],
    [{ weightOf: itself, maxWeight: 0 }, 'maxWeight must be'],
    [{ size: 2, flushOn: () => NEVER }, 'flushOn must be'],
  ])('refuses %p', (options, words) => {
    expectError(
      thrownBy(() => batchWindow(options as never)),
      PolicyError,
      'batchWindow',
      words,
    );
  });
});

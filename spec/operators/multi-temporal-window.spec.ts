import { map, NEVER, of, type Observable } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { countOf, multiTemporalWindow, PolicyError, type Event, type EventWindow } from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, collect, contentsOf, event } from '../support/events.js';
import { timed } from '../support/marbles.js';

/** Each window as its inputs' contents, such as `1,2|3`. */
const sides = (windows: Observable<EventWindow<Event<unknown>[][]>>): Observable<string> =>
  windows.pipe(map(({ content }) => content.map(contentsOf).join('|')));

describe('multiTemporalWindow', () => {
  it(
    'waits for the slowest input',
    marbles((m) => {
      const left = m.hot(' -1-9-----|');
      const right = m.hot('--2---5----|');
      const expected = '   ------x----(y|)';
      m.expect(sides(multiTemporalWindow([timed(left), timed(right)], 5))).toBeObservable(expected, {
        x: '1|2',
        y: '9|5',
      });
      m.expect(left).toHaveSubscriptions('^--------!');
      m.expect(right).toHaveSubscriptions('^----------!');
    }),
  );

  it(
    'no longer waits for an input that has completed',
    marbles((m) => {
      const left = m.hot(' -1-9---');
      const right = m.hot('-----|');
      const expected = '   -----x-';
      m.expect(sides(multiTemporalWindow([timed(left), timed(right)], 5))).toBeObservable(expected, { x: '1|' });
    }),
  );

  it(
    'nor for one that is silent while another is active',
    marbles((m) => {
      const left = m.hot(' -1-6-7-');
      const right = m.hot('--2----');
      const expected = '   ------x';
      const output = multiTemporalWindow([timed(left), timed(right)], { windowLength: 5, idleTimeout: 4 });
      m.expect(sides(output), '^------!').toBeObservable(expected, { x: '1|2' });
    }),
  );

  it(
    'flushes when one input fails, and lets go of the others',
    marbles((m) => {
      const left = m.hot(' -1-----');
      const right = m.hot('--2-#');
      const expected = '   ----(x#)';
      m.expect(sides(multiTemporalWindow([timed(left), timed(right)], 5))).toBeObservable(expected, { x: '1|2' });
      m.expect(left).toHaveSubscriptions('^---!');
    }),
  );

  it("skips early windows, which are no drops and don't move the watermark", () => {
    const onDrop = jest.fn();
    const source = of(at(1), { ...at(50), early: true }, at(2));
    expect([collect(sides(multiTemporalWindow([source], { windowLength: 5, onDrop }))), onDrop.mock.calls]).toEqual([
      ['1,2'],
      [],
    ]);
  });

  it('gives a record of sources a record of events, whatever the names', () => {
    const sources = { words: of(event('a', 1)), ['__proto__']: of(at(2)), none: of() };
    const [window] = collect(multiTemporalWindow(sources, 10));
    expect(Object.entries(window!.content)).toEqual([
      ['words', [event('a', 1)]],
      ['__proto__', [at(2)]],
      ['none', []],
    ]);
  });

  it.each([[[]], [{}], [[NEVER, 5]], [undefined], [NEVER]])('refuses sources that are no streams (%#)', (sources) => {
    expectError(
      thrownBy(() => multiTemporalWindow(sources as never, 5)),
      PolicyError,
      'sources',
    );
  });

  it('refuses aggregate', () => {
    const options = { windowLength: 5, aggregate: countOf() };
    expectError(
      thrownBy(() => multiTemporalWindow([NEVER], options)),
      PolicyError,
      'aggregate',
    );
  });
});

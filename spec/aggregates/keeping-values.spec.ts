import fc from 'fast-check';
import type { OperatorFunction } from 'rxjs';
import {
  allOf,
  countingWindow,
  countOf,
  distinctCountOf,
  InputError,
  LimitExceededError,
  PolicyError,
  quantileOf,
  sessionWindow,
  temporalWindow,
  topOf,
  trailingWindow,
  type Aggregate,
  type Event,
  type EventWindow,
} from '../../src/index.js';
import { aggregateOf } from '../../src/aggregates/reducer.js';
import { Selection } from '../../src/aggregates/selection.js';
import { Top } from '../../src/aggregates/top.js';
import { expectError, thrownBy } from '../support/errors.js';
import { contentsOf, event, through } from '../support/events.js';
import { between, forAll, upTo } from '../support/property.js';

type Value = number | null | undefined;

const itself = <T>(value: T): T => value;
const eventsOf = <T>(values: T[]): Event<T>[] => values.map((value, time) => event(value, time));

function over<T, R>(values: T[], aggregate: Aggregate<T, R>): R {
  return through(eventsOf(values), countingWindow({ size: values.length, aggregate }))[0]!.content;
}

describe('quantileOf', () => {
  it.each([
    [0, 10],
    [0.25, 17.5],
    [0.5, 25],
    [0.75, 47.5],
    [1, 100],
  ])('interpolates between the two nearest values, for q = %d', (q, expected) => {
    expect(over<Value, unknown>([30, 100, 10, 20], quantileOf(itself, q))).toBe(expected);
  });

  it('gives a list for a list, in its order', () => {
    expect(over<Value, unknown>([3, 1, 2], quantileOf(itself, [1, 0, 0.5]))).toEqual([3, 1, 2]);
  });

  it('skips missing values, and gives null over none', () => {
    expect(over<Value, unknown>([null, 4, undefined, NaN, 2], quantileOf(itself, 0.5))).toBe(3);
    expect(over<Value, unknown>([null], quantileOf(itself, 0.5))).toBeNull();
    expect(over<Value, unknown>([null], quantileOf(itself, [0.5]))).toBeNull();
  });

  it('takes infinite and huge values', () => {
    expect(over<Value, unknown>([1, Infinity, Infinity], quantileOf(itself, [0, 0.25, 0.75]))).toEqual([
      1,
      Infinity,
      Infinity,
    ]);
    expect(over<Value, unknown>([-1.5e308, 1.5e308], quantileOf(itself, 0.5))).toBe(0);
  });

  it('refuses a value that is no number', () => {
    const error = thrownBy(() => over(['7' as never], quantileOf<Value>(itself, 0.5)));
    expectError(error, InputError, 'quantileOf', '"7"');
  });

  it('is not changed by a later change to its list', () => {
    const q = [0];
    const aggregate = quantileOf<Value>(itself, q);
    q[0] = 1;
    expect(over([1, 2], aggregate)).toEqual([1]);
  });

  it.each([
    [95, 'write 0.95'],
    [[50, 99.9], 'write [0.5, 0.999]'],
    [-0.1, 'The median is 0.5'],
    [NaN, 'The median is 0.5'],
    ['0.5', 'The median is 0.5'],
    [[], 'The median is 0.5'],
    [undefined, 'The median is 0.5'],
  ])('refuses the q %j at the call', (q, advice) => {
    expectError(
      thrownBy(() => quantileOf<Value>(itself, q as number)),
      PolicyError,
      'quantileOf',
      'from 0 to 1',
      advice,
    );
  });
});

describe('distinctCountOf', () => {
  it('compares as a Set does, without null and undefined', () => {
    expect(over<unknown, number>([1, '1', 1, NaN, NaN, 0, -0, null, undefined, {}, {}], distinctCountOf(itself))).toBe(
      6,
    );
    expect(over<unknown, number>([null], distinctCountOf(itself))).toBe(0);
  });
});

describe('topOf', () => {
  it('gives the most frequent first, and ties by first appearance', () => {
    expect(over([...'cabbad', null, null, null], topOf(itself, 3))).toEqual([
      { value: 'a', count: 2 },
      { value: 'b', count: 2 },
      { value: 'c', count: 1 },
    ]);
    expect(over([null], topOf(itself, 3))).toEqual([]);
  });

  it('goes by time, not by arrival, in a time window', () => {
    const aggregate = topOf<string, string>(itself, 1);
    const [window] = through([event('b', 5), event('a', 2)], temporalWindow({ windowLength: 10, aggregate }));
    expect(window!.content).toEqual([{ value: 'a', count: 1 }]);
  });

  it.each([0, 1.5, -1, Infinity, '3', undefined])('refuses the n %p at the call', (n) => {
    expectError(
      thrownBy(() => topOf(itself, n as number)),
      PolicyError,
      'topOf',
      'a whole number above 0',
      'write 3',
    );
  });
});

describe('the aggregates that keep values', () => {
  const QS = [0, 0.25, 0.5, 0.875, 1];
  const all = allOf({
    n: countOf<Value>(),
    quantiles: quantileOf<Value>(itself, QS),
    distinct: distinctCountOf<Value>(itself),
    top: topOf<Value, Value>(itself, 3),
  });

  /** The fractions are sums of powers of two and the values whole, so no digit is lost. */
  function naive(contents: Value[]): unknown {
    const values = contents.filter((value) => typeof value === 'number');
    const sorted = [...values].sort((a, b) => a - b);
    const at = (rank: number): number =>
      sorted[Math.floor(rank)]! * (1 - (rank % 1)) + sorted[Math.ceil(rank)]! * (rank % 1);
    const counts = [...new Set(values)].map((value) => ({ value, count: values.filter((v) => v === value).length }));
    return {
      n: contents.length,
      quantiles: values.length ? QS.map((q) => at(q * (values.length - 1))) : null,
      distinct: counts.length,
      top: counts.sort((a, b) => b.count - a.count).slice(0, 3),
    };
  }

  type Windows = (options: object) => OperatorFunction<Event<Value>, EventWindow<unknown, unknown>>;
  /** Few different values, or so many that their tallies are not merged. */
  const values = fc
    .constantFrom(6, 60)
    .map((most) => fc.oneof(between(0, most), between(0, most), fc.constantFrom(null, undefined)));
  /** Times that drift upward, with disorder and ties. */
  const events = values
    .chain((value) => upTo(50, fc.tuple(value, between(-12, 4))))
    .map((items) => items.map(([content, jitter], index) => event<Value>(content, index * 2 + jitter)));
  const windows: Record<string, [Windows, fc.Arbitrary<object>]> = {
    counting: [countingWindow as Windows, fc.record({ size: between(1, 12), slide: between(1, 8) })],
    temporal: [
      temporalWindow as Windows,
      fc.record({
        windowLength: between(1, 30),
        windowShift: between(1, 12),
        maxOutOfOrder: between(0, 8),
        allowedLateness: between(0, 10),
        emitEmpty: fc.boolean(),
      }),
    ],
    trailing: [trailingWindow as Windows, fc.record({ span: between(1, 60), maxOutOfOrder: between(0, 20) })],
    session: [sessionWindow as Windows, fc.record({ gap: between(1, 6), maxOutOfOrder: between(0, 20) })],
  };

  it.each(Object.keys(windows))('give what a naive model makes of the events of %s windows', (type) => {
    const [windowsOf, options] = windows[type]!;
    forAll(
      fc.tuple(events, options),
      ([inputs, given]) => {
        const run = (more: object): unknown[] =>
          contentsOf(through(inputs, windowsOf({ ...given, ...more, onDrop() {} })));
        expect(run({ aggregate: all })).toEqual(run({}).map((held) => naive(contentsOf(held as Event<Value>[]))));
      },
      150,
    );
  });

  const holders: [string, Windows][] = [
    ['counting', (options) => (countingWindow as Windows)({ size: 100, ...options })],
    ['temporal', (options) => (temporalWindow as Windows)({ windowLength: 100, ...options })],
    ['session', (options) => (sessionWindow as Windows)({ gap: 100, ...options })],
  ];

  describe.each(holders)('count toward the capacity of %s windows', (_, windowsOf) => {
    const run = (aggregate: unknown, values: Value[]) => (): unknown[] =>
      through(eventsOf(values), windowsOf({ aggregate, capacity: 3 }));

    it('each value of a quantile', () => {
      const aggregate = quantileOf<Value>(itself, [0.5, 0.9]);
      expect(run(aggregate, [1, 1, null, 1])()).toHaveLength(1);
      expectError(thrownBy(run(aggregate, [1, 1, 1, 1])), LimitExceededError, 'keeps values');
    });

    it.each([
      ['a distinct count', distinctCountOf(itself)],
      ['the top values', topOf(itself, 1)],
      ['one among others', allOf({ n: countOf(), distinct: distinctCountOf(itself) })],
    ])('each different value of %s', (_, aggregate) => {
      expect(run(aggregate, [1, 2, 3, 1, 2, 3])()).toHaveLength(1);
      expectError(thrownBy(run(aggregate, [1, 2, 3, 4])), LimitExceededError, 'keeps values');
    });
  });

  it.each([
    ['counting', countingWindow({ size: 5, slide: 2, aggregate: all, capacity: 15 })],
    ['temporal', temporalWindow({ windowLength: 4, windowShift: 2, aggregate: all, capacity: 15 })],
  ])('give their room back as %s windows slide on', (_, operator) => {
    const values = Array.from({ length: 200 }, (_, i): Value => i);
    expect(through(eventsOf(values), operator).length).toBeGreaterThan(95);
  });

  it('do no more work for a longer span, over 16 different values', () => {
    function lookUpsFor(span: number): number {
      let lookUps = 0;
      class CountingTable<V> extends Map<unknown, V> {
        override get(key: unknown): V | undefined {
          lookUps++;
          return super.get(key);
        }
      }
      const top = new Top(new Selection('topOf', itself), 1, {
        createTable: () => new CountingTable(),
        detach: itself,
      });
      const values = Array.from({ length: 3000 }, (_, i) => i % 16);
      through(eventsOf(values), trailingWindow({ span, aggregate: aggregateOf(top) }));
      return lookUps;
    }
    expect(lookUpsFor(1000)).toBeLessThan(lookUpsFor(100) * 1.5);
  });

  it('take a window of very many slices', () => {
    const size = 30_000;
    const values = Array.from({ length: size + 1 }, (_, i): Value => i);
    const aggregate = quantileOf<Value>(itself, 0);
    expect(contentsOf(through(eventsOf(values), countingWindow({ size, slide: 1, aggregate })))).toEqual([0, 1]);
  });
});

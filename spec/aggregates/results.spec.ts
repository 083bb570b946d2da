import fc from 'fast-check';
import {
  allOf,
  calendarWindow,
  contents,
  countingWindow,
  countOf,
  meanOf,
  pipeline,
  sessionWindow,
  sumOf,
  temporalWindow,
} from '../../src/index.js';
import { at, event, listOf, through } from '../support/events.js';
import { operatorOf, recipes } from '../support/policies.js';
import { between, expectSame, forAll } from '../support/property.js';
import { Rig } from '../support/rig.js';
import { eventsOf, scripts } from '../support/scripts.js';

const results = (events, operator) => through(events, pipeline(operator, contents()));

describe.each([
  ['a tumbling window', (aggregate) => temporalWindow({ windowLength: 1000, aggregate })],
  ['sliding windows', (aggregate) => temporalWindow({ windowLength: 7, windowShift: 2, aggregate })],
  ['a moving count', (aggregate) => countingWindow({ size: 5, slide: 1, aggregate })],
  ['a session', (aggregate) => sessionWindow({ gap: 2, aggregate })],
])('in %s, a mean', (_, create) => {
  const mean = meanOf((n: number) => n);
  const meansOf = (values, aggregate = mean) => results(values.map(event), create(aggregate));

  it('lies between the least and the greatest value', () => {
    const number = fc.double({ noNaN: true, noDefaultInfinity: true });
    const lists = fc.oneof(
      fc.array(number, { minLength: 1 }),
      fc.tuple(number, between(1, 30)).map(([value, length]) => Array(length).fill(value)),
    );
    const holds = (values): void => {
      for (const each of meansOf(values, allOf({ mean, values: listOf() }))) {
        expect(each.mean).toBeGreaterThanOrEqual(Math.min(...each.values));
        expect(each.mean).toBeLessThanOrEqual(Math.max(...each.values));
      }
    };
    forAll(lists, holds, 100);
  });

  it.each([0.1, -Number.MAX_VALUE, Number.MIN_VALUE, 1_767_225_600_001])(
    'of equal values is that value: %d',
    (value) => {
      expect(new Set(meansOf(Array(23).fill(value)))).toEqual(new Set([value]));
    },
  );

  it('is right where the sum overflows', () => {
    const events = [1.5e308, 1.5e308, -1e308, 1e308].map((value) => event(value, 0));
    expect(results(events, create(mean))[0] / 1e308).toBeCloseTo(0.75, 12);
  });
});

describe('an aggregate with inPlace', () => {
  /** Lists the contents, and counts the items that it copies. */
  function collecting() {
    const work = { copied: 0 };
    const aggregate = {
      ...listOf(),
      empty: Object.freeze([]),
      combine: (older, newer) => ((work.copied += older.length + newer.length), older.concat(newer)),
      inPlace: { create: () => [], add: (all, one) => (all.push(...one), all) },
    };
    return { work, aggregate };
  }

  it.each(['counting', 'temporal', 'calendar', 'session', 'trailing'])(
    'gives what it gives without, and never changes a result, in %s',
    (type) => {
      const holds = ([recipe, steps]): void => {
        const [inPlace, plain] = [collecting().aggregate, listOf()].map((aggregate) =>
          new Rig((wiring) => operatorOf(recipe, { ...wiring, aggregate })).push(...eventsOf(steps)).complete(),
        );
        expectSame([inPlace.values, inPlace.end], [plain.values, 'complete']);
      };
      forAll(fc.tuple(recipes()[type]!, scripts()), holds, 100);
    },
  );

  describe.each([
    ['alone', (aggregate) => aggregate],
    ['if commutative', (aggregate) => ({ ...aggregate, commutative: true })],
    ['inside allOf', (list) => allOf({ n: countOf(), inner: allOf({ list, sum: sumOf((n) => n) }) })],
  ])('%s', (_, wrap) => {
    it.each([
      ['countingWindow', (aggregate) => countingWindow({ size: 2000, aggregate })],
      ['temporalWindow', (aggregate) => temporalWindow({ windowLength: 2000, aggregate })],
      ['sliding windows', (aggregate) => temporalWindow({ windowLength: 2000, windowShift: 1000, aggregate })],
      ['calendarWindow', (aggregate) => calendarWindow({ unit: 'day', aggregate })],
      ['sessionWindow', (aggregate) => sessionWindow({ gap: 5, aggregate })],
    ])('collects values in linear work, in %s', (_, create) => {
      const { work, aggregate } = collecting();
      const outputs = results([...Array(2000).keys()].map(at), create(wrap(aggregate)));
      expect(Math.max(...outputs.map((result) => (result.inner?.list ?? result).length))).toBe(2000);
      expect(work.copied).toBeLessThan(20 * 2000);
    });
  });
});

describe('a burst of events out of order, under an aggregate that is not commutative', () => {
  const N = 1500;
  const orders = { falling: (i) => N - i, scattered: (i) => (i * 611) % N, tied: () => 7 };

  it.each([
    ['revisions of a window', { windowLength: 2 * N, allowedLateness: '1d' }, temporalWindow],
    ['revisions of sliding windows', { windowLength: 2 * N, windowShift: N, allowedLateness: '1d' }, temporalWindow],
    ['revisions of an hour', { unit: 'hour', allowedLateness: '1d' }, calendarWindow],
    ['an open window', { windowLength: 2 * N, maxOutOfOrder: '1d' }, temporalWindow],
    ['sessions that merge', { gap: 2, maxOutOfOrder: '1d' }, sessionWindow],
  ])('takes far less than quadratic work: %s', (_, options, create) => {
    for (const timeOf of Object.values(orders)) {
      let combined = 0;
      const aggregate = { empty: 0, lift: () => 1, combine: (a, b) => (combined++, a + b), result: (n) => n };
      const events = [at(4_000_000), ...Array.from({ length: N }, (_, i) => at(timeOf(i)))];
      expect(Math.max(...results(events, create({ ...options, aggregate })))).toBe(N);
      expect(combined).toBeLessThan(100 * N);
    }
  });
});

import { NEVER, type OperatorFunction } from 'rxjs';
import {
  calendarWindow,
  countingWindow,
  countOf,
  delayLine,
  LimitExceededError,
  multiTemporalWindow,
  recent,
  selectNext,
  sessionWindow,
  sortByTime,
  temporalWindow,
  trailingWindow,
  type Aggregate,
  type Event,
} from '../../src/index.js';
import { expectError } from '../support/errors.js';
import { at, brief, event, listOf, through } from '../support/events.js';
import { Rig, type Wiring } from '../support/rig.js';

type Operator = OperatorFunction<Event<number>, unknown>;

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

describe.each([true, false])('work per event, in calls of combine (commutative: %s)', (commutative) => {
  function work(times: number[], create: (aggregate: Aggregate<number, number>) => Operator): number {
    let calls = 0;
    const combine = (a: number, b: number): number => (calls++, a + b);
    through(times.map(at), create({ empty: 0, lift: () => 1, combine, result: (n: number) => n, commutative }));
    return calls / times.length;
  }

  it.each<[string, (overlap: number, aggregate: Aggregate<number, number>) => Operator]>([
    ['countingWindow', (size, aggregate) => countingWindow({ size, slide: 1, aggregate })],
    ['temporalWindow', (n, aggregate) => temporalWindow({ windowLength: n, windowShift: 1, aggregate })],
    ['trailingWindow', (span, aggregate) => trailingWindow({ span, aggregate })],
    [
      'a shift that does not divide',
      (n, aggregate) => temporalWindow({ windowLength: 3 * n + 1, windowShift: 3, aggregate }),
    ],
  ])("doesn't grow with the overlap: %s", (_, create) => {
    const [small, large] = [10, 400].map((overlap) => work(range(4000), (aggregate) => create(overlap, aggregate)));
    expect(small).toBeGreaterThan(0);
    expect(large).toBeLessThan(small! * 1.5);
  });

  it("doesn't grow with the overlap for disorder within maxOutOfOrder", () => {
    const times = range(4000).map((i) => i - ((i * 37) % 50));
    const [small, large] = [10, 400].map((windowLength) =>
      work(times, (aggregate) => temporalWindow({ windowLength, windowShift: 1, maxOutOfOrder: 50, aggregate })),
    );
    expect(large).toBeLessThan(small! * 1.5);
  });

  it('grows at most with the logarithm of the overlap for events behind the watermark', () => {
    const [small, large] = [16, 256].map((windowLength) => {
      const times = range(2500).flatMap((i) => [i, i - ((i * 7919) % (windowLength - 1))]);
      return work(times, (aggregate) => temporalWindow({ windowLength, windowShift: 1, aggregate }));
    });
    // The logarithm doubles, where linear work would grow 16 times.
    expect(large).toBeLessThan(small! * 3);
  });
});

describe('work per event in recent', () => {
  /** Calls of combine per event, for an event each millisecond. */
  function work(span: number, ageOf: (i: number) => number): number {
    let calls = 0;
    const aggregate = { empty: 0, lift: () => 1, combine: (a: number, b: number) => (calls++, a + b), result: Number };
    const rig = new Rig((wiring) => recent({ ...wiring, span, aggregate }));
    for (const i of range(4000)) rig.push(at(i - ageOf(i))).wait(1);
    return calls / 4000;
  }

  it("doesn't grow with the span, for events in order or at one time", () => {
    const [small, large] = [10, 400].map((span) => work(span, (i) => i % 3));
    expect(small).toBeGreaterThan(0);
    expect(large).toBeLessThan(small! * 1.5);
  });

  it('grows at most with the logarithm of the span for events out of order', () => {
    const [small, large] = [32, 512].map((span) => work(span, (i) => (i * 7919) % (span - 1)));
    // An event stays for half a span on average, so 16 and 256 are held: the logarithm doubles.
    expect(large).toBeLessThan(small! * 3);
  });

  it('is far from quadratic for a burst under every, even where combine copies', () => {
    let copied = 0;
    const combine = (a: number[], b: number[]): number[] => ((copied += a.length + b.length), a.concat(b));
    const rig = new Rig((wiring) => recent({ ...wiring, span: 50, every: 10, aggregate: { ...listOf(), combine } }));
    expect(rig.push(...range(5000).map((i) => event(i, 0))).wait(60).values).toEqual([range(5000), []]);
    expect(copied).toBeLessThan(50 * 5000);
  });
});

describe('what is held returns to nothing', () => {
  type Options = Wiring<Event<number>> & { capacity: number };
  const keyBy = (n: number): number => Math.floor(n / 4);
  const sliding = { windowLength: 7, windowShift: 3, keyBy, maxOutOfOrder: 3 };

  it.each<[string, (options: Options) => Operator]>([
    ['delayLine', (o) => delayLine({ ...o, delay: 5 })],
    ['delayLine, replacing', (o) => delayLine({ ...o, delay: 5, keyBy: (e) => keyBy(e.content), cancel: NEVER })],
    ['countingWindow', (o) => countingWindow({ ...o, size: 2, keyBy })],
    ['countingWindow, skipping', (o) => countingWindow({ ...o, size: 1, slide: 4, keyBy })],
    ['countingWindow, sliding', (o) => countingWindow({ ...o, size: 5, slide: 2 })],
    ['countingWindow, sliding aggregate', (o) => countingWindow({ ...o, size: 5, slide: 2, aggregate: countOf() })],
    ['countingWindow, maxWait', (o) => countingWindow({ ...o, size: 3, keyBy, maxWait: 5 })],
    ['selectNext', (o) => selectNext({ ...o, keyBy })],
    ['temporalWindow', (o) => temporalWindow({ ...o, ...sliding })],
    ['temporalWindow, with gaps', (o) => temporalWindow({ ...o, ...sliding, windowShift: 11 })],
    ['temporalWindow, commutative', (o) => temporalWindow({ ...o, ...sliding, aggregate: countOf() })],
    ['temporalWindow, order-dependent', (o) => temporalWindow({ ...o, ...sliding, aggregate: listOf() })],
    ['temporalWindow, revised', (o) => temporalWindow({ ...o, ...sliding, maxOutOfOrder: 0, allowedLateness: 6 })],
    [
      'temporalWindow, revised aggregate',
      (o) => temporalWindow({ ...o, ...sliding, maxOutOfOrder: 0, allowedLateness: 6, aggregate: listOf() }),
    ],
    ['temporalWindow, by the clock', (o) => temporalWindow({ ...o, ...sliding, watermark: 'clock' })],
    ['multiTemporalWindow', (o) => (source) => multiTemporalWindow([source, source], { ...o, ...sliding })],
    ['sessionWindow', (o) => sessionWindow({ ...o, gap: 3, keyBy })],
    ['sessionWindow, aggregate', (o) => sessionWindow({ ...o, gap: 2, keyBy, maxOutOfOrder: 5, aggregate: countOf() })],
    ['sortByTime', (o) => sortByTime({ ...o, maxOutOfOrder: 5 })],
    ['trailingWindow', (o) => trailingWindow({ ...o, span: 9, keyBy, maxOutOfOrder: 5 })],
    ['trailingWindow, aggregate', (o) => trailingWindow({ ...o, span: 9, keyBy, aggregate: countOf() })],
    ['recent', (o) => recent({ ...o, span: 5 })],
    ['recent, aggregate', (o) => recent({ ...o, span: 5, every: 3, aggregate: countOf() })],
  ])('%s: 500 keys come and go within a capacity of 60', (_, create) => {
    const rig = new Rig<Event<number>, unknown>((wiring) => create({ ...wiring, capacity: 60 }));
    for (const i of range(2000)) rig.push(event(i, i - (i % 3 ? 0 : 4))).wait(1);
    expect(rig.error).toBeUndefined();
    expect(rig.values.length).toBeGreaterThan(150);
  });

  it('calendarWindow: 1,000 keys come and go within a capacity of 60', () => {
    const events = range(4000).map((i) => event(i, i * 900_000));
    expect(through(events, calendarWindow({ unit: 'hour', keyBy, capacity: 60 }))).toHaveLength(1000);
  });

  it('but a key that is skipping events keeps its count, which takes capacity', () => {
    const rig = new Rig(() => countingWindow({ size: 1, slide: 2, keyBy: (n: number) => n, capacity: 60 }));
    expectError(rig.push(...range(61).map(at)).error, LimitExceededError, 'capacity', '60');
  });
});

describe('what a window keeps', () => {
  const burst = range(1000).map((i) => event(1, i % 10));

  it('is partial results, with a commutative aggregate', () => {
    const windows = through(burst, temporalWindow({ windowLength: 10, aggregate: countOf(), capacity: 5 }));
    expect(windows.map(brief)).toEqual(['0..10 1000 partial']);
  });

  it('is events, with any other', () => {
    const operator = temporalWindow({ windowLength: 10, aggregate: listOf<number>(), capacity: 5 });
    expect(() => through(burst, operator)).toThrow(LimitExceededError);
  });

  it('is nothing for the gap to a timestamp thousands of years away', () => {
    const windows = through([0, 1e14].map(at), temporalWindow({ windowLength: 2, windowShift: 1, capacity: 5 }));
    expect(windows.map(({ stamp }) => stamp.startTime)).toEqual([-1, 0, 1e14 - 1, 1e14]);
  });
});

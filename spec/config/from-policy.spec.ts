import { of } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { fromPolicy, type PolicyDescription } from '../../src/config/index.js';
import { at, complete, outputsOf, playPolicy, refusalOf, warnings } from './support.js';

const HOUR = 3_600_000;
const events = [0, 4, 10, 30].map((time) => at(time));

describe('each type', () => {
  it.each<[PolicyDescription, unknown[]]>([
    [{ type: 'counting', size: 3, slide: 1 }, ['0-10 [0,4,10]', '4-30 [4,10,30]']],
    [{ type: 'counting', size: 3, atComplete: 'discard' }, ['0-10 [0,4,10]']],
    [{ type: 'selectNext' }, ['0-0 [0]', '4-4 [4]', '10-10 [10]', '30-30 [30]']],
    [{ type: 'temporal', windowLength: 10 }, ['0-10 [0,4]', '10-20 [10]', '30-40 [30] partial']],
    [
      { type: 'temporal', windowLength: 10, windowStart: 10, emitEmpty: true },
      ['10-20 [10]', '20-30 []', '30-40 [30] partial'],
    ],
    [{ type: 'session', gap: 7 }, ['0-17 [0,4,10]', '30-37 [30] partial']],
    [{ type: 'calendar', unit: 'day', timeZone: 'Europe/Copenhagen' }, [`${-HOUR}-${23 * HOUR} [0,4,10,30] partial`]],
  ])('runs as its operator: %j', (description, expected) => {
    expect(outputsOf(description, events)).toEqual(expected);
  });

  it('sorts, and hands what is late to onDrop', () => {
    const steps = [at(5), at(3), at(20), at(1), complete].map((step, i) => [i, step] as const);
    const { log, drops } = playPolicy({ type: 'sort', maxOutOfOrder: 5 }, steps);
    expect(log).toEqual([
      [2, 3],
      [2, 5],
      [4, 20],
      [4, 'complete'],
    ]);
    expect(drops).toEqual([[1, 'late']]);
  });

  it(
    'delays in marbles with no scheduler given, alone or in a pipeline',
    marbles((m) => {
      const delay = { type: 'delay', delay: '2ms' } as const;
      m.expect(m.cold('-a-b|').pipe(fromPolicy(delay))).toBeObservable('---a-(b|)');
      m.expect(m.cold('-a-b|').pipe(fromPolicy<string, string>([delay, delay]))).toBeObservable('-----a-(b|)');
    }),
  );

  it('is checked at the call, and so is the runtime', () => {
    expect(refusalOf(() => fromPolicy({ type: 'counting', size: 0 })).issues).toHaveLength(1);
    expect(() => fromPolicy({ type: 'sort' }, { ondrop: 1 } as never)).toThrow('Did you mean "onDrop"?');
  });

  it('has its state per subscription', () => {
    const counts: unknown[] = [];
    const windows = of(at(1)).pipe(fromPolicy([{ type: 'counting', size: 2, aggregate: { op: 'count' } }]));
    for (let i = 0; i < 2; i++) windows.subscribe(({ content }) => counts.push(content));
    expect(counts).toEqual([1, 1]);
  });
});

describe('aggregates', () => {
  it.each([
    ['sum', 12],
    ['min', 2],
    ['max', 6],
    ['mean', 4],
    ['stddev', 2],
    ['first', 4],
    ['last', 2],
  ] as const)('%s gives %p', (op, result) => {
    const readings = [4, 6, 2].map((value) => at(0, { value }));
    expect(outputsOf({ type: 'counting', size: 3, aggregate: { op, field: 'value' } }, readings)).toEqual([
      `0-0 ${result}`,
    ]);
  });

  it('go by any name, and "." is the content itself', () => {
    const aggregate = { op: { op: 'count' }, field: { op: 'sum', field: '.' } } as const;
    expect(outputsOf({ type: 'counting', size: 4, aggregate }, events)).toEqual(['0-30 {"op":4,"field":44}']);
  });

  it('refuse a value that is no number, naming the policy and the field', () => {
    const description = { type: 'selectNext', id: 'load', aggregate: { op: 'sum', field: 'v' } } as const;
    expect(outputsOf(description, [at(0, { v: '1' })])).toEqual([
      expect.stringMatching(/^InputError: selectNext "load": field "v": .*got "1"/),
    ]);
  });
});

describe('paths', () => {
  it.each([
    ['a.b', { a: { b: 'x' } }],
    ['a.1', { a: ['w', 'x'] }],
    ['a.b', { 'a.b': 'x' }],
    ['.', 'x'],
  ])('%p reads %j', (keyBy, content) => {
    expect(outputsOf({ type: 'selectNext', keyBy, aggregate: { op: 'count' } }, [at(0, content)])).toEqual(['0-0 x 1']);
  });

  it("read an event's content, or the value itself if it is no event", () => {
    const { log } = playPolicy({ type: 'delay', delay: { field: 'wait' }, since: { field: 'from' } }, [
      [0, at(0, { wait: '1s', from: 50 })],
      [0, { wait: 5, from: '1970-01-01T00:00:00.100Z' }],
    ]);
    expect(log.map(([time]) => time)).toEqual([105, 1050]);
  });

  it('warn once when missing, and then count as no key and no value', () => {
    const warned = warnings();
    const aggregate = { lo: { op: 'min', field: 'v' }, avg: { op: 'mean', field: 'v' } } as const;
    const inputs = [at(0, {}), at(1, { v: 4 }), at(2, null)];
    expect(outputsOf({ type: 'counting', id: 'c', size: 3, keyBy: 'k', aggregate }, inputs)).toEqual([
      '0-2 {"lo":4,"avg":4}',
    ]);
    expect(warned).toEqual([
      'countingWindow "c": an event has no "k". Each such event goes to the window whose key is undefined.',
      'countingWindow "c": an event has no "v". Each such event adds no value to the aggregate.',
    ]);
  });

  it('count as no delay, or as the arrival, when missing', () => {
    const warned = warnings();
    expect(playPolicy({ type: 'delay', delay: { field: 'd' } }, [[3, 'a']]).log).toEqual([[3, 'a']]);
    expect(playPolicy({ type: 'delay', delay: 5, since: { field: 't' } }, [[3, 'a']]).log).toEqual([[8, 'a']]);
    expect(warned).toEqual([
      'delayLine: an event has no "d". Each such event is not delayed.',
      'delayLine: an event has no "t". Each such event waits from its arrival.',
    ]);
  });

  it('let no delayed value replace another for lack of a key', () => {
    const warned = warnings();
    const inputs = [{ k: 1, n: 1 }, { n: 2 }, { n: 3 }, { k: 1, n: 4 }];
    expect(outputsOf({ type: 'delay', delay: 5, keyBy: 'k' }, inputs)).toEqual([{ n: 2 }, { n: 3 }, { k: 1, n: 4 }]);
    expect(warned).toEqual(['delayLine: an event has no "k". Each such event has no key, so it replaces no other.']);
  });

  it('take null for a value that is there', () => {
    const warned = warnings();
    expect(outputsOf({ type: 'selectNext', aggregate: { op: 'max', field: 'v' } }, [at(0, { v: null })])).toEqual([
      '0-0 null',
    ]);
    expect(warned).toEqual([]);
  });
});

describe('active: false', () => {
  it.each<PolicyDescription>([
    { type: 'counting', size: 5 },
    { type: 'selectNext' },
    { type: 'temporal', windowLength: '1h' },
    { type: 'session', gap: '1h' },
    { type: 'calendar', unit: 'year' },
  ])('gives a window per event, with its key and aggregate: %j', (description) => {
    const off = { ...description, active: false, keyBy: '.', aggregate: { n: { op: 'count' } } } as PolicyDescription;
    expect(outputsOf(off, [at(9, 'a'), at(1, 'b')])).toEqual(['9-9 a {"n":1}', '1-1 b {"n":1}']);
  });

  it.each<PolicyDescription>([
    { type: 'delay', delay: '1h', active: false },
    { type: 'sort', maxOutOfOrder: '1h', active: false },
  ])('passes events on: %j', (description) => {
    expect(
      playPolicy(description, [
        [0, at(9)],
        [1, at(1)],
      ]).log,
    ).toEqual([
      [0, 9],
      [1, 1],
    ]);
  });
});

describe('id', () => {
  const stage = { type: 'sort', id: 'orders', capacity: 1, maxOutOfOrder: 5 } as const;

  it.each<[string, PolicyDescription]>([
    ['alone', stage],
    ['in a pipeline', [{ type: 'sort', id: 'other', active: false }, stage]],
  ])('is carried by errors and warnings, %s', (_, description) => {
    expect(outputsOf(description, [at(1), at(2)]).at(-1)).toMatch(
      /^LimitExceededError: sortByTime "orders": .*capacity of 1\./,
    );
    const warned = warnings();
    of(at(10), at(1), at(2)).pipe(fromPolicy(description)).subscribe();
    expect(warned).toEqual([expect.stringMatching(/^sortByTime "orders": .*late.*onDrop/)]);
  });
});

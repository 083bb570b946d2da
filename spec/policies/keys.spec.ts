import { Subject } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import { countOf, delayLine, PolicyError, sessionWindow, temporalWindow } from '../../src/index.js';
import { at, brief, event, through } from '../support/events.js';
import { carried, HOUR, SAMPLES } from '../support/operators.js';
import { Rig } from '../support/rig.js';
import { warningsOf } from '../support/warnings.js';

const keyed = SAMPLES.filter(({ callback }) => callback === 'keyBy');
const windows = keyed.filter(({ takesAnyValue, isImmediate }) => !takesAnyValue && !isImmediate);

describe('a list as keyBy', () => {
  const shared = {};
  const pairs = [
    ['a', 1],
    ['a', '1'],
    ['a', 1],
    [NaN, shared],
    [NaN, shared],
    ['a,b', 'c'],
    ['a', 'b,c'],
    [null, 0],
    [undefined, 0],
  ];

  it.each(windows)(
    'compares each part as a Map does, and gives the array as the key, in $name',
    ({ name, call, timed }) => {
      const keyBy = [(n) => pairs[n][0], (_, { content }) => pairs[content][1]];
      const rig = new Rig((wiring) => call({ ...timed!(HOUR), ...wiring, keyBy }));
      rig.push(...pairs.map((_, n) => event(n, 0))).complete();
      const ofEachKey = [[0, 2], [1], [3, 4], [5], [6], [7], [8]];
      const upToEachEvent = [[0], [1], [0, 2], [3], [3, 4], [5], [6], [7], [8]];
      const groups = name === 'trailingWindow' ? upToEachEvent : ofEachKey;
      expect(rig.values.map((window) => [carried(window), window.key])).toEqual(groups.map((g) => [g, pairs[g[0]]]));
    },
  );

  it('in delayLine replaces by all parts, and cancel takes an array of them', () => {
    const cancel = new Subject();
    const rig = new Rig((wiring) => delayLine({ ...wiring, delay: 5, keyBy: [(v) => v[0], (v) => v[1]], cancel }));
    rig.push('ax1', 'ay1', 'bx1', 'ax2');
    for (const key of [['a', 'y'], ['b'], ['b', 'x', '1'], 'bx', null]) cancel.next(key);
    expect([rig.wait(5).values, rig.end]).toEqual([['bx1', 'ax2'], undefined]);
  });

  it.each([[[]], [[String, 'id']], [[[String]]]])('must hold functions: %p', (keyBy) => {
    expect(() => temporalWindow({ windowLength: 5, keyBy })).toThrow(PolicyError);
  });
});

describe('in a file', () => {
  const aggregate = { op: 'count' };
  const types = [
    { type: 'temporal', windowLength: 10 },
    { type: 'calendar', unit: 'day' },
    { type: 'session', gap: 10 },
    { type: 'counting', size: 10 },
  ];
  const counts = (policy, contents) =>
    through(
      contents.map((content) => event(content, 0)),
      fromPolicy(policy),
    ).map((w) => [w.key, w.content]);

  it.each(types)('a list of paths is a key of several parts, in $type', (policy) => {
    const contents = [
      { a: 1, b: { c: [2] } },
      { a: '1', b: { c: [2] } },
      { a: 1, b: { c: [2] } },
    ];
    expect(counts({ ...policy, keyBy: ['a', 'b.c'], aggregate }, contents)).toEqual([
      [[1, [2]], 2],
      [['1', [2]], 1],
    ]);
  });

  it.each(types)('an object or array compares by its value, with no warning, in $type', (policy) => {
    const keys = [{ x: 1, y: [2] }, { y: [2], x: 1 }, [1], [1], ['1'], '[1]', [null], [NaN], {}, []];
    let result;
    expect(
      warningsOf(
        () =>
          (result = counts(
            { ...policy, keyBy: 'k', aggregate },
            keys.map((k) => ({ k })),
          )),
      ),
    ).toEqual([]);
    expect(result).toEqual([[keys[0], 2], [[1], 2], ...keys.slice(4).map((key) => [key, 1])]);
  });

  it.each([['k'], [['k', 'k.0']]])('a delay replaces by the value at %j', (keyBy) => {
    const rig = new Rig((wiring) => fromPolicy({ type: 'delay', delay: 5, keyBy }, wiring));
    rig.push({ k: [1], n: 1 }, { k: [2], n: 2 }, { k: [1], n: 3 }).wait(5);
    expect(rig.values.map(({ n }) => n)).toEqual([2, 3]);
  });

  it('a later stage with the same list reads the key of the window before it', () => {
    const keyBy = ['a', 'b'];
    const policy = [
      { type: 'selectNext', keyBy, aggregate },
      { type: 'counting', size: 9, keyBy, aggregate },
    ];
    expect(
      counts(policy, [
        { a: 1, b: 2 },
        { a: 1, b: 3 },
        { a: 1, b: 2 },
      ]),
    ).toEqual([
      [[1, 2], 2],
      [[1, 3], 1],
    ]);
  });
});

describe('a keyBy that makes a new but equal key', () => {
  const warningsFor = ({ call, timed }, keyBy) =>
    warningsOf(() => new Rig((wiring) => call({ ...timed?.(HOUR), ...wiring, keyBy })).push(at(1), at(2), at(3)));

  it.each(keyed)('gets one warning in $name, which points to the list', (sample) => {
    for (const keyBy of [() => ['a', 1], () => ({ a: 1 }), () => new Date(5), [() => 1, () => ['a']]]) {
      expect(warningsFor(sample, keyBy)).toEqual([expect.stringMatching(new RegExp(`${sample.name}.*keyBy: \\[`))]);
    }
  });

  it.each(keyed)('is not suspected in $name where an object is reused, or each differs', (sample) => {
    const same = { a: 1 };
    let n = 0;
    for (const keyBy of [() => same, () => [n++], [() => 'a', () => 1]]) expect(warningsFor(sample, keyBy)).toEqual([]);
  });
});

it("a session key that is new isn't made late by the ends of other keys", () => {
  const others = Array.from({ length: 2500 }, (_, key) => event(key, 100));
  const events = [...others, event('tick', 130), ...[128, 119, 110, 101].map((time) => event('new', time))];
  const sessions = through(events, sessionWindow({ gap: 10, keyBy: (key) => key, aggregate: countOf() }));
  expect(sessions.filter(({ key }) => key === 'new').map(brief)).toEqual(['new: 101..138 4 partial']);
});

import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { EMPTY, NEVER } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import * as lib from '../../src/index.js';
import { resumable } from '../../src/resume/index.js';
import { wrap } from '../../src/resume/text.js';
import { thrownBy } from '../support/errors.js';
import { at, listOf, through } from '../support/events.js';
import { nearly } from '../support/fuzz.js';
import { Machine } from '../support/machine.js';
import { between, forAll } from '../support/property.js';
import { CASES } from './sample-cases.js';
import { readSamples, resumeSample } from './samples.js';
import { heldIn, MemoryStorage, NAME, SlowStorage, start, textAfter, triples, windowsOf } from './support.js';

const GOOD = textAfter(triples, at(1));

describe.each([
  ['foreign', '{"theme":"dark"}', 'InputError', 'no saved state of rxjs-windowing'],
  ['empty', '', 'InputError', 'no saved state of rxjs-windowing'],
  ['cut short', GOOD.slice(0, -9), 'InputError', 'damaged or cut short'],
  ['damaged', GOOD.replace('count', 'mount'), 'InputError', 'damaged or cut short'],
  ['newer', GOOD.replace('/1 ', '/2 '), 'InputError', 'the format 2, from a newer rxjs-windowing'],
  ['of other options', textAfter(() => lib.countingWindow(5), at(1)), 'PolicyError', 'was 5, and now it is 3'],
  ['of another operator', textAfter(() => lib.sortByTime(5), at(1)), 'PolicyError', 'was saved by sortByTime'],
])('an item that is %s', (_, text, errorName, words) => {
  it('fails the stream with the cause and the way out, and stays as it is', () => {
    const storage = new MemoryStorage(text);
    const operator = resumable(lib.countingWindow(3), { storage, name: NAME, saveEvery: 0 });
    const error = thrownBy(() => through([at(2)], operator)) as Error;
    expect(error).toBeInstanceOf(lib[errorName]);
    for (const part of ['resumable: the item "item"', words, 'give onUnusable']) expect(error.message).toContain(part);
    expect(storage.writes).toBe(0);
  });

  it("has the inputs that waited for it dropped as 'error'", async () => {
    const storage = new SlowStorage(new MemoryStorage(text));
    const trial = start(triples, { storage, keepAtComplete: true }).send(at(2)).complete();
    await storage.answerAll();
    expect([trial.end, trial.drops]).toEqual([expect.stringContaining(words), [[at(2), 'error']]]);
    expect(storage.inner.writes).toBe(0);
  });

  it('is handed to onUnusable, and the operator starts afresh', () => {
    const [storage, onUnusable] = [new MemoryStorage(text), jest.fn()];
    const trial = start(triples, { storage, onUnusable, saveEvery: 0 }).send(at(2));
    expect(onUnusable.mock.calls).toEqual([[expect.any(lib[errorName]), text]]);
    expect([trial.end, heldIn(storage)]).toEqual([undefined, [2]]);
  });
});

describe('an item', () => {
  it('stays as it is if onUnusable throws', () => {
    const storage = new MemoryStorage('foreign');
    const onUnusable = (): never => {
      throw new Error('no room for a backup');
    };
    expect([start(triples, { storage, onUnusable }).end, storage.writes]).toEqual([
      expect.stringContaining('no room for a backup'),
      0,
    ]);
  });

  it('that is usable is not handed over, even with a line end that an editor has added', () => {
    const onUnusable = jest.fn();
    const trial = start(triples, { storage: new MemoryStorage(`${GOOD}\r\n`), onUnusable }).complete();
    expect([windowsOf(trial), onUnusable.mock.calls]).toEqual([[[1]], []]);
  });
});

describe('options', () => {
  const one = (): number => 1;
  const BASES = {
    countingWindow: { size: 4 },
    batchWindow: { size: 4 },
    temporalWindow: { windowLength: 10 },
    calendarWindow: { unit: 'day' },
    sessionWindow: { gap: 10 },
    trailingWindow: { span: 10 },
    sortByTime: { maxOutOfOrder: 10 },
    recent: { span: 10 },
    delayLine: { delay: 10 },
    rateLimit: { limit: 1, per: 10 },
    dedupe: { within: 10 },
    pauseWhile: { paused: NEVER },
    batchMap: { maxWait: 10 },
  };

  /** How a subscription ends at once, under `now`, if its item was saved under `before`. */
  function outcome(name: string, before: object, now: object): string | undefined {
    const create = (options: object) => (wiring) =>
      lib[name](...(name === 'batchMap' ? [() => EMPTY] : []), { ...BASES[name], ...wiring, ...options });
    const text = textAfter(create(before), at(1));
    expect(text).toBeDefined();
    return start(create(now), { storage: new MemoryStorage(text) }).end;
  }

  const [sum, max] = [lib.sumOf(one), lib.maxOf(one)];
  it.each<[string, object, object]>([
    ['countingWindow', {}, { size: 5 }],
    ['countingWindow', {}, { slide: 2 }],
    ['countingWindow', {}, { maxWait: 5 }],
    ['countingWindow', {}, { keyBy: one }],
    ['countingWindow', { keyBy: one }, { keyBy: [one] }],
    ['countingWindow', { keyBy: [one] }, { keyBy: [one, one] }],
    ['countingWindow', {}, { aggregate: sum }],
    ['countingWindow', { aggregate: sum }, { aggregate: max }],
    ['countingWindow', { aggregate: sum }, { aggregate: listOf() }],
    ['countingWindow', { aggregate: lib.allOf({ sum, max }) }, { aggregate: lib.allOf({ max, sum }) }],
    ['countingWindow', { aggregate: lib.allOf({ a: sum }) }, { aggregate: lib.allOf({ b: sum }) }],
    ['batchWindow', {}, { size: 5 }],
    ['batchWindow', { maxWeight: 9, weightOf: one }, { maxWeight: 5, weightOf: one }],
    ['temporalWindow', {}, { windowLength: 20 }],
    ['temporalWindow', {}, { windowShift: 5 }],
    ['temporalWindow', {}, { windowOffset: 5 }],
    ['temporalWindow', { windowStart: 0 }, { windowStart: new Date(1) }],
    ['temporalWindow', { windowStart: 0 }, { windowStart: 'now' }],
    ['temporalWindow', {}, { allowedLateness: 5 }],
    ['temporalWindow', {}, { emitEmpty: true }],
    ['temporalWindow', {}, { emitEarly: 0 }],
    ['temporalWindow', {}, { maxOutOfOrder: 5 }],
    ['temporalWindow', {}, { idleTimeout: 5 }],
    ['temporalWindow', {}, { watermark: 'clock' }],
    ['temporalWindow', {}, { watermark: NEVER }],
    ['temporalWindow', { keyBy: one }, { watermark: 'key', keyBy: one }],
    ['temporalWindow', { keyBy: one, watermark: 'key' }, { windowLength: 20, keyBy: one, watermark: 'key' }],
    ['temporalWindow', { emitEarly: 0 }, { windowLength: 20, emitEarly: 0 }],
    ['temporalWindow', { emitEmpty: true }, { forgetAfter: 50, emitEmpty: true }],
    ['calendarWindow', {}, { unit: 'week' }],
    ['calendarWindow', { anchor: '2026-01-01' }, { count: 2, anchor: '2026-01-01' }],
    ['calendarWindow', {}, { timeZone: 'Asia/Kolkata' }],
    ['calendarWindow', { timeZone: 'Europe/Paris' }, { timeZone: 'Asia/Kolkata' }],
    ['calendarWindow', { anchor: '2026-01-01T06:00' }, { anchor: '2026-01-01T07:00' }],
    ['sessionWindow', {}, { gap: 20 }],
    ['sessionWindow', {}, { maxLength: 50 }],
    ['trailingWindow', {}, { span: 20 }],
    ['sortByTime', {}, { maxOutOfOrder: 20 }],
    ['recent', {}, { span: 20 }],
    ['recent', {}, { aggregate: sum }],
    ['delayLine', {}, { keyBy: one }],
    ['rateLimit', {}, { keyBy: one }],
    ['dedupe', { keyBy: one }, { keyBy: [one, one] }],
  ])('give the state of %s another meaning, case %#', (name, before, now) => {
    const words = new RegExp(`^PolicyError: .*was saved when the ${Object.keys(now)[0]} of ${name} was`);
    expect(outcome(name, before, now)).toMatch(words);
    expect(outcome(name, now, before)).toMatch(words);
    expect(outcome(name, now, now)).toBeUndefined();
  });

  it.each(Object.keys(BASES))('of every operator mean nothing to the state of %s', (name) => {
    const common = { id: 'new', capacity: 50, ifInvalid: 'drop', onDrop() {}, scheduler: new Machine() };
    expect(outcome(name, {}, common)).toBeUndefined();
  });

  it.each<[string, object, object]>([
    ['countingWindow', {}, { atComplete: 'discard', atError: 'discard' }],
    ['countingWindow', { keyBy: one, aggregate: sum }, { keyBy: () => 2, aggregate: lib.sumOf(() => 2) }],
    ['countingWindow', { aggregate: lib.quantileOf(one, 0.5) }, { aggregate: lib.quantileOf(one, [0.1, 0.9]) }],
    ['countingWindow', { aggregate: lib.topOf(one, 1) }, { aggregate: lib.topOf(one, 5) }],
    ['countingWindow', {}, { slide: 4 }],
    ['batchWindow', {}, { flushOn: NEVER, closeAfter: () => false }],
    ['temporalWindow', {}, { windowLength: '10ms', windowShift: 10, windowOffset: 0, maxFuture: '1h' }],
    ['temporalWindow', {}, { allowedLateness: 0, maxOutOfOrder: 0, emitEmpty: false, watermark: 'events' }],
    ['temporalWindow', { windowStart: 0 }, { windowStart: '1970-01-01T00:00:00Z' }],
    ['calendarWindow', {}, { count: 1, timeZone: 'UTC' }],
    ['delayLine', {}, { delay: () => 5, since: 'eventTime', capacity: 5, overflow: 'dropOldest', flushOn: NEVER }],
    ['delayLine', { keyBy: one }, { keyBy: one, ifPending: 'keep' }],
    ['delayLine', { keyBy: one }, { keyBy: one, maxWait: 50 }],
    ['rateLimit', {}, { limit: 5, per: 50, capacity: 5, overflow: 'dropOldest' }],
    ['dedupe', {}, { within: 50 }],
    ['pauseWhile', {}, { paused: EMPTY, capacity: 5, overflow: 'dropNewest' }],
    ['batchMap', {}, { size: 2, maxWait: 50, weightOf: one, maxWeight: 5 }],
  ])('leave the meaning of the state of %s as it is, case %#', (name, before, now) => {
    expect([outcome(name, before, now), outcome(name, now, before)]).toEqual([undefined, undefined]);
  });

  it("that differ are the path of the error's issue", () => {
    const operator = resumable(lib.countingWindow(4), { storage: new MemoryStorage(GOOD), name: NAME });
    expect(thrownBy(() => through([], operator))).toMatchObject({ issues: [{ path: 'size' }] });
  });

  it.each([
    ['a pipeline with one more stage', () => lib.pipeline(lib.countingWindow(3), lib.delayLine(1))],
    ['a description of the same', () => fromPolicy({ type: 'counting', size: 3 })],
  ])("of an operator don't suit %s", (_, create) => {
    const { end } = start(create as never, { storage: new MemoryStorage(GOOD) });
    expect(end).toMatch(/^PolicyError: .*was saved by countingWindow, and this is/);
  });
});

describe('any text', () => {
  const samples = fc.constantFrom(...readSamples());
  const OURS = /^(InputError|PolicyError): /;
  /** Jest can't stop a loop that never ends. */
  const unlessItHangs = <T>(work: () => T): T => runInNewContext('work()', { work }, { timeout: 20_000 });

  it('that is damaged, cut, foreign or newer gives an InputError, and is never overwritten', () => {
    const harms = fc.oneof(
      fc.nat().map((place) => (text: string) => text.slice(0, place % text.length)),
      fc.nat().map((place) => (text: string) => text.slice(1 + (place % text.length))),
      fc.tuple(fc.nat(), between(0, 3), nearly(...'[]{}",:-019 \n')).map(([place, length, piece]) => (text: string) => {
        const index = place % text.length;
        return text.slice(0, index) + piece + text.slice(index + length);
      }),
      between(2, 2 ** 31 - 1).map((version) => (text: string) => text.replace('/1 ', `/${version} `)),
      fc
        .oneof(fc.json(), nearly('rxjs-windowing/', '1', ' ', '00000000', '[', ']', '__proto__'))
        .map((other) => () => other),
    );
    forAll(
      fc.tuple(samples, harms),
      ([{ name, text: sound }, harm]) => {
        const text = harm(sound);
        fc.pre(text.trimEnd() !== sound);
        const storage = new MemoryStorage(text);
        const trial = start(CASES[name]!, { storage, saveEvery: 0 }).send(at(1)).complete();
        expect([trial.end, storage.writes]).toEqual([expect.stringMatching(/^InputError: resumable: the item/), 0]);
      },
      600,
    );
  });

  it('with a right checksum never hangs, touches no prototype, and is not overwritten if it is refused', () => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    const prototypes = [Object, Array, Map, Function].map((type) => type.prototype);
    const members = () => prototypes.map((each) => Object.entries(Object.getOwnPropertyDescriptors(each)));
    const before = members();
    // The body is a list of parts, which refer to one another by index.
    const index = between(-7, 40);
    const part = fc.oneof(
      fc.constantFrom(
        null,
        true,
        '',
        '__proto__',
        'constructor',
        'Infinity',
        '-Infinity',
        'NaN',
        0,
        -1,
        0.5,
        1e15,
        -1e300,
      ),
      fc.array(index, { maxLength: 3 }),
      fc.tuple(fc.constantFrom('Entries', 'Map', 'Set', 'Date', 'null', 'Object', 'constructor'), index, index),
      fc.tuple(fc.constantFrom('__proto__', 'constructor', 'key'), index).map((entry) => Object.fromEntries([entry])),
      fc.constant([-7, 2 ** 32 - 1]),
    );
    let refused = 0;
    forAll(
      fc.tuple(samples, fc.array(fc.tuple(fc.nat(), part), { minLength: 1, maxLength: 2 })),
      ([sample, changes]) => {
        const parts = JSON.parse(sample.text.slice(sample.text.indexOf('[')));
        for (const [place, value] of changes) parts[place % parts.length] = value;
        const storage = new MemoryStorage(wrap(JSON.stringify(parts), 'fuzz'));
        const { end } = unlessItHangs(() => resumeSample(sample, storage));
        if (!end?.includes('resumable: the item')) return;
        refused++;
        expect([end, storage.writes]).toEqual([expect.stringMatching(OURS), 0]);
      },
      600,
    );
    expect(refused).toBeGreaterThan(200);
    expect(members()).toEqual(before);
  });
});

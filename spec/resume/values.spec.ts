import fc from 'fast-check';
import { fromPolicy } from '../../src/config/index.js';
import { countingWindow, countOf, dedupe, delayLine, distinctCountOf, pipeline } from '../../src/index.js';
import { event } from '../support/events.js';
import { forAll } from '../support/property.js';
import { warningsOf } from '../support/warnings.js';
import { MemoryStorage, start, textAfter } from './support.js';

const delayed = (wiring) => delayLine<unknown>({ delay: 10, ...wiring });

/** Through UTF-8, as in a file. */
function storageAfter(create, ...inputs: unknown[]): MemoryStorage {
  return new MemoryStorage(Buffer.from(textAfter(create, ...inputs)).toString());
}

function savedAndResumed<T>(value: T): T {
  const { values } = start(delayed, { storage: storageAfter(delayed, value) }).pass(10);
  expect(values).toHaveLength(1);
  return values[0] as T;
}

describe('values come back as they were', () => {
  it.each([
    ['a Date', new Date(5)],
    ['a Map', new Map<unknown, unknown>([[{ a: 1 }, new Set([1n])]])],
    ['a Set', new Set(['b', 'a'])],
    ['a bigint', -(2n ** 80n)],
    ['undefined', undefined],
    ['undefined inside', { none: undefined, list: [undefined, null] }],
    ['numbers that JSON lacks', [NaN, Infinity, -Infinity, -0]],
    ['text that looks like those', ['NaN', 'Infinity', 'undefined', '["Date",1]']],
    ['lone surrogates', { '\ud83d': ['\udc00\ud83d', '\\\ud83d', '😀'] }],
    ['line ends and markup', '\0\r\n\u2028</script> '],
    ['bytes', new Uint8Array([0, 255])],
    ['a list with holes', Object.assign([], { 2: 'c', 500: 'far' })],
    ['fields with awkward names', { constructor: 'c', toJSON: 1, then: 2, toString: 3, Entries: 4 }],
  ])('%s', (_, value) => {
    expect(savedAndResumed(value)).toEqual(value);
  });

  it('an invalid Date', () => {
    expect(savedAndResumed(new Date(NaN)).getTime()).toBeNaN();
  });

  it('what is shared, and cycles', () => {
    const node = { next: undefined as unknown };
    node.next = node;
    const [one, other] = savedAndResumed([node, node]);
    expect([one === other, one!.next === one]).toEqual([true, true]);
  });

  it('an own __proto__, which is only text', () => {
    const value = savedAndResumed(JSON.parse('{"__proto__":{"isAdmin":true},"b":1}'));
    expect(JSON.stringify(value)).toBe('{"__proto__":{"isAdmin":true},"b":1}');
    expect([Object.getPrototypeOf(value) === Object.prototype, value.isAdmin]).toEqual([true, undefined]);
  });

  it('any data', () => {
    const key = fc.oneof(fc.string(), fc.constantFrom('__proto__', 'prototype'));
    const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true };
    forAll(fc.anything({ ...kinds, key, stringUnit: 'binary' }), (value) =>
      expect(savedAndResumed(value)).toEqual(value),
    );
  });

  it.each([['__proto__'], [NaN], [undefined], [1n], ['\ud83d']])('and %p is the key that it was', (key) => {
    const create = (wiring) => countingWindow({ size: 2, keyBy: (key) => key, aggregate: countOf(), ...wiring });
    const trial = start(create, { storage: storageAfter(create, event(key, 1), event(String(key) + '!', 1)) });
    expect(trial.send(event(key, 2)).values).toMatchObject([{ key, content: 2 }]);
  });

  it("and a description's key that is an object still compares by its value", () => {
    const create = (wiring) => fromPolicy({ type: 'counting', size: 2, keyBy: 'place' }, wiring);
    const input = () => event({ place: { x: 1 } }, 1);
    expect(start(create, { storage: storageAfter(create, input()) }).send(input() as never).values).toHaveLength(1);
  });

  it('and an aggregate tells them apart as before', () => {
    const create = (wiring) => countingWindow({ size: 8, aggregate: distinctCountOf((value) => value), ...wiring });
    const inputs = [NaN, 'NaN', 1n, 1].map((value) => event(value, 1));
    const trial = start(create, { storage: storageAfter(create, ...inputs) });
    expect(trial.send(...inputs).values).toMatchObject([{ content: 4 }]);
  });
});

describe("a value that can't be saved", () => {
  class Order {}
  class Registry extends Map {}
  class Element {
    readonly [Symbol.toStringTag] = 'HTMLDivElement';
  }

  it.each([
    ['a function', () => {}],
    ['a symbol', Symbol('s')],
    ['a Promise', Promise.resolve()],
    ['an instance of Order', new Order()],
    ['an instance of Order', Object.defineProperty(new Order(), '__proto__', { value: 1, enumerable: true })],
    ['an instance of Registry', new Registry()],
    ['an instance of Element', new Element()],
    ['an instance of Error', new Error('e')],
    ['a list with holes that is longer than 1000000', Object.assign([], { 1_000_000: 'far' })],
    ['an object with a symbol for a key', { [Symbol('s')]: 1 }],
  ])('is an InputError that says what it is and where: %s', (kind, bad) => {
    const { end } = start(delayed, { storage: new MemoryStorage(), saveEvery: 0 }).send({ cart: [0, bad] });
    expect(end).toMatch(/^InputError: resumable/);
    expect(end).toContain(`${kind} can't be saved, and there is one in the state of delayLine, at [0].value.cart[1].`);
  });

  it('names the stage that holds it', () => {
    const create = () =>
      pipeline(
        dedupe(10, () => 1),
        countingWindow(5),
      );
    const { end } = start(create, { storage: new MemoryStorage(), saveEvery: 0 }).send(event({ run() {} }, 1) as never);
    expect(end).toContain('in the state of countingWindow, at events[0].content.run.');
  });

  it('fails the stream at the save, whatever ifInvalid says, and the last save stays', () => {
    const storage = new MemoryStorage();
    const create = (wiring) => delayLine<unknown>({ delay: '1h', ifInvalid: 'drop', ...wiring });
    const trial = start(create, { storage }).send('good').pass(1000).send(new Order());
    const { text } = storage;
    expect([trial.pass(5000).endedAt, storage.text, trial.machine.timers]).toEqual([2000, text, 0]);
    expect(trial.drops.map(([, reason]) => reason)).toEqual(['error', 'error']);
  });

  it('fails a stream that completes with keepAtComplete', () => {
    const trial = start(delayed, { storage: new MemoryStorage(), keepAtComplete: true }).send(new Order());
    expect(trial.complete().end).toMatch(/^InputError: .*an instance of Order/);
  });

  it('is reported when there is no subscriber left to fail, and the item is free', () => {
    const storage = new MemoryStorage();
    const { subscription } = start(delayed, { storage }).send(new Order());
    expect(warningsOf(() => subscription.unsubscribe())).toEqual([expect.stringContaining('an instance of Order')]);
    expect(start(delayed, { storage }).send('a').pass(10).values).toEqual(['a']);
  });
});

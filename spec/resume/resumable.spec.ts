import { bufferCount, concat, defer, from, map, of, pipe, range, retry, Subject, take, throwError } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import {
  countingWindow,
  delayLine,
  InputError,
  pipeline,
  PolicyError,
  sessionWindow,
  sortByTime,
  temporalWindow,
  type Event,
} from '../../src/index.js';
import { resumable, savedPosition } from '../../src/resume/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, brief, collect, contentsOf, through } from '../support/events.js';
import { Machine } from '../support/machine.js';
import { warningsOf } from '../support/warnings.js';
import { heldIn, MemoryStorage, NAME, start, textAfter, triples, windowsOf } from './support.js';

const FAULT = new Error('source failed');
const positionOf = ({ content }: Event<number>): number => content;
const delayed = (wiring) => delayLine<string>({ delay: 100, ...wiring });

let storage: MemoryStorage;
beforeEach(() => void (storage = new MemoryStorage()));

describe('resumable', () => {
  it('goes on where the last subscription stopped, within subscribe', () => {
    start(triples, { storage }).send(at(1), at(2)).subscription.unsubscribe();
    const windows = through([at(3), at(4)], resumable(countingWindow<Event<number>>(3), { storage, name: NAME }));
    expect(windows.map(brief)).toEqual(['1..3 1,2,3', '4..4 4 partial']);
  });

  it('uses one item, and leaves the others alone', () => {
    storage.setItem('other', 'text');
    const trials = ['a', 'b'].map((name) => start(triples, { storage, name, saveEvery: 0 }).send(at(1)));
    expect([...storage.items.keys()]).toEqual(['other', 'a', 'b']);
    trials[0]!.complete();
    expect([...storage.items.keys()]).toEqual(['other', 'b']);
    expect(storage.getItem('other')).toBe('text');
  });

  it.each([
    ['an operator of RxJS', bufferCount(2)],
    ["RxJS's pipe of ours", pipe(delayLine(1), delayLine(2))],
    ['an operator that is resumable already', resumable(delayLine(1), { storage: new MemoryStorage(), name: NAME })],
    ['undefined', undefined],
  ])('refuses %s at the call', (_, operator) => {
    const error = thrownBy(() => resumable(operator as never, { storage, name: NAME }));
    expectError(error, PolicyError, 'resumable: it takes an operator of this library');
  });

  it.each([
    [{ storage: undefined }, 'storage'],
    [{ storage: null }, 'as in a server render'],
    [{ storage: './state' }, 'fileStorage(folder)'],
    [{ storage: new Map() }, 'getItem, setItem and removeItem'],
    [{ name: undefined }, 'name'],
    [{ name: '' }, 'a string that is not empty'],
    [{ saveEvery: -1 }, 'saveEvery'],
    [{ saveEvry: 1 }, 'Did you mean "saveEvery"?'],
    [{ positionOf: 'offset' }, 'positionOf'],
    [{ keepAtComplete: 1 }, 'keepAtComplete'],
    [{ onUnusable: true }, 'onUnusable'],
    [{ onError: true }, 'onError'],
  ])('refuses %p at the call', (options, words) => {
    const error = thrownBy(() => resumable(delayLine(1), { storage, name: NAME, ...options } as never));
    expectError(error, PolicyError, 'resumable', words);
  });

  it('asks for its options', () => {
    expectError(
      thrownBy(() => resumable(delayLine(1), undefined as never)),
      PolicyError,
      'resumable: options',
    );
  });
});

describe('saveEvery', () => {
  it.each([
    [undefined, 1000],
    ['5s', 5000],
  ] as const)('of %p saves %d ms after the first change, whatever follows that', (saveEvery, wait) => {
    const trial = start(triples, { storage, saveEvery }).pass(70).send(at(1));
    trial.pass(wait - 1).send(at(2));
    expect(storage.writes).toBe(0);
    trial.pass(1);
    expect([storage.writes, heldIn(storage)]).toEqual([1, [1, 2]]);
  });

  it('of 0 saves after each step, with no timer', () => {
    const trial = start(triples, { storage, saveEvery: 0 });
    const held = [1, 2, 3].map((n) => (trial.send(at(n)), heldIn(storage)));
    expect([held, trial.machine.mostTimers]).toEqual([[[1], [1, 2], []], 0]);
  });

  it('of Infinity saves only on unsubscribing', () => {
    const trial = start(triples, { storage, saveEvery: Infinity }).send(at(1)).pass(1e9);
    expect([storage.writes, trial.machine.mostTimers]).toEqual([0, 0]);
    trial.subscription.unsubscribe();
    expect(heldIn(storage)).toEqual([1]);
  });

  it('counts what a timer lets out as a change', () => {
    const trial = start(delayed, { storage, saveEvery: 10 }).send('a').pass(110);
    expect([trial.values, storage.writes]).toEqual([['a'], 2]);
    expect(start(delayed, { storage: storage.copy() }).pass(1000).values).toEqual([]);
  });

  it('holds for a source that never lets a timer fire', () => {
    const trial = start(triples, { storage });
    for (let n = 0; n < 1300; n++) trial.send(at(n)).block(1);
    expect(storage.writes).toBe(1);
  });

  it('holds to the input for such a source, in an operator that reads the clock anyway', () => {
    const trial = start(delayed, { storage });
    for (let n = 0; n < 10; n++) trial.send('a').block(100);
    expect(storage.writes).toBe(0);
    trial.send('a');
    expect(storage.writes).toBe(1);
  });

  it("shares the operator's one timer, and leaves none behind", () => {
    const trial = start(delayed, { storage, saveEvery: 30 }).send('a').pass(50).send('b').pass(60);
    expect([trial.times, trial.machine.mostTimers]).toEqual([[100], 1]);
    trial.subscription.unsubscribe();
    expect(trial.machine.timers).toBe(0);
  });
});

describe('an idle operator', () => {
  it.each([
    ['an operator', triples],
    ['a description', (wiring) => fromPolicy({ type: 'counting', size: 3 }, wiring)],
  ])('writes nothing and has no timer: %s, new or resumed', (_, create) => {
    start(create, { storage }).pass(60_000).subscription.unsubscribe();
    expect(storage.writes).toBe(0);

    const first = start(create, { storage }).send(at(1)).pass(60_000);
    expect([storage.writes, first.machine.timers]).toEqual([1, 0]);
    first.subscription.unsubscribe();

    const second = start(create, { storage }).pass(60_000);
    second.subscription.unsubscribe();
    expect([storage.writes, second.machine.mostTimers]).toEqual([1, 0]);
  });

  it('writes nothing while a value waits', () => {
    start((wiring) => delayLine({ delay: '1h', ...wiring }), { storage })
      .send('a')
      .pass(3_000_000);
    expect(storage.writes).toBe(1);
  });
});

describe('positionOf', () => {
  it('skips the inputs up to the saved position, as no drops and with no warning', () => {
    start(triples, { storage, positionOf, saveEvery: 0 }).send(at(1), at(2));
    const second = start(triples, { storage: storage.copy(), positionOf });
    expect(warningsOf(() => second.send(at(1), at(2), at(3)))).toEqual([]);
    expect([windowsOf(second), second.drops]).toEqual([[[1, 2, 3]], []]);
  });

  it('is told by savedPosition, as of the last save', async () => {
    const trial = start(triples, { storage, positionOf }).send(at(0));
    expect(await savedPosition(storage, NAME)).toBeUndefined();
    trial.pass(1000).send(at(7));
    expect(await savedPosition(storage, NAME)).toBe(0);
    trial.pass(1000);
    expect(await savedPosition(storage, NAME)).toBe(7);
    trial.complete();
    expect(await savedPosition(storage, NAME)).toBeUndefined();
  });

  it('is undefined to savedPosition where there is none', async () => {
    expect(await savedPosition(new MemoryStorage(textAfter(triples, at(1))), NAME)).toBeUndefined();
  });

  it('moves past an input that is dropped', async () => {
    let count = 0;
    const trial = start((wiring) => sortByTime({ ...wiring }), { storage, saveEvery: 0, positionOf: () => ++count });
    trial.send(at(5), at(1));
    expect([trial.drops.length, await savedPosition(storage, NAME)]).toEqual([1, 2]);
  });

  it('skips an input whose position has not grown, with one warning', () => {
    const trial = start(triples, { storage, positionOf });
    const warnings = warningsOf(() => trial.send(at(2), at(2), at(1), at(3), at(4)));
    expect(windowsOf(trial)).toEqual([[2, 3, 4]]);
    expect(warnings).toEqual([expect.stringContaining('its position 2 is not past 2')]);
  });

  it.each([NaN, Infinity, '3', undefined])('fails the stream if it gives %p, and the last save stays', (position) => {
    const trial = start(triples, { storage, saveEvery: 0, positionOf: ({ content }) => content });
    trial.send(at(1), { ...at(2), content: position as number });
    expect(trial.end).toMatch(/^InputError: resumable.*the result of positionOf must be/);
    expect(heldIn(storage)).toEqual([1]);
  });

  it('has savedPosition refuse bad arguments and a damaged item', async () => {
    await expect(savedPosition({} as never, NAME)).rejects.toThrow(PolicyError);
    await expect(savedPosition(storage, '')).rejects.toThrow(PolicyError);
    await expect(savedPosition(new MemoryStorage('text'), NAME)).rejects.toThrow(InputError);
  });
});

describe('when the source completes', () => {
  it('the operator ends as it does alone, and the item is removed', () => {
    const trial = start(triples, { storage, saveEvery: 0 }).send(at(1)).complete();
    expect([trial.values.map(brief), trial.end, storage.text]).toEqual([['1..1 1 partial'], 'complete', undefined]);
  });

  it('what holds the end back stays saved until it has left', () => {
    const first = start(delayed, { storage, saveEvery: 10 }).send('a').complete().pass(99);
    expect(start(delayed, { storage: storage.copy() }).pass(100).values).toEqual(['a']);
    first.pass(1);
    expect([first.values, first.end, storage.text]).toEqual([['a'], 'complete', undefined]);
  });

  const tens = { type: 'temporal', windowLength: 10 } as const;
  const twenties = { type: 'temporal', windowLength: 20, watermark: 'previous' } as const;
  it.each([
    [
      'in code',
      (wiring) =>
        pipeline(
          temporalWindow({ windowLength: 10, ...wiring }),
          temporalWindow({ windowLength: 20, watermark: 'previous', ...wiring }),
          delayLine(100),
        ),
    ],
    ['described', (wiring) => fromPolicy([tens, twenties, { type: 'delay', delay: 100 }], wiring)],
  ])('a pipeline %s that is stopped while it ends takes new inputs afterwards', (_, create) => {
    start(create, { storage }).send(at(1)).complete().pass(50).subscription.unsubscribe();
    const second = start(create, { storage, machine: new Machine(50) });
    second.send(at(25), at(35), at(45)).complete().pass(100);
    const spans = second.values.map(({ stamp, content }) => `${stamp.startTime}: ${content.length}`);
    expect([spans, second.drops]).toEqual([['0: 1', '20: 2', '40: 1'], []]);
  });

  it('keepAtComplete saves, flushes nothing, and waits for nothing', () => {
    const trial = start(triples, { storage, keepAtComplete: true }).send(at(1)).complete();
    expect([trial.values, trial.drops, trial.end, heldIn(storage)]).toEqual([[], [], 'complete', [1]]);

    const waiting = start(delayed, { storage, name: 'delay', keepAtComplete: true }).send('a').complete();
    expect([waiting.values, waiting.end, waiting.machine.timers]).toEqual([[], 'complete', 0]);
  });
});

describe('when the source fails', () => {
  it('the state is saved, and the error passes at once', () => {
    const trial = start(delayed, { storage }).send('a');
    trial.source.error(FAULT);
    expect([trial.values, trial.drops, trial.end]).toEqual([[], [], 'Error: source failed']);
    expect(start(delayed, { storage }).pass(100).values).toEqual(['a']);
  });

  it('a retry goes on where it was', () => {
    const failing = (...times: number[]) =>
      concat(
        from(times),
        throwError(() => FAULT),
      );
    const tries = [failing(1), failing(1, 2), of(2, 3, 4)];
    const windows$ = defer(() => tries.shift()!).pipe(
      map(at),
      resumable(countingWindow(3), { storage, name: NAME, positionOf }),
      retry(2),
    );
    expect(collect(windows$).map(brief)).toEqual(['1..3 1,2,3', '4..4 4 partial']);
  });
});

describe('when the operator fails', () => {
  it('the item keeps the last save', () => {
    const trial = start(triples, { storage }).send(at(1)).pass(1000);
    trial.send(at(2), 'no event' as never).pass(5000);
    expect(trial.end).toMatch(/^InputError: countingWindow/);
    expect([storage.writes, heldIn(storage)]).toEqual([1, [1]]);
  });

  it('the item keeps the last save while a delay holds the error back', () => {
    const create = (wiring) => pipeline(countingWindow(2), delayLine({ delay: 100, ...wiring }));
    const trial = start(create, { storage, saveEvery: 0 }).send(at(1), at(2));
    const { text } = storage;
    trial.send('no event' as never).pass(100);
    expect([trial.values.length, trial.endedAt, storage.text]).toEqual([1, 100, text]);
  });
});

describe('unsubscribing in the middle of a step', () => {
  const sorted = () => resumable(sortByTime<Event<number>>(10), { storage, name: NAME });

  it('saves the later outputs of that step, which leave first the next time, and only then', () => {
    expect(contentsOf(collect(from([1, 2, 3, 20].map(at)).pipe(sorted(), take(1))))).toEqual([1]);
    expect(contentsOf(collect(new Subject<Event<number>>().pipe(sorted(), take(1))))).toEqual([2]);
    expect(contentsOf(through([at(15)], sorted()))).toEqual([3, 15, 20]);
    expect(storage.text).toBeUndefined();
  });

  it('saves the rest of a last flush', () => {
    expect(contentsOf(collect(from([1, 2, 3].map(at)).pipe(sorted(), take(1))))).toEqual([1]);
    expect(contentsOf(through([], sorted()))).toEqual([2, 3]);
  });

  it('stops a synchronous source, and saves how far it has got', async () => {
    const operator = resumable(countingWindow<Event<number>>(3), { storage, name: NAME, positionOf });
    collect(range(1, 100).pipe(map(at), operator, take(2)));
    expect(await savedPosition(storage, NAME)).toBe(6);
  });
});

describe('time', () => {
  const resumeAt = (now: number, create, text: string) =>
    start(create, { storage: new MemoryStorage(text), machine: new Machine(now) });

  it('leaves due times as they were', () => {
    expect(resumeAt(60, delayed, textAfter(delayed, 'a')).pass(100).times).toEqual([100]);
  });

  it('lets what fell due in between leave at once, from the timer, and before what is new', () => {
    const trial = resumeAt(5000, delayed, textAfter(delayed, 'a', 'b')).send('c');
    expect(trial.values).toEqual([]);
    trial.pass(100);
    expect([trial.values.join(''), trial.times]).toEqual(['abc', [5000, 5000, 5100]]);
  });

  it('closes the windows that the clock has passed in between', () => {
    const create = (wiring) => temporalWindow({ windowLength: 10, watermark: 'clock', ...wiring });
    expect(
      resumeAt(500, create, textAfter(create, at(1)))
        .pass(0)
        .values.map(brief),
    ).toEqual(['0..10 1']);
  });

  it('makes no wait longer if the clock was set back in between', () => {
    const first = start(delayed, { storage, machine: new Machine(1_000_000) });
    first.send('a').pass(30).subscription.unsubscribe();
    const second = resumeAt(0, delayed, storage.text!).send('b').pass(100);
    expect([second.values.join(''), second.times]).toEqual(['ab', [70, 100]]);
  });

  it("takes a 'clock' watermark back with a clock that was set back in between", () => {
    const create = (wiring) => temporalWindow({ windowLength: 10, watermark: 'clock', ...wiring });
    const first = start(create, { storage, machine: new Machine(1_000_001) });
    first.send(at(1_000_001)).pass(10).send(at(1_000_011)).subscription.unsubscribe();
    const second = resumeAt(1, create, storage.text!).send(at(1)).pass(9);
    expect([second.values.map(brief), second.drops]).toEqual([['1000010..1000020 1000011 partial', '0..10 1'], []]);
  });

  it.each([
    ['one watermark', (wiring) => sessionWindow({ gap: 100, idleTimeout: 100, ...wiring })],
    [
      'a watermark for each key',
      (wiring) => sessionWindow({ gap: 100, idleTimeout: 100, watermark: 'key', keyBy: () => 'k', ...wiring }),
    ],
    ['a description', (wiring) => fromPolicy({ type: 'session', gap: 100, idleTimeout: 100 }, wiring)],
  ])('in between is no silence, and the silence before it counts: %s', (_, create) => {
    start(create, { storage, saveEvery: 0 }).send(at(0)).pass(30).subscription.unsubscribe();
    expect(resumeAt(5000, create, storage.text!).pass(1000).times).toEqual([5070]);
  });

  it.each([
    ['in code', (wiring) => temporalWindow({ windowLength: 10, windowStart: 'now', ...wiring })],
    ['described', (wiring) => fromPolicy({ type: 'temporal', windowLength: 10, windowStart: 'now' }, wiring)],
    ['in live config', (wiring) => fromPolicy(of({ type: 'temporal', windowLength: 10, windowStart: 'now' }), wiring)],
  ])("keeps windowStart: 'now' at the first subscription, also with no input: %s", (_, create) => {
    start(create, { storage, machine: new Machine(3) }).subscription.unsubscribe();
    expect(resumeAt(57, create, storage.text!).send(at(58), at(63)).values.map(brief)).toEqual(['53..63 58']);
  });
});

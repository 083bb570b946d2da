import { concat, defer, lastValueFrom, map, of, range, retry, throwError, toArray } from 'rxjs';
import { countingWindow, delayLine, LimitExceededError, type Event } from '../../src/index.js';
import { DEFAULT_CAPACITY } from '../../src/options/common.js';
import { resumable, savedPosition } from '../../src/resume/index.js';
import { at, brief, through } from '../support/events.js';
import { warningsOf } from '../support/warnings.js';
import { heldIn, MemoryStorage, NAME, settle, SlowStorage, start, textAfter, triples, windowsOf } from './support.js';

const FULL = new Error('quota exceeded');
const positionOf = ({ content }: Event<number>): number => content;
const holding = (...times: number[]): MemoryStorage => new MemoryStorage(textAfter(triples, ...times.map(at)));

describe('a storage with Promises', () => {
  it('has the inputs and the end wait until it has answered', async () => {
    const storage = new SlowStorage(holding(1));
    const trial = start(triples, { storage }).send(at(2), at(3), at(4)).complete();
    await settle();
    expect([trial.values, trial.end]).toEqual([[], undefined]);
    await storage.answerOne();
    expect(windowsOf(trial)).toEqual([[1, 2, 3], [4]]);
  });

  it.each([
    [false, []],
    [true, [1, 2]],
  ])('with keepAtComplete %p has done its last write when the stream completes', async (keepAtComplete, held) => {
    const storage = new SlowStorage(holding(1));
    const trial = start(triples, { storage, keepAtComplete }).send(at(2)).complete();
    while (!trial.end) await storage.answerOne();
    expect([trial.end, storage.calls, heldIn(storage.inner)]).toEqual(['complete', [], held]);
  });

  it('holds no output up while it writes, and gets one write at a time, of the latest state', async () => {
    const storage = new SlowStorage();
    const trial = start(triples, { storage, saveEvery: 0 });
    await storage.answerAll();
    trial.send(...[1, 2, 3, 4, 5].map(at));
    await settle();
    expect([windowsOf(trial), storage.calls.length]).toEqual([[[1, 2, 3]], 1]);
    await storage.answerAll();
    expect([storage.inner.writes, heldIn(storage.inner)]).toEqual([2, [4, 5]]);
  });

  it('saves the inputs that waited, and their outputs, for a subscriber who left before its answer', async () => {
    const storage = new SlowStorage(holding(1));
    const first = start(triples, { storage }).send(at(2), at(3), at(4));
    first.subscription.unsubscribe();
    await storage.answerAll();
    expect([first.values, first.drops, first.machine.timers]).toEqual([[], [], 0]);
    expect(windowsOf(start(triples, { storage: storage.inner }).complete())).toEqual([[1, 2, 3], [4]]);
  });

  it('has each subscription wait for the last write of the one before', async () => {
    const storage = new SlowStorage();
    for (const time of [1, 2]) start(triples, { storage }).send(at(time)).subscription.unsubscribe();
    const last = start(triples, { storage }).send(at(3));
    await storage.answerAll();
    expect([windowsOf(last), last.end]).toEqual([[[1, 2, 3]], undefined]);
  });

  it('has savedPosition wait for that too', async () => {
    const storage = new SlowStorage();
    start(triples, { storage, positionOf }).send(at(7)).subscription.unsubscribe();
    const position = savedPosition(storage, NAME);
    await storage.answerAll();
    expect(await position).toBe(7);
  });

  it("doesn't hold the source's error up while it writes", async () => {
    const storage = new SlowStorage();
    const trial = start(triples, { storage });
    await storage.answerAll();
    trial.send(at(1)).source.error(new Error('source failed'));
    expect(trial.end).toBe('Error: source failed');
    await storage.answerAll();
    expect(heldIn(storage.inner)).toEqual([1]);
  });

  it('serves a retry', async () => {
    const storage = new SlowStorage();
    const tries = [
      concat(
        of(1, 2),
        throwError(() => FULL),
      ),
      of(3),
    ];
    const operator = resumable(countingWindow<Event<number>>(3), { storage, name: NAME });
    const windows = lastValueFrom(defer(() => tries.shift()!).pipe(map(at), operator, retry(1), map(brief), toArray()));
    await storage.answerAll();
    expect(await windows).toEqual(['1..3 1,2,3']);
  });

  it("lets a key be cancelled that it hasn't handed back yet", async () => {
    const cancel = of('a');
    const create = (more) => (wiring) => delayLine<string>({ delay: 10, keyBy: (key) => key, ...more, ...wiring });
    const storage = new SlowStorage(new MemoryStorage(textAfter(create({}), 'a', 'b')));
    const trial = start(create({ cancel }), { storage });
    await storage.answerAll();
    expect(trial.pass(10).values).toEqual(['b']);
  });

  it('fails the stream when too many inputs wait for it', () => {
    const operator = resumable(delayLine(1), { storage: new SlowStorage(), name: NAME });
    const error = jest.fn();
    range(DEFAULT_CAPACITY + 1)
      .pipe(operator)
      .subscribe({ error });
    expect(error.mock.calls).toEqual([[expect.any(LimitExceededError)]]);
  });
});

describe('a storage that fails to save', () => {
  const full = (): MemoryStorage => Object.assign(new MemoryStorage(), { writeFault: FULL });

  it('goes to onError, while the stream goes on', () => {
    const onError = jest.fn();
    const trial = start(triples, { storage: full(), saveEvery: 0, onError }).send(at(1), at(2), at(3));
    expect([windowsOf(trial), trial.end]).toEqual([[[1, 2, 3]], undefined]);
    expect(onError.mock.calls).toEqual([[FULL], [FULL], [FULL]]);
  });

  it('is tried again a second later with no further change, until it works', () => {
    const storage = full();
    const trial = start(triples, { storage, saveEvery: 0, onError() {} })
      .send(at(1))
      .pass(2999);
    expect(storage.writes).toBe(3);
    storage.writeFault = undefined;
    trial.pass(60_000);
    expect([storage.writes, heldIn(storage), trial.machine.timers]).toEqual([4, [1], 0]);
  });

  it('is tried again on unsubscribing', () => {
    const storage = full();
    const trial = start(triples, { storage, saveEvery: 0, onError() {} }).send(at(1));
    storage.writeFault = undefined;
    trial.subscription.unsubscribe();
    expect(heldIn(storage)).toEqual([1]);
  });

  it('is tried again after a rejection', async () => {
    const [storage, onError] = [new SlowStorage(full()), jest.fn()];
    const trial = start(triples, { storage, saveEvery: 0, onError }).send(at(1));
    await storage.answerAll();
    storage.inner.writeFault = undefined;
    trial.pass(1000);
    await storage.answerAll();
    expect([onError.mock.calls, heldIn(storage.inner)]).toEqual([[[FULL]], [1]]);
  });

  it('gets one warning by default', () => {
    const warnings = warningsOf(() => start(triples, { storage: full(), saveEvery: 0 }).send(at(1), at(2)));
    expect(warnings).toEqual([expect.stringMatching(/resumable.*failed to save\. Use onError.*quota exceeded/)]);
  });

  it("doesn't keep the stream from completing", () => {
    const onError = jest.fn();
    const trial = start(triples, { storage: full(), onError }).send(at(1)).complete();
    expect([trial.end, onError.mock.calls, trial.machine.timers]).toEqual(['complete', [[FULL]], 0]);
  });

  it('fails the stream if onError throws', () => {
    const onError = (): never => {
      throw new Error('give up');
    };
    expect(start(triples, { storage: full(), saveEvery: 0, onError }).send(at(1)).end).toContain('give up');
  });
});

describe('a storage that fails to read', () => {
  const broken = (): MemoryStorage => Object.assign(holding(1), { readFault: new Error('disk on fire') });

  it('fails the stream, even with onUnusable, and the item stays', () => {
    const [storage, onUnusable] = [broken(), jest.fn()];
    const trial = start(triples, { storage, onUnusable });
    expect(trial.end).toMatch(/^InputError: resumable: the storage failed to read the item "item".*disk on fire/);
    expect([onUnusable.mock.calls, storage.writes]).toEqual([[], 0]);
  });

  it("drops the inputs that waited as 'error'", async () => {
    const storage = new SlowStorage(broken());
    const trial = start(triples, { storage }).send(at(2)).complete();
    await storage.answerAll();
    expect(trial.end).toContain('disk on fire');
    expect([trial.values, trial.drops, storage.inner.writes]).toEqual([[], [[at(2), 'error']], 0]);
  });

  it('leaves the item free for the next try', () => {
    const storage = broken();
    start(triples, { storage });
    storage.readFault = undefined;
    expect(windowsOf(start(triples, { storage }).complete())).toEqual([[1]]);
  });

  it('rejects savedPosition', async () => {
    await expect(savedPosition(broken(), NAME)).rejects.toThrow('disk on fire');
  });
});

describe('a storage', () => {
  it('may give undefined for an item that it lacks', () => {
    const storage = { getItem() {}, setItem() {}, removeItem() {} };
    expect(through([at(1)], resumable(countingWindow(3), { storage, name: NAME }))).toHaveLength(1);
  });

  it('that gives an object has no state of ours', () => {
    const storage = { getItem: () => ({ theme: 'dark' }), setItem: jest.fn(), removeItem: jest.fn() };
    expect(start(triples, { storage }).end).toContain('no saved state of rxjs-windowing');
  });
});

import { Subject, type Subscription } from 'rxjs';
import { batchMap, countingWindow } from '../../src/index.js';
import { ItemInUseError, resumable } from '../../src/resume/index.js';
import { at } from '../support/events.js';
import { heldIn, MemoryStorage, NAME, settle, SlowStorage, start, triples, windowsOf, type Given } from './support.js';

/** As much of the Web Locks API as `ifAvailable` needs. */
class FakeLocks {
  readonly held = new Set<string>();

  async request(name: string, _options: unknown, hold: (lock: unknown) => unknown): Promise<unknown> {
    await null;
    if (this.held.has(name)) return hold(null);
    this.held.add(name);
    try {
      return await hold({ name });
    } finally {
      this.held.delete(name);
    }
  }
}

const originals = new Map<string, PropertyDescriptor | undefined>();
const subscriptions: Subscription[] = [];

function setGlobals(values: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(values)) {
    if (!originals.has(name)) originals.set(name, Object.getOwnPropertyDescriptor(globalThis, name));
    Object.defineProperty(globalThis, name, { value, configurable: true });
  }
}

function open(options: Given<never>, create = triples) {
  const trial = start(create, options as never);
  subscriptions.push(trial.subscription);
  return trial;
}

afterEach(() => {
  for (const subscription of subscriptions.splice(0)) subscription.unsubscribe();
  for (const [name, original] of originals) {
    if (original) Object.defineProperty(globalThis, name, original);
    else delete globalThis[name];
  }
  originals.clear();
  jest.useRealTimers();
});

/** The same items through another object, as another tab has them. */
const viewOf = (storage: MemoryStorage): MemoryStorage => Object.assign(new MemoryStorage(), { items: storage.items });

describe('in a page', () => {
  const listeners = new Map<() => void, string>();
  const target = {
    addEventListener: (type: string, listener: () => void) => listeners.set(listener, type),
    removeEventListener: (_: string, listener: () => void) => listeners.delete(listener),
  };
  const document = { ...target, visibilityState: 'visible' };
  const fire = (type: string, visibilityState: string): void => {
    document.visibilityState = visibilityState;
    for (const [listener, itsType] of [...listeners]) if (itsType === type) listener();
  };
  let storage: MemoryStorage;

  beforeEach(() => {
    storage = new MemoryStorage();
    setGlobals({ ...target, document });
  });

  it.each(['visibilitychange', 'pagehide'])('it saves at once when %s hides it', (type) => {
    open({ storage }).send(at(1));
    fire(type, 'hidden');
    expect(storage.text).toBeDefined();
    expect(heldIn(storage)).toEqual([1]);
  });

  it('it saves nothing when that is shown, or if nothing has changed', () => {
    const trial = open({ storage });
    fire('visibilitychange', 'hidden');
    trial.pass(1000).send(at(1));
    fire('visibilitychange', 'visible');
    expect(storage.writes).toBe(0);
  });

  it("it saves at once what the app's own handlers add, and a second later waits again", () => {
    const trial = open({ storage });
    fire('pagehide', 'hidden');
    trial.send(at(1));
    expect(heldIn(storage)).toEqual([1]);
    trial.pass(1000).send(at(2));
    expect(heldIn(storage)).toEqual([1]);
  });

  it('a batch that flushOn sends from a later handler is not sent again once that is done', () => {
    const [flushOn, sent] = [new Subject<void>(), [] as unknown[]];
    const create = (wiring) => batchMap((values) => (sent.push(values), []), { maxWait: 50, flushOn, ...wiring });
    open({ storage }, create as never).send('a' as never);
    fire('pagehide', 'hidden');
    flushOn.next();
    open({ storage: storage.copy() }, create as never).pass(100);
    expect(sent).toEqual([['a']]);
  });

  it('it leaves no listener behind', () => {
    const trial = open({ storage }).send(at(1));
    expect([...listeners.values()].sort()).toEqual(['pagehide', 'visibilitychange']);
    trial.complete();
    expect(listeners.size).toBe(0);
  });
});

describe('of two subscriptions in a process', () => {
  it('the later fails with the cause, and the first is unharmed', () => {
    const storage = new MemoryStorage();
    const first = open({ storage, saveEvery: 0 }).send(at(1));
    const error = jest.fn();
    const later$ = new Subject<never>().pipe(resumable(countingWindow(3), { storage, name: NAME }));
    later$.subscribe({ error });
    later$.subscribe({ error });
    expect(error.mock.calls).toEqual([[expect.any(ItemInUseError)], [expect.any(ItemInUseError)]]);
    expect(error.mock.calls[0][0].message).toContain('the item "item" is in use by another subscription');
    expect(heldIn(storage)).toEqual([1]);
    expect(windowsOf(first.send(at(2), at(3)))).toEqual([[1, 2, 3]]);
  });

  it('the later fails even while the first waits for the storage', () => {
    const storage = new SlowStorage();
    expect([open({ storage }).end, open({ storage }).end]).toEqual([undefined, expect.stringMatching(/^ItemInUse/)]);
  });
});

describe('with Web Locks', () => {
  let locks: FakeLocks;
  let storage: MemoryStorage;

  beforeEach(() => {
    jest.useFakeTimers({ doNotFake: ['setImmediate', 'performance'] });
    locks = new FakeLocks();
    storage = new MemoryStorage();
    setGlobals({ navigator: { userAgent: 'Mozilla/5.0', locks } });
  });

  it('inputs wait for the lock, which is held until the last save', async () => {
    const trial = open({ storage }).send(at(1), at(2), at(3), at(4));
    expect(trial.values).toEqual([]);
    await settle();
    expect([windowsOf(trial), locks.held.size]).toEqual([[[1, 2, 3]], 1]);
    trial.subscription.unsubscribe();
    expect(storage.writes).toBe(1);
    await settle();
    expect(locks.held.size).toBe(0);
  });

  it('a second tab fails with the cause, and the first is unharmed', async () => {
    const first = open({ storage, saveEvery: 0 }).send(at(1));
    const view = viewOf(storage);
    const second = open({ storage: view, saveEvery: 0 }).send(at(9));
    await jest.advanceTimersByTimeAsync(1000);
    expect(second.end).toMatch(/^ItemInUseError: .*in use by another tab/);
    expect([second.drops, view.writes, locks.held.size]).toEqual([[[at(9), 'error']], 0, 1]);
    expect(windowsOf(first.send(at(2), at(3)))).toEqual([[1, 2, 3]]);
  });

  it('a page that is reloaded gives the old one a moment to go', async () => {
    const old = open({ storage }).send(at(1));
    const reloaded = open({ storage: viewOf(storage) }).send(at(2), at(3));
    await jest.advanceTimersByTimeAsync(150);
    old.subscription.unsubscribe();
    await jest.advanceTimersByTimeAsync(1000);
    expect(windowsOf(reloaded)).toEqual([[1, 2, 3]]);
  });

  it('a subscription that follows at once is not refused for the lock of the last', async () => {
    open({ storage }).send(at(1)).subscription.unsubscribe();
    const next = open({ storage }).send(at(2), at(3));
    await settle();
    expect(windowsOf(next)).toEqual([[1, 2, 3]]);
  });

  it('the lock is let go of when the item is refused', async () => {
    const trial = open({ storage: new MemoryStorage('foreign') });
    await settle();
    expect([trial.end, locks.held.size]).toEqual([expect.stringMatching(/^InputError/), 0]);
  });

  it('other names, and the same name in localStorage and elsewhere, are no rivals', async () => {
    setGlobals({ localStorage: storage });
    open({ storage });
    open({ storage, name: 'other' });
    open({ storage: new MemoryStorage() });
    await settle();
    expect(locks.held.size).toBe(3);
  });

  it('a sessionStorage needs none, and resumes within subscribe', () => {
    setGlobals({ sessionStorage: storage });
    expect(windowsOf(open({ storage }).send(at(1), at(2), at(3)))).toEqual([[1, 2, 3]]);
  });

  it('a page that may not use them goes on without', async () => {
    locks.request = () => Promise.reject(new Error('SecurityError'));
    const trial = open({ storage }).send(at(1), at(2), at(3));
    await settle();
    expect(windowsOf(trial)).toEqual([[1, 2, 3]]);
  });

  it("Node's own are not waited for", () => {
    setGlobals({ navigator: { userAgent: 'Node.js/24', locks } });
    expect(windowsOf(open({ storage }).send(at(1), at(2), at(3)))).toEqual([[1, 2, 3]]);
  });
});

describe("with no lock, the owner's mark", () => {
  let storage: MemoryStorage;
  beforeEach(() => void (storage = new MemoryStorage()));

  it("fails the one that finds another's text, which it leaves as it is", () => {
    const [first, second] = [storage, viewOf(storage)].map((each) => open({ storage: each, saveEvery: 0 }));
    first!.send(at(1));
    second!.send(at(9));
    expect(second!.end).toMatch(/^ItemInUseError: .*in use by somebody else/);
    expect([first!.end, heldIn(storage)]).toEqual([undefined, [1]]);
  });

  it("keeps one that completes from removing another's text", () => {
    const [first, second] = [storage, viewOf(storage)].map((each) =>
      open({ storage: each, saveEvery: 0, onError() {} }),
    );
    first!.send(at(1));
    second!.complete();
    expect(heldIn(storage)).toEqual([1]);
  });

  it('fails one whose last save finds it, and does not let that complete', () => {
    const [first, second] = [storage, viewOf(storage)].map((each) => open({ storage: each, keepAtComplete: true }));
    second!.send(at(9));
    first!.send(at(1)).complete();
    expect([second!.complete().end, heldIn(storage)]).toEqual([expect.stringMatching(/^ItemInUseError/), [1]]);
  });

  it('lets an item be written again that somebody has cleared', () => {
    const trial = open({ storage, saveEvery: 0 }).send(at(1));
    storage.items.clear();
    expect([trial.send(at(2)).end, heldIn(storage)]).toEqual([undefined, [1, 2]]);
  });
});

// What keeps other tabs and processes off an item.
import { itemInUse } from './errors.js';
import type { SoonerOrLater } from './sooner-or-later.js';
import { LOCK, type LockingStorage, type StateStorage } from './storage.js';

export interface Lock {
  /** Whether nobody else can be writing, so that there is no need to look at the owner's mark. */
  readonly isExclusive: boolean;
  release(): SoonerOrLater<void>;
}

interface WebLocks {
  request(name: string, options: { ifAvailable: true }, hold: (lock: unknown) => unknown): Promise<unknown>;
}

interface Browser {
  readonly navigator?: { readonly userAgent?: string; readonly locks?: WebLocks };
  readonly localStorage?: unknown;
  readonly sessionStorage?: unknown;
}

const NO_LOCK: Lock = { isExclusive: false, release() {} };

/** After a reload, the old page may hold its lock for a moment. So it is asked for a few times. */
const TRIES = 4;
const PAUSE = 100;

/** Takes the best lock that there is, or fails with an `ItemInUseError`. */
export function lockItem(storage: StateStorage, name: string): SoonerOrLater<Lock> {
  // A folder may be shared with other machines, whose processes the lock can't see.
  if (LOCK in storage) return { isExclusive: false, release: (storage as LockingStorage)[LOCK](name) };
  const { navigator } = globalThis as Browser;
  // Node's own Web Locks reach no further than its process.
  if (!navigator?.locks || navigator.userAgent?.startsWith('Node.js')) return NO_LOCK;
  if (isGlobal(storage, 'sessionStorage')) return { ...NO_LOCK, isExclusive: true };
  return takeWebLock(navigator.locks, `rxjs-windowing/${isGlobal(storage, 'localStorage') ? 'local' : 'other'}/`, name);
}

function isGlobal(storage: StateStorage, name: 'localStorage' | 'sessionStorage'): boolean {
  try {
    return (globalThis as Browser)[name] === storage;
  } catch {
    // A browser that blocks a storage throws when it is so much as named.
    return false;
  }
}

async function takeWebLock(locks: WebLocks, prefix: string, name: string): Promise<Lock> {
  for (let tries = 1; ; tries++) {
    const lock = await tryWebLock(locks, prefix + name);
    if (lock) return lock;
    if (tries === TRIES) throw itemInUse(name, 'another tab or worker');
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
  }
}

/** `undefined` if another holds it. */
function tryWebLock(locks: WebLocks, name: string): Promise<Lock | undefined> {
  return new Promise((resolve) => {
    // The lock is held until the Promise that this gives has resolved.
    const hold = (lock: unknown): Promise<void> | void => {
      if (!lock) return resolve(undefined);
      return new Promise((letGo) => {
        const release = (): Promise<void> => {
          letGo();
          return request;
        };
        resolve({ isExclusive: true, release });
      });
    };
    // A sandboxed page may not use locks at all.
    const request: Promise<void> = locks.request(name, { ifAvailable: true }, hold).then(
      () => {},
      () => resolve(NO_LOCK),
    );
  });
}

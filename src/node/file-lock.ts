// Node has no flock, and the lock libraries go by a file's age, so that a process that was killed blocks the next for
// some seconds. Here each process puts an empty file beside the item, whose name says who it is, and then looks for
// another's that is still alive. Nobody ever takes over a file, so of two in one scope (see `scopeOf`) only one wins.
import { createHash, randomBytes, randomInt } from 'node:crypto';
import { readFileSync, readlinkSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { itemInUse } from '../resume/errors.js';
import { filesBeside } from './atomic-write.js';

const LOCK = '%%lock-';
/** Two that start together may each see the other. Both step back, for a random time of up to so many milliseconds. */
const TRIES = 3;
const LONGEST_PAUSE = 20;

/** Gives the function that unlocks it, or throws an `ItemInUseError`. */
export function lockFile(path: string, itemName: string): () => void {
  const scope = scopeOf(dirname(path));
  const own = path + LOCK + [scope, process.pid, startOf(process.pid) ?? 0, randomBytes(4).toString('hex')].join('-');
  const unlock = (): void => rmSync(own, { force: true });
  for (let tries = 1; ; tries++) {
    writeFileSync(own, '');
    const rival = findRival(path, own, scope);
    if (rival === undefined) return unlock;
    unlock();
    if (tries === TRIES)
      throw itemInUse(itemName, rival === process.pid ? 'another subscription' : `the process ${rival}`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, randomInt(1, LONGEST_PAUSE));
  }
}

/** The id of a live process that has a lock. The locks of all others are removed. */
function findRival(path: string, own: string, scope: string): number | undefined {
  for (const lock of filesBeside(path, LOCK).filter((each) => each !== own)) {
    const [itsScope, pid, start] = lock.slice(path.length + LOCK.length).split('-');
    if (itsScope === scope && isAlive(Number(pid), start!)) return Number(pid);
    rmSync(lock, { force: true });
  }
  return undefined;
}

/**
 * The same text wherever a process id means the same process and the folder is the same. Of a lock from another
 * container, another boot or a copied folder nothing can be known, and it must not block for ever.
 */
function scopeOf(folder: string): string {
  const boot = ifReadable(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  const container = ifReadable(() => readlinkSync('/proc/self/ns/pid'));
  const parts = JSON.stringify([hostname(), boot, container, realpathSync(folder)]);
  return createHash('sha256').update(parts).digest('hex').slice(0, 8);
}

function isAlive(pid: number, start: string): boolean {
  try {
    // The signal 0 only asks.
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return false;
  }
  return (startOf(pid) ?? start) === start;
}

/** On Linux: when a process started, which tells it from a later one with its id; `''` if it has ended and is unreaped. */
function startOf(pid: number): string | undefined {
  const stat = ifReadable(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  // See proc(5). The fields after the program's name begin with the third, the state; the 22nd is the start.
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? '' : fields?.[22 - 3];
}

function ifReadable(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

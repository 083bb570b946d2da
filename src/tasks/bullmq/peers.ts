import { createRequire } from 'node:module';
// As a whole, since importing a name that an old version lacks would fail before the check could run.
import * as bullmq from 'bullmq';
import IORedis from 'ioredis';

const OLDEST_MAJOR = 5;

/** Throws if BullMQ or ioredis is too old. */
export function checkPeers(): void {
  checkPeer('bullmq', bullmq.Queue, () => 'QueueKeys' in bullmq && 'marker' in new bullmq.QueueKeys().getKeys('name'));
  checkPeer('ioredis', IORedis, () => 'zmpop' in IORedis.prototype);
}

/** A package that is inside a bundle has no version to read. `looksRecent` then looks for what version 5 added. */
function checkPeer(name: string, mainClass: unknown, looksRecent: () => boolean): void {
  const version = loadedVersion(name, mainClass);
  const isRecent = version ? parseInt(version) >= OLDEST_MAJOR : looksRecent();
  if (isRecent) return;
  throw new Error(
    `rxjs-windowing/bullmq needs ${name} ${OLDEST_MAJOR} or later, but found ${version ?? 'an older version'}. ` +
      `Run "npm install ${name}@latest", or use createTaskQueue from rxjs-windowing, which keeps tasks in memory.`,
  );
}

/**
 * The version of the copy of a package that `mainClass` came from. Neither peer exports its version, and no import of
 * a package.json works in both module formats. But both are CommonJS, so Node lists them however they were loaded.
 */
function loadedVersion(name: string, mainClass: unknown): string | undefined {
  const load = createRequire(process.execPath);
  const entryFile = new RegExp(`^(.*[\\\\/]${name})[\\\\/](?:built|dist|dist[\\\\/]cjs)[\\\\/]index\\.js$`);
  for (const [file, loaded] of Object.entries(load.cache)) {
    const folder = entryFile.exec(file)?.[1];
    if (!folder || ![loaded?.exports.Queue, loaded?.exports.default].includes(mainClass)) continue;
    try {
      return (load(`${folder}/package.json`) as { version?: string }).version;
    } catch {
      // A deployment may hold only the files that are imported.
      return undefined;
    }
  }
  return undefined;
}

import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { policyError } from '../errors/errors.js';
import { checkArgument } from '../options/argument.js';
import { rule } from '../options/rules.js';
import { LOCK, nameRule, type LockingStorage, type StateStorage } from '../resume/storage.js';
import { removeDrafts, syncFolder, writeAtomically } from './atomic-write.js';
import { lockFile } from './file-lock.js';

/** A storage with a file for each item. It is synchronous, so that a last save is done before the process exits. */
export interface FileStorage extends StateStorage {
  getItem(name: string): string | null;
  setItem(name: string, text: string): void;
  removeItem(name: string): void;
}

const folderRule = /* @__PURE__ */ rule<string>(
  'the path of a folder',
  (value) => nameRule.read(value, '') !== undefined,
);

/**
 * A storage for `resumable` in a folder, which is made if it is missing. Its writes are atomic and synced, and a lock
 * keeps a second process off an item.
 *
 * @example
 * resumable(temporalWindow('1h'), { storage: fileStorage('./state'), name: 'hours' })
 */
export function fileStorage(folder: string): FileStorage {
  const root = resolve(checkArgument('fileStorage', 'folder', folderRule, folder));
  return storageInFiles((name) => join(root, fileNameOf(checkArgument('fileStorage', 'name', nameRule, name))));
}

/** `pathOf` gives the file of an item. */
export function storageInFiles(pathOf: (name: string) => string): FileStorage & LockingStorage {
  const pathInFolder = (name: string): string => {
    makeFolder(dirname(pathOf(name)));
    return pathOf(name);
  };
  return {
    getItem: (name) => unlessMissing(() => readFileSync(pathOf(name), 'utf8')),
    setItem: (name, text) => writeAtomically(pathInFolder(name), text),
    removeItem(name): void {
      rmSync(pathOf(name), { force: true });
      unlessMissing(() => syncFolder(dirname(pathOf(name))));
    },
    [LOCK](name): () => void {
      const unlock = lockFile(pathInFolder(name), name);
      try {
        removeDrafts(pathOf(name));
      } catch (error) {
        unlock();
        throw error;
      }
      return unlock;
    },
  };
}

/** No name leads out of the folder, or has a `%` of its own, which marks the files beside an item. */
function fileNameOf(name: string): string {
  const unsafe = /[\p{Cc}\p{Surrogate}/\\:*?"<>|%]|[. ]$/gu;
  return name.replace(unsafe, (character) => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    throw policyError(`fileStorage: ${folder} is a file. Give a folder, in which each item gets a file.`, 'folder');
  }
}

function unlessMissing<T>(work: () => T): T | null {
  try {
    return work();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
    throw error;
  }
}

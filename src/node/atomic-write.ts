// After a crash or a power cut, a file has its old text or its new one, and never a part.
import { randomBytes } from 'node:crypto';
import { closeSync, fsyncSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const DRAFT = '%%draft-';
/** Saved values may be private. */
const OWNER_ONLY = 0o600;

export function writeAtomically(path: string, text: string): void {
  const draft = path + DRAFT + randomBytes(4).toString('hex');
  try {
    withFile(openSync(draft, 'wx', OWNER_ONLY), (file) => {
      writeFileSync(file, text);
      fsyncSync(file);
    });
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
  syncFolder(dirname(path));
}

/** Makes a rename or a removal last. Windows can't open a folder, and needs no such step. */
export function syncFolder(folder: string): void {
  if (process.platform !== 'win32') withFile(openSync(folder, 'r'), fsyncSync);
}

/** Removes what a process has left that was killed while it wrote. */
export function removeDrafts(path: string): void {
  for (const draft of filesBeside(path, DRAFT)) rmSync(draft, { force: true });
}

/** The files whose names are that of `path`, then `mark`, and then anything. */
export function filesBeside(path: string, mark: string): string[] {
  const names = readdirSync(dirname(path)).filter((name) => name.startsWith(basename(path) + mark));
  return names.map((name) => join(dirname(path), name));
}

function withFile(file: number, work: (file: number) => void): void {
  try {
    work(file);
  } finally {
    closeSync(file);
  }
}

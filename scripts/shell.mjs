// What the checking scripts share.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The oldest version of each peer that the package supports. */
export const OLDEST_PEERS = { rxjs: '7.4.0', '@angular/core': '19.0.0', bullmq: '5.0.0', ioredis: '5.0.0' };

/** Runs a program and returns what it printed. If it fails, throws with all that it printed. */
export function run(cwd, program, ...args) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 26 });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${error?.message ?? stdout + stderr}`);
  return stdout;
}

/** A new folder that is removed when the process ends. */
export function scratchFolder(parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, '.rxjs-windowing-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

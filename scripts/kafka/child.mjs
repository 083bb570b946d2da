// Workers in processes of their own, for the example and the benchmark. None outlives this process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from '../shell.mjs';
import { envWithClient } from './install.mjs';

const PATIENCE = 180_000;
const LOOK_EVERY = 20;

const running = new Set();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));
// Without a listener, a signal ends the process with no 'exit' event.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(128 + constants.signals[signal]));

/** Runs `rxjs-windowing kafka POLICY`, with a flag for each option. */
export function startWorker(policyFile, options) {
  const flags = Object.entries(options).flatMap(([name, value]) => [`--${name}`, value]);
  return new Child(process.execPath, [join(ROOT, 'dist/cjs/cli/main.js'), 'kafka', policyFile, ...flags]);
}

export class Child {
  /** What it has written to standard error. */
  log = '';
  #process;
  #closed;

  constructor(program, args) {
    this.#process = spawn(program, args, { env: envWithClient(), stdio: ['ignore', 'ignore', 'pipe'] });
    this.#process.stderr.on('data', (text) => (this.log += text));
    running.add(this.#process);
    this.#closed = once(this.#process, 'close').then(() => running.delete(this.#process));
  }

  get pid() {
    return this.#process.pid;
  }

  /** Those that a worker of ours last said it has, such as `'0, 1'`. */
  get partitions() {
    return [...this.log.matchAll(/Partitions: (.*)\./g)].at(-1)?.[1];
  }

  /** Waits until `isSo` holds. Throws if the process ends first, or it takes too long. */
  async until(isSo) {
    const deadline = Date.now() + PATIENCE;
    while (!(await isSo())) {
      if (!running.has(this.#process)) throw new Error(`A worker has ended:\n${this.log}`);
      if (Date.now() > deadline) throw new Error(`A worker is stuck:\n${this.log}`);
      await sleep(LOOK_EVERY);
    }
  }

  async stop(signal = 'SIGTERM') {
    this.#process.kill(signal);
    await this.#closed;
  }
}

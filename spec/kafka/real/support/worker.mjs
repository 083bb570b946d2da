import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { until } from './until.mjs';

/** A worker in a process of its own. */
export class Worker {
  /** The latest of each thing that it has told: see worker-main.cjs. */
  told = {};
  stderr = '';
  /** Its exit code or signal, once it has ended. */
  ending;
  #child;

  constructor(args) {
    this.#child = spawn(process.execPath, args);
    createInterface(this.#child.stdout).on('line', (line) => Object.assign(this.told, JSON.parse(line)));
    this.#child.stderr.on('data', (text) => (this.stderr += text));
    this.#child.on('close', (code, signal) => (this.ending = signal ?? code));
  }

  get hasEnded() {
    return this.ending !== undefined;
  }

  /** As of its last commit. */
  get partitions() {
    return this.told.stats?.partitions.map(({ partition }) => partition) ?? [];
  }

  signal(name) {
    this.#child.kill(name);
  }

  async ended() {
    await until('a worker has ended', () => this.hasEnded);
    return this.ending;
  }

  async stop() {
    this.signal('SIGTERM');
    assert.equal(await this.ended(), 0);
  }

  /** The error that it stops with. */
  async failure() {
    assert.equal(await this.ended(), 1);
    return this.told.error;
  }
}

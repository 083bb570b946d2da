import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { Writable } from 'node:stream';
import { command } from '../../src/cli/command';
import type { Io } from '../../src/cli/io';
import type { EventWindow } from '../../src/events/event';

export type Data = string | Uint8Array;

export const folder = mkdtempSync(join(tmpdir(), 'rxjs-windowing-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Writes a file and gives its path. An object is written as JSON. */
export function file(name: string, data: Data | object): string {
  const path = join(folder, name);
  writeFileSync(path, typeof data === 'string' || ArrayBuffer.isView(data) ? (data as Data) : JSON.stringify(data));
  return path;
}

export class Sink extends Writable {
  text = '';
  isTTY = false;

  override _write(chunk: Buffer, _: string, done: () => void): void {
    this.text += chunk.toString();
    done();
  }
}

export async function* chunked(data: Data, size = Infinity): AsyncGenerator<Uint8Array> {
  const bytes = Buffer.from(data);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export interface Result {
  readonly status: number;
  readonly out: string;
  readonly err: string;
}

/** Runs the command in this process. What it prints names files without their folder. */
export async function cli(args: string[], io: Partial<Io> = {}): Promise<Result> {
  const [stdout, stderr] = [new Sink(), new Sink()];
  const status = await command(args, { argv: [], stdin: chunked(''), stdout, stderr, ...io });
  const [out, err] = [stdout, stderr].map(({ text }) => text.replaceAll(folder + sep, '').trimEnd());
  return { status, out: out!, err: err! };
}

export interface RunResult extends Result {
  readonly outputs: EventWindow<unknown, unknown>[];
  readonly contents: unknown[];
  readonly times: number[];
}

/** Runs a policy on standard input, which its messages call `in`. */
export async function run(policy: object, input: Data | Io['stdin'], options = '--time t'): Promise<RunResult> {
  const stdin = typeof input === 'string' || ArrayBuffer.isView(input) ? chunked(input as Data) : input;
  const result = await cli(['run', file('policy.json', policy), ...options.split(' ').filter(Boolean)], { stdin });
  const outputs = result.out ? result.out.split('\n').map((line) => JSON.parse(line) as EventWindow<unknown>) : [];
  return {
    ...result,
    err: result.err.replaceAll('standard input', 'in'),
    outputs,
    contents: outputs.map(({ content }) => content),
    times: outputs.map(({ stamp }) => stamp.startTime),
  };
}

/** JSON Lines. A number stands for an event with only that time. */
export function lines(...events: (number | object)[]): string {
  return events.map((event) => `${JSON.stringify(typeof event === 'number' ? { t: event } : event)}\n`).join('');
}

/** Shows the events as they were read. */
export const PASS = { type: 'delay' };
export const COUNT = { op: 'count' };
/** What follows the fault of a row that stops a run. */
export const SKIP = ' To pass over such rows, use --skip-invalid.';

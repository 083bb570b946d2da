import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { fileStorage } from '../../src/node/index.js';
import { savedPosition } from '../../src/resume/index.js';
import { between } from '../support/property.js';

const KILLS = 30;
const LINES_BETWEEN_KILLS = 10;
const LINES = (KILLS + 1) * LINES_BETWEEN_KILLS;

const folder = mkdtempSync(join(tmpdir(), 'rxjs-windowing-'));
const [program, input] = [join(folder, 'child.js'), join(folder, 'input.jsonl')];
const children: ChildProcess[] = [];
const seeded = (max: number, numRuns: number): number[] =>
  fc.sample(fc.noBias(between(0, max)), { seed: 2026, numRuns });

let unbroken: string[];

beforeAll(() => {
  buildSync({
    entryPoints: [join(__dirname, 'child.ts')],
    outfile: program,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
  });
  const rows = seeded(9, LINES).map((lag, line) => ({ line, time: line * 3 - lag, key: 'abc'[lag % 3] }));
  writeFileSync(input, rows.map((row) => JSON.stringify(row)).join('\n'));
  runToEnd('unbroken');
  unbroken = windowsOf('unbroken');
});

afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true });
});

const argumentsFor = (job: string): string[] => [program, join(folder, job), input, join(folder, `${job}.jsonl`)];
const runToEnd = (job: string) => spawnSync(process.execPath, argumentsFor(job), { encoding: 'utf8' });

/** Without repeats, and without a line that a kill has cut short. */
function windowsOf(job: string): string[] {
  return [...new Set(readFileSync(join(folder, `${job}.jsonl`), 'utf8').match(/\{"stamp"(?:(?!\{"stamp").)*\n/g))];
}

/** Starts a process, and waits until it has taken a line. */
async function runToLine(job: string, line: number): Promise<ChildProcess> {
  const child = spawn(process.execPath, [...argumentsFor(job), String(line)]);
  children.push(child);
  let complaint = '';
  child.stderr.on('data', (text) => (complaint += text));
  await new Promise((resolve, reject) => {
    child.stdout.once('data', resolve);
    child.once('close', () => reject(new Error(`It ended before the line ${line}. ${complaint}`)));
  });
  return child;
}

async function kill(child: ChildProcess): Promise<void> {
  child.kill('SIGKILL');
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
}

describe('a process with fileStorage and positionOf', () => {
  it(`gives the windows of an unbroken run, though it is killed ${KILLS} times`, async () => {
    // It works on until the signal arrives, so that finds it at any point of a step or of a save.
    for (const [index, offset] of seeded(4, KILLS).entries()) {
      const line = index * LINES_BETWEEN_KILLS + offset;
      await kill(await runToLine('killed', line));
      expect(await savedPosition(fileStorage(join(folder, 'killed')), 'windows')).toBeGreaterThanOrEqual(line);
    }
    expect(runToEnd('killed')).toMatchObject({ status: 0, stderr: '' });
    expect(unbroken.length).toBeGreaterThan(100);
    expect(windowsOf('killed')).toEqual(unbroken);
    expect(readdirSync(join(folder, 'killed'))).toEqual([]);
  }, 180_000);

  it('keeps a second one off its item, and once it is killed blocks nobody', async () => {
    const first = await runToLine('shared', 50);
    const { status, stderr } = runToEnd('shared');
    expect([status, stderr]).toEqual([1, expect.stringMatching(`^ItemInUseError: .*by the process ${first.pid}\\.`)]);
    await kill(first);
    expect(runToEnd('shared')).toMatchObject({ status: 0, stderr: '' });
    expect(windowsOf('shared')).toEqual(unbroken);
  });
});

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { COUNT, file, folder, lines, PASS, SKIP } from './harness';

// In the place that it has in the package.
const main = join(folder, 'dist/cjs/cli/main.js');

beforeAll(() => {
  const entry = join(__dirname, '../../src/cli/main.ts');
  buildSync({ entryPoints: [entry], outfile: main, bundle: true, platform: 'node', target: 'node20' });
});

function execute(args: string[], input = '', nodeOptions: string[] = []) {
  const env = { ...process.env, TZ: 'America/New_York' };
  return spawnSync(process.execPath, [...nodeOptions, main, ...args], { input, env, encoding: 'utf8' });
}

describe('the process', () => {
  it('is a script for Node, and knows its version', () => {
    file('package.json', { version: '1.2.3' });
    expect(readFileSync(main, 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
    expect(execute(['--version']).stdout).toBe('1.2.3\n');
  });

  it('reads a time without a zone as UTC, and warns on standard error of a missing field', () => {
    const policy = file('p.json', { type: 'selectNext', aggregate: { op: 'sum', field: 'x' } });
    const { status, stdout, stderr } = execute(['run', policy, '--time', 't'], '{"t":"2 Jan 1970 00:00","v":1}\n');
    expect([status, JSON.parse(stdout).stamp.startTime]).toEqual([0, 86_400_000]);
    expect(stderr).toContain('an event has no "x"');
  });

  it('exits with 1 and no stack trace for bad input, and with 2 for bad usage', () => {
    const { status, stderr } = execute(['run', file('p.json', PASS), '--time', 't'], '{"x":1}');
    expect([status, stderr]).toEqual([1, `standard input:1: the event has no "t". Its fields are "x".${SKIP}\n`]);
    expect(execute(['run']).status).toBe(2);
  });

  it.each([
    ['text', '{"x":1}\n'],
    ['gzip', gzipSync('{"x":1}\n')],
  ])('exits at a bad line of %s though its input stays open', async (_, data) => {
    const child = spawn(process.execPath, [main, 'run', file('p.json', PASS), '--time', 't']);
    child.stdin.write(data);
    expect(await once(child, 'exit')).toEqual([1, null]);
  });

  it('ends quietly when its output is closed, as by head', async () => {
    const events = file('many.jsonl', lines(0).repeat(100_000));
    const child = spawn(process.execPath, [main, 'run', file('p.json', PASS), events, '--time', 't']);
    let stderr = '';
    child.stderr.on('data', (chunk) => (stderr += chunk));
    child.stdout.once('data', () => child.stdout.destroy());
    const [status] = await once(child, 'close');
    expect([status, stderr]).toEqual([0, '']);
  });

  const padding = 'x'.repeat(1000);
  it.each([
    ['a.csv', 't,v\n', `0,${padding}\n`, ''],
    ['a.jsonl', '', `{"t":0,"v":"${padding}"}\n`, ''],
    ['a.json', '[', `{"t":0,"v":"${padding}"},`, ']'],
  ])('reads %s in a heap that is smaller than the file', (name, start, row, end) => {
    const policy = file('p.json', { type: 'temporal', windowLength: '1s', aggregate: COUNT });
    const events = file(name, start + row.repeat(40_000) + end);
    const { stderr } = execute(['run', policy, events, '--time', 't'], '', ['--max-old-space-size=24']);
    expect(stderr).toBe('40000 events: 40000 placed, 0 dropped; 1 window (1 partial)\n');
  });

  it('streams a wrapper that is larger than the heap, before and in its list', () => {
    const policy = file('p.json', { type: 'temporal', windowLength: '1s', aggregate: COUNT });
    const rows = `{"t":0,"v":"${padding}"},`.repeat(30_000);
    const events = file('w.json.gz', gzipSync(`{"about":"${padding.repeat(30_000)}","rows":[${rows}{"t":0}]}`));
    const { stderr } = execute(['run', policy, events, '--time', 't', '--records', 'rows'], '', [
      '--max-old-space-size=24',
    ]);
    expect(stderr).toBe('30001 events: 30001 placed, 0 dropped; 1 window (1 partial)\n');
  });

  it('keeps a key, and not the part of the file that it came in', () => {
    const policy = file('p.json', { type: 'temporal', windowLength: '1s', keyBy: 'k', aggregate: COUNT });
    const rows = Array.from({ length: 1000 }, (_, i) => `0,a-long-name-of-device-${i},${padding.repeat(40)}\n`);
    const events = file('keys.csv', `t,k,v\n${rows.join('')}`);
    const { stderr } = execute(['run', policy, events, '--time', 't'], '', ['--max-old-space-size=24']);
    expect(stderr).toBe('1000 events: 1000 placed, 0 dropped; 1000 windows (1000 partial)\n');
  });

  it('refuses to sort more than fits, and says how much does', () => {
    const events = file('large.jsonl', lines({ t: 0, v: padding }).repeat(60_000));
    const args = ['run', file('p.json', PASS), events, '--time', 't', '--sort'];
    const { status, stdout, stderr } = execute(args, '', ['--max-old-space-size=48']);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/too large for --sort, which may take \d+ MB, .*NODE_OPTIONS/);
  });
});

// The command on files, as a process of its own, beside Miller (`mlr`) if that is installed.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scatter, START, table } from './measure.mjs';

const MAIN = fileURLToPath(new URL('../dist/cjs/cli/main.js', import.meta.url));
const [ROWS, BLOCK, DEVICES, DISORDER] = [400_000, 10_000, 1000, 200];

const POLICY = {
  type: 'temporal',
  windowLength: '10s',
  maxOutOfOrder: DISORDER,
  keyBy: 'device',
  aggregate: { n: { op: 'count' }, mean: { op: 'mean', field: 'value' }, max: { op: 'max', field: 'value' } },
};
/** The same windows. Cutting the time's text after its tens of seconds is Miller's fastest way to them. */
const MILLER = [
  'put',
  '$window = substr($time, 0, 17)',
  'then',
  'stats1',
  '-a',
  'count,mean,max',
  '-f',
  'value',
  '-g',
  'window,device',
];

const FORMATS = [
  { name: 'CSV', extension: 'csv', header: 'time,device,value\n', lineOf: (row) => Object.values(row).join() },
  { name: 'JSON Lines', extension: 'jsonl', header: '', lineOf: JSON.stringify },
];

function writeRows(file, { header, lineOf }, length) {
  writeFileSync(file, header);
  for (let from = 0; from < length; from += BLOCK) {
    const rows = Array.from({ length: BLOCK }, (_, offset) => {
      const i = from + offset;
      const time = new Date(START + i - scatter(i, DISORDER)).toISOString();
      return lineOf({ time, device: `device-${scatter(3 * i, DEVICES)}`, value: scatter(7 * i, 100_000) / 1000 });
    });
    appendFileSync(file, `${rows.join('\n')}\n`);
  }
}

/** Runs a program in the background of a shell, which notes its CPU time and, on Linux, its greatest memory. */
const WATCH = `"$@" & pid=$!
while line=$(grep -s VmHWM /proc/$pid/status); do peak=$line; sleep 0.2; done
wait $pid || exit; echo "$peak" >&3; times >&3`;

function measure(folder, command) {
  const file = join(folder, 'output');
  const output = openSync(file, 'w');
  const {
    status,
    stderr,
    output: pipes,
  } = spawnSync('sh', ['-c', WATCH, 'sh', ...command], { stdio: ['ignore', output, 'pipe', 'pipe'], encoding: 'utf8' });
  closeSync(output);
  assert.equal(status, 0, stderr);
  const [peak, , children] = pipes[3].split('\n');
  const seconds = [...children.matchAll(/(\d+)m([\d.]+)s/g)].reduce((sum, [, m, s]) => sum + 60 * m + Number(s), 0);
  const megabytes = peak ? /\d+/.exec(peak)[0] / 1024 : '–';
  return { figures: [seconds, megabytes], windows: readFileSync(file, 'latin1').split('\n').length - 1 };
}

export function command() {
  const hasMiller = spawnSync('mlr', ['--version']).status === 0;
  const folder = mkdtempSync(join(tmpdir(), 'rxjs-windowing-bench-'));
  const policy = join(folder, 'policy.json');
  writeFileSync(policy, JSON.stringify(POLICY));
  const compare = (format, length) => {
    const file = join(folder, `events.${format.extension}`);
    writeRows(file, format, length);
    const ours = measure(folder, [process.execPath, MAIN, 'run', policy, file, '--time', 'time']);
    const miller = hasMiller && measure(folder, ['mlr', `--i${format.extension}`, '--ojsonl', ...MILLER, file]);
    if (miller) assert.equal(ours.windows, miller.windows, 'both give the same windows');
    return [format.name, length, ...ours.figures, ...(miller ? miller.figures : [])];
  };
  try {
    table(
      `The command: count, mean and max per device per 10 s${hasMiller ? '' : ' (Miller is not installed)'}`,
      ['file', 'rows', 'CPU s', 'MB', ...(hasMiller ? ["Miller's CPU s", "Miller's MB"] : [])],
      FORMATS.flatMap((format) => [compare(format, ROWS), compare(format, 10 * ROWS)]),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

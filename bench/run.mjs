// npm run bench [-- PART...]: prints the tables of docs/performance.md. It reads dist, so build first.
// Never part of CI's verdict.
import { cpus } from 'node:os';
import { delays, windows } from './against-rxjs.mjs';
import { command } from './command.mjs';
import { fleets } from './fleets.mjs';
import { flow } from './flow.mjs';
import { jobs } from './jobs.mjs';
import { table } from './measure.mjs';
import { resume } from './resume.mjs';
import { keysThatComeAndGo, openKeys, overlap, strayTimestamp, tenTimes } from './scaling.mjs';
import { bursts, spans } from './spans.mjs';
import { tasks } from './tasks.mjs';
import { timeCacheFigures } from './time-cache.mjs';

const PARTS = {
  delays,
  windows: () => windows('Windows'),
  jobs,
  async scaling() {
    overlap();
    await tenTimes();
    openKeys();
    strayTimestamp();
    keysThatComeAndGo();
    // By now the runner has seen every kind of policy, and V8 can specialise it for none.
    windows('Windows, after all the other policies have run in the process');
  },
  command,
  fleets,
  flow,
  tasks,
  resume,
  spans() {
    spans();
    bursts();
  },
  cache: () =>
    table(
      'TimeCache',
      ['ns per call', 'ours', 'theirs', 'theirs ÷ ours'],
      timeCacheFigures().map(({ name, ours, theirs }) => [name, ours, theirs, theirs / ours]),
    ),
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`No part is called "${unknown}". Use: ${Object.keys(PARTS).join(', ')}.`);

console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of asked.length ? asked : Object.keys(PARTS)) await PARTS[name]();

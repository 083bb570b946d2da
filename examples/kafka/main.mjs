// Two workers share a week of earthquakes, and one is killed. See README.md.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { concat, from, NEVER } from 'rxjs';
import { toEvent } from 'rxjs-windowing';
import { fromPolicy, policyFromJson } from 'rxjs-windowing/config';
import { connectAdmin } from '../../scripts/kafka/admin.mjs';
import { startBroker } from '../../scripts/kafka/broker.mjs';
import { startWorker } from '../../scripts/kafka/child.mjs';
import { install } from '../../scripts/kafka/install.mjs';
import { readEarthquakes } from '../earthquakes/read.mjs';

const POLICY = fileURLToPath(new URL('policy.json', import.meta.url));
const PARTITIONS = 4;
const JOB = { group: 'per-day', from: 'earthquakes', to: 'days', time: 'time' };

/** A magnitude of 2.7 is in the class M2. */
const withClass = (quake) => ({ ...quake, class: `M${Math.max(Math.floor(quake.magnitude), 0)}` });
const inOrder = (a, b) => a.stamp.startTime - b.stamp.startTime || a.key.localeCompare(b.key);

async function runWithCrash(brokers, admin) {
  const quakes = readEarthquakes().map(withClass);
  // The record's key is the policy's key.
  const feed = (start, end) => admin.write(JOB.from, quakes.slice(start, end), (quake) => quake.class);
  const hasCommitted = (count) => async () => (await admin.committed(JOB.group, JOB.from)) === count;

  const [a, b] = [startWorker(POLICY, { brokers, ...JOB }), startWorker(POLICY, { brokers, ...JOB })];
  for (const worker of [a, b]) await worker.until(() => worker.partitions?.split(',').length === PARTITIONS / 2);
  console.log(`Worker A has the partitions ${a.partitions}, and B has ${b.partitions}.`);

  await feed(0, 600);
  await b.until(hasCommitted(600));
  await feed(600, 1200);
  await sleep(200);
  await a.stop('SIGKILL');
  console.log('Killed A after 1200 earthquakes, with windows open. Kafka takes 10 s to give it up.');

  await feed(1200);
  await b.until(hasCommitted(quakes.length));
  await b.stop();
  console.log(`B took over, and has committed all ${quakes.length}.\n`);
}

/** What the policy gives on each partition's records, without Kafka. A topic never ends, so nothing is flushed. */
function inOneProcess(records) {
  const windows = [];
  for (let number = 0; number < PARTITIONS; number++) {
    const quakes = records.filter(({ partition }) => partition === number).map(({ value }) => value);
    concat(from(quakes), NEVER)
      .pipe(
        toEvent((quake) => quake.time),
        fromPolicy(policyFromJson(readFileSync(POLICY))),
      )
      .subscribe((window) => windows.push(window))
      .unsubscribe();
  }
  return windows;
}

function rowOf({ stamp, key, content }) {
  const day = new Date(stamp.startTime).toISOString().slice(0, 10);
  return `${day}  ${key}  count ${String(content.count).padStart(3)}  strongest ${content.strongest.toFixed(2)}`;
}

try {
  install();
  console.log('Starting a broker.');
  const broker = await startBroker();
  const admin = await connectAdmin(broker.connection, PARTITIONS);
  await admin.createTopics(JOB.from, JOB.to);
  await runWithCrash(broker.address, admin);

  const windows = (await admin.read(JOB.to)).map(({ value }) => value).sort(inOrder);
  for (const window of windows) console.log(rowOf(window));
  assert.deepEqual(windows, inOneProcess(await admin.read(JOB.from)).sort(inOrder));
  console.log(`\nThese ${windows.length} windows are those of an unbroken process, each once.`);
  await admin.close();
  await broker.stop();
} catch (error) {
  console.error(error.message);
  // The broker and the workers end with this process.
  process.exit(1);
}

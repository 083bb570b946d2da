// Our worker beside Kafka Streams, on one broker: npm run bench:kafka. It reads /proc, so it needs Linux.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { delimiter, join } from 'node:path';
import { connectAdmin } from '../../scripts/kafka/admin.mjs';
import { startBroker } from '../../scripts/kafka/broker.mjs';
import { Child, startWorker } from '../../scripts/kafka/child.mjs';
import { CLASS_PATH, CLIENT_VERSION, install, KAFKA_VERSION } from '../../scripts/kafka/install.mjs';
import { ROOT, run, scratchFolder } from '../../scripts/shell.mjs';
import { scatter, table } from '../measure.mjs';

const PARTITIONS = 3;
const DEVICES = 1000;
const RECORDS = 3_500_000;
/** The records that a worker is given to warm up on. The JVM's compiler needs most of them. */
const WARM_UP = 2_000_000;
const RESTORED_KEYS = 100_000;
const COMMIT_EVERY = 1000;
/** By default the JVM takes a quarter of the machine, and its peak would say more about that than about the job. */
const JAVA_HEAP = '-Xmx256m';

const HERE = join(ROOT, 'bench/kafka');
const POLICY = join(HERE, 'per-minute.json');
const TICKS_PER_SECOND = Number(run(ROOT, 'getconf', 'CLK_TCK'));
/** Whole hours ago. Kafka Streams gives its outputs the events' times, and retention would delete old ones. */
const START = (Math.floor(Date.now() / 3_600_000) - 24) * 3_600_000;

/** A reading for each millisecond, so a device has some 60 in a window. */
function* readings(length) {
  for (let i = 0; i < length; i++) {
    yield { device: `device-${scatter(i, DEVICES)}`, at: START + i, value: scatter(7 * i, 10_000) / 100 };
  }
}

function* oneReadingEach(devices) {
  for (let i = 0; i < devices; i++) yield { device: `device-${i}`, at: START, value: i / 100 };
}

/** User and system time, of all its threads. */
function cpuSeconds({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
}

function peakMegabytes({ pid }) {
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024) / 1e6;
}

function startOurs(group, from, commitEvery = COMMIT_EVERY) {
  const to = `${group}-out`;
  return startWorker(POLICY, {
    brokers: broker.address,
    group,
    from,
    to,
    time: 'at',
    'commit-every': `${commitEvery}ms`,
  });
}

const startStreams = (store) => (group, from) => {
  const java = [JAVA_HEAP, '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn', `-Djava.io.tmpdir=${folder}`];
  const args = [broker.address, group, from, `${group}-out`, COMMIT_EVERY, folder, store];
  return new Child('java', [...java, '-cp', CLASS_PATH + delimiter + folder, 'PerMinute', ...args]);
};

function startClientAlone(group, from) {
  return new Child(process.execPath, [join(HERE, 'client-alone.mjs'), broker.address, group, from]);
}

/** Has a new group work off a backlog. Speed counts from the first commit after the warm-up to the last. */
async function workOff(start, group, from, length) {
  console.error(`${group}: ${length} records`);
  await admin.createTopics(`${group}-out`);
  const worker = start(group, from);
  let warm;
  await worker.until(async () => {
    const records = await admin.committed(group, from);
    if (records >= WARM_UP) warm ??= { records, cpu: cpuSeconds(worker) };
    return records === length;
  });
  const cpu = cpuSeconds(worker);
  const megabytes = peakMegabytes(worker);
  await worker.stop();
  return { speed: warm && (length - warm.records) / (cpu - warm.cpu), coldSpeed: length / cpu, megabytes };
}

async function windowsOf(group) {
  const windows = (await admin.read(`${group}-out`)).map(({ value }) => value);
  return windows.sort((a, b) => a.stamp.startTime - b.stamp.startTime || a.key.localeCompare(b.key));
}

function assertSame(ours, theirs) {
  const exactly = ({ key, stamp, content }) => [key, stamp.startTime, stamp.endTime, content.count, content.max];
  assert.ok(ours.length > 0);
  assert.equal(ours.length, theirs.length);
  ours.forEach((window, i) => {
    assert.deepEqual(exactly(window), exactly(theirs[i]));
    assert.ok(Math.abs(window.content.mean - theirs[i].content.mean) < 1e-9);
  });
}

async function fill(topic, values) {
  await admin.createTopics(topic);
  await admin.write(topic, values, ({ device }) => device);
}

async function compare() {
  await fill('long', readings(RECORDS));
  const ours = await workOff(startOurs, 'ours', 'long', RECORDS);
  const windows = await windowsOf('ours');
  const rows = [['rxjs-windowing', ours]];
  for (const store of ['rocksdb', 'memory']) {
    rows.push([`Kafka Streams, ${store}`, await workOff(startStreams(store), store, 'long', RECORDS)]);
    assertSame(windows, await windowsOf(store));
  }
  rows.push(['our client alone, only reading', await workOff(startClientAlone, 'client-alone', 'long', RECORDS)]);
  table(
    `${RECORDS} records of ${DEVICES} keys; the workers gave the same ${windows.length} windows`,
    ['worker', 'records per CPU second, warm', 'from its start', 'peak memory, MB'],
    rows.map(([name, { speed, coldSpeed, megabytes }]) => [name, speed, coldSpeed, megabytes]),
  );
  return ours;
}

async function compareBacklogs(long) {
  await fill('short', readings(RECORDS / 10));
  const short = await workOff(startOurs, 'short-backlog', 'short', RECORDS / 10);
  const rows = [
    [RECORDS / 10, short.megabytes],
    [RECORDS, long.megabytes],
  ];
  table('Memory and the backlog', ['records', 'peak memory, MB'], rows);
}

/** From the start of the process until it has its partitions, which it tells at its first commit. */
async function restore(keys) {
  const [group, from] = [`restore-${keys}`, `keys-${keys}`];
  await fill(from, oneReadingEach(keys));
  await workOff(startOurs, group, from, keys);
  const startedAt = performance.now();
  const worker = startOurs(group, from, 10);
  await worker.until(() => worker.partitions);
  const row = [keys, (performance.now() - startedAt) / 1000, cpuSeconds(worker), peakMegabytes(worker)];
  await worker.stop();
  return row;
}

install();
const folder = scratchFolder();
run(HERE, 'javac', '-proc:none', '-cp', CLASS_PATH, '-d', folder, 'PerMinute.java');
const java = run(ROOT, 'java', '--version').split('\n')[0];
console.log(`${availableParallelism()} cores of ${cpus()[0].model}; Node ${process.version}; ${java}`);
console.log(`Kafka and Kafka Streams ${KAFKA_VERSION}; client ${CLIENT_VERSION}`);

const broker = await startBroker();
const admin = await connectAdmin(broker.connection, PARTITIONS);
await compareBacklogs(await compare());
const restores = [await restore(100), await restore(RESTORED_KEYS)];
table('A restart', ['keys', 'seconds', 'CPU seconds', 'peak memory, MB'], restores);
await admin.close();
await broker.stop();

// Whatever happens to the workers, the committed output is that of one unbroken process.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { CLASS_PATH } from '../../../scripts/kafka/install.mjs';
import { byKey, COUNTS, PARTITIONS, reading, seeded, unbroken, WINDOWS } from './support/model.mjs';
import operators from './support/operators.cjs';
import { call, client, SHORT_TIMEOUTS, TIMEOUT } from './support/scene.mjs';
import { until } from './support/until.mjs';

const MOMENTS_OF_A_COMMIT = [
  'before its outputs',
  'between outputs and state',
  'before its offsets',
  'before the commit',
  'during the commit',
  'after the commit',
];

async function killAt(scene, policy, moment, { nth, without } = {}) {
  const worker = scene.start(policy, {}, { trap: { moment, nth, signal: 'SIGKILL' }, without });
  await scene.feedUntil(`a worker is killed ${moment}`, () => worker.hasEnded);
  assert.equal(worker.ending, 'SIGKILL');
}

/** `write` puts something into a transaction, which stays open until a worker has warned of it. */
async function waitBehindOpenTransaction(scene, write, warning) {
  await scene.open(100);
  await scene.runThrough(WINDOWS);
  const settings = { 'transactional.id': `${scene.group}-hanging`, 'transaction.timeout.ms': 600_000 };
  const producer = await scene.connect(client.Producer, settings);
  await call((done) => producer.initTransactions(TIMEOUT, done));
  await call((done) => producer.beginTransaction(done));
  await write(producer);
  await scene.feed(100);

  const worker = scene.start(WINDOWS);
  await until('it has warned', () => worker.stderr.includes('kafka-transactions.sh find-hanging'));
  assert.match(worker.stderr, warning);
  await call((done) => producer.abortTransaction(TIMEOUT, done));
  await scene.caughtUp(worker);
  await scene.expectExactlyOnce(WINDOWS);
}

/** Freezes a worker until another has taken its partitions and gone further. Then it goes on. */
async function freezeAt(scene, moment, without) {
  await scene.open(100);
  const frozen = scene.start(WINDOWS, {}, { trap: { moment, nth: 2, signal: 'SIGSTOP' }, without });
  await scene.feedUntil('a worker is frozen', () => frozen.told.isTrapped);
  const heir = scene.start(WINDOWS);
  await scene.feed(100);
  await scene.caughtUp(heir);
  await until('the partitions have moved', () => heir.partitions.length === PARTITIONS.length);
  frozen.signal('SIGCONT');
  return { frozen, heir };
}

async function survivesFreezing(scene, moment) {
  const { frozen, heir } = await freezeAt(scene, moment);
  await until('its commit has failed', () => frozen.stderr.includes('The work goes on from the last commit.'));
  await scene.feedUntil('it has a share again', () => share(frozen, heir));
  await scene.feed(100);
  await scene.caughtUp(frozen, heir);
  await scene.expectExactlyOnce(WINDOWS);
}

/** Whether each has some of the partitions, and no two the same. */
function share(...workers) {
  const held = workers.flatMap(({ partitions }) => partitions).sort();
  return workers.every(({ partitions }) => partitions.length > 0) && String(held) === String(PARTITIONS);
}

async function hasWindowTwice(scene) {
  const windows = (await scene.outputs()).map(({ key, stamp }) => `${key} ${stamp.startTime}`);
  return new Set(windows).size < windows.length;
}

/** By Kafka's own tool, which leaves the other settings as the worker made them. */
function alterTopic({ broker }, topic, settings) {
  const tool = ['-XX:TieredStopAtLevel=1', '-cp', CLASS_PATH, 'org.apache.kafka.tools.ConfigCommand'];
  const args = ['--bootstrap-server', broker.address, '--alter', '--topic', topic, '--add-config', settings.join()];
  return promisify(execFile)('java', [...tool, ...args]);
}

export const exactlyOnce = {
  async 'tells of a transaction that hangs in the state topic, and goes on once it is aborted'(scene) {
    const write = (producer) => scene.write(scene.state, [{ partition: 0, key: 'head', value: 'torn' }], producer);
    await waitBehindOpenTransaction(scene, write, /waited 60 s for the rest of scene\d+-state/);
  },

  async "tells of a transaction that hangs in the group's offsets, and goes on once it is aborted"(scene) {
    const write = async (producer) => {
      const outsider = await scene.connect(client.KafkaConsumer, { 'group.id': scene.group });
      const offsets = [{ topic: scene.from, partition: 0, offset: 1 }];
      await call((done) => producer.sendOffsetsToTransaction(offsets, outsider, TIMEOUT, done));
    };
    await waitBehindOpenTransaction(scene, write, /waited 60 s for the group's offsets/);
  },

  async 'is killed at each moment of a commit, in a seeded order'(scene) {
    await scene.open();
    const random = seeded();
    const moments = [...MOMENTS_OF_A_COMMIT];
    while (moments.length) {
      await killAt(scene, WINDOWS, moments.splice(random(moments.length), 1)[0], { nth: 1 + random(4) });
    }
    await scene.runThrough(WINDOWS);
    await scene.expectExactlyOnce(WINDOWS);
    const [all, committed] = [await scene.outputs('read_uncommitted'), await scene.outputs()];
    assert.ok(all.length > committed.length, 'Some outputs were written and then aborted.');
  },

  async 'is killed from outside at seeded offsets, beside another'(scene) {
    await scene.open();
    const random = seeded();
    const steady = scene.start(WINDOWS);
    for (let round = 0; round < 3; round++) {
      const victim = scene.start(WINDOWS, { connection: SHORT_TIMEOUTS });
      const records = 1 + random(100);
      await scene.feedUntil('it has done its part', () => victim.told.stats?.records >= records);
      victim.signal('SIGKILL');
    }
    await scene.feed(100);
    await scene.caughtUp(steady);
    await scene.expectExactlyOnce(WINDOWS);
  },

  async 'is killed during a restore'(scene) {
    await scene.open(230);
    await scene.runThrough(WINDOWS);
    await killAt(scene, WINDOWS, 'during a restore');
    await scene.runThrough(WINDOWS);
    await scene.expectExactlyOnce(WINDOWS);
  },

  'is frozen before its outputs until its partitions have moved': (scene) =>
    survivesFreezing(scene, 'before its outputs'),

  'is frozen before the commit until its partitions have moved': (scene) =>
    survivesFreezing(scene, 'before the commit'),

  async 'is frozen during a restore until its partitions have moved'(scene) {
    await scene.open(230);
    await scene.runThrough(WINDOWS);
    const frozen = scene.start(WINDOWS, {}, { trap: { moment: 'during a restore', signal: 'SIGSTOP' } });
    await until('a worker is frozen', () => frozen.told.isTrapped);
    await scene.feed(200);
    const heir = scene.start(WINDOWS);
    await scene.caughtUp(heir);
    frozen.signal('SIGCONT');
    await scene.feedUntil('it has a share again', () => frozen.hasEnded || share(frozen, heir));
    await scene.caughtUp(frozen, heir);
    await scene.expectExactlyOnce(WINDOWS);
  },

  async 'is one, then three, then one'(scene) {
    await scene.open();
    const first = scene.start(WINDOWS);
    await scene.feedUntil('one has output', () => first.told.stats?.outputs > 0);
    const [second, third] = [scene.start(WINDOWS), scene.start(WINDOWS)];
    const haveOutput = () => [second, third].every(({ told }) => told.stats?.outputs > 0);
    await scene.feedUntil('three share the work', () => share(first, second, third) && haveOutput());
    const stopped = Promise.all([first.stop(), second.stop()]);
    await Promise.all([stopped, scene.feedUntil('one has it all', () => share(third))]);
    await scene.feed(100);
    await scene.caughtUp(third);
    await scene.expectExactlyOnce(WINDOWS);
  },

  async 'restores from a state topic that was compacted'(scene) {
    await scene.open([reading('gone', 0)]);
    const worker = scene.start(WINDOWS);
    await scene.caughtUp(worker);
    const early = await scene.read(scene.state);
    const isOfGone = ({ key }) => key.includes('"gone"');
    assert.ok(early.some(isOfGone));

    await alterTopic(scene, scene.state, ['segment.ms=500', 'min.cleanable.dirty.ratio=0', 'delete.retention.ms=1000']);
    await scene.feedUntil('old records are gone, and a tombstone too', async () => {
      const records = await scene.read(scene.state);
      const isEarly = ({ partition, offset }) =>
        early.some((old) => old.partition === partition && old.offset === offset);
      return !records.some(isEarly) && !records.some(isOfGone);
    });
    await worker.stop();
    await scene.feed(200);
    await scene.runThrough(WINDOWS);
    await scene.expectExactlyOnce(WINDOWS);
  },

  async 'changes its description as one process does at that offset'(scene) {
    const changed = { ...COUNTS, windowLength: '4s', maxOutOfOrder: '1s' };
    await scene.open(230);
    await scene.runThrough(WINDOWS);
    scene.sent.push({ changeTo: changed });
    await killAt(scene, changed, 'before its offsets');
    await scene.feed(100);
    await scene.runThrough(changed);
    await scene.expectExactlyOnce(WINDOWS);
    assert.ok((await scene.outputs()).some(({ partial }) => partial));
  },

  async 'runs an operator in code, and is killed'(scene) {
    await scene.open(300);
    await killAt(scene, 'pairsOfVisits', 'before its offsets', { nth: 2 });
    await scene.runThrough('pairsOfVisits');
    await scene.expectExactlyOnce(operators.pairsOfVisits());
  },

  async "restores the sample of the stored format, although the group's offsets have expired"(scene) {
    const sample = JSON.parse(readFileSync(new URL('../samples/format-1.json', import.meta.url), 'utf8'));
    scene.from = sample.from;
    await scene.open([...sample.before, ...sample.after]);
    await scene.createTopic(scene.state, { 'cleanup.policy': 'compact' });
    await scene.write(scene.state, sample.state);
    await scene.runThrough(sample.policy);
    assert.deepEqual(byKey(await scene.outputs()), byKey(sample.outputs));
  },

  // The scenarios above can fail: each of these takes one safeguard from the worker's client.

  async 'writes windows twice without transactions'(scene) {
    await scene.open(100);
    await killAt(scene, WINDOWS, 'between outputs and state', { without: 'transactions' });
    await scene.runThrough(WINDOWS);
    assert.ok(await hasWindowTwice(scene));
    assert.notDeepEqual(byKey(await scene.outputs()), byKey(unbroken(WINDOWS, scene.sent)));
  },

  async 'writes windows twice without the fence'(scene) {
    await freezeAt(scene, 'before its outputs', 'the fence');
    await until('a window is there twice', () => hasWindowTwice(scene));
    assert.notDeepEqual(byKey(await scene.outputs()), byKey(unbroken(WINDOWS, scene.sent)));
  },
};

export const brokerRestarts = {
  async 'goes on after the broker is restarted, and after it has crashed'(scene) {
    await scene.open();
    const workers = [scene.start(WINDOWS), scene.start(WINDOWS)];
    await scene.feedUntil('two share the work', () => share(...workers));
    for (const signal of ['SIGTERM', 'SIGKILL']) {
      await scene.feed(500);
      await scene.broker.restart(signal);
      await scene.feed(200);
      await scene.caughtUp(...workers);
    }
    await scene.expectExactlyOnce(WINDOWS);
  },

  async "goes on when the group's coordinator goes away in the middle of a commit"(scene) {
    await scene.open();
    // The transaction must outlast the restart, or the offsets are refused before they need the coordinator.
    const worker = scene.start(WINDOWS, { connection: { 'transaction.timeout.ms': 60_000 } }, { holdsOffsets: true });
    await scene.feedUntil('it is within a commit', () => worker.told.isTrapped);
    await scene.broker.restart('SIGKILL');
    worker.signal('SIGUSR2');
    await scene.feed(500);
    await scene.caughtUp(worker);
    await scene.expectExactlyOnce(WINDOWS);
  },
};

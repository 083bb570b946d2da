// What a worker refuses: it names the cause and the way out, and overwrites nothing.
import assert from 'node:assert/strict';
import { COUNTS, reading, WINDOWS } from './support/model.mjs';
import { call, client } from './support/scene.mjs';
import { until } from './support/until.mjs';

const TIMEOUT = 60_000;

/** A group that has worked, and has more to do. */
async function withHistory(scene) {
  await scene.open(130);
  await scene.runThrough(WINDOWS);
  await scene.feed(100);
}

async function expectRefusal(scene, message, policy = WINDOWS, options = {}) {
  const written = async () => [await scene.read(scene.state), await scene.read(scene.to), await scene.committed()];
  const before = await written();
  assert.match(await scene.start(policy, options).failure(), message);
  assert.deepEqual(await written(), before);
}

/** The last record of each key that partition 0 of the state has. */
async function stateOf(scene) {
  const records = (await scene.read(scene.state)).filter(({ partition }) => partition === 0);
  return [...new Map(records.map((record) => [record.key, record])).values()].filter(({ value }) => value);
}

function remove(scene, records) {
  const tombstones = records.map(({ partition, key }) => ({ partition, key, value: null }));
  return scene.write(scene.state, tombstones);
}

function expireBefore(scene, offset) {
  const places = [{ topic: scene.from, partition: 0, offset }];
  return call((done) => scene.admin.deleteRecords(places, { timeout: TIMEOUT, operationTimeout: TIMEOUT }, done));
}

async function addPartition(scene) {
  await call((done) => scene.admin.createPartitions(scene.from, 4, TIMEOUT, done));
  const probe = await scene.connect(client.Producer, {});
  await until('the partition shows', async () => {
    const { topics } = await call((done) => probe.getMetadata({ topic: scene.from, timeout: TIMEOUT }, done));
    return topics.find(({ name }) => name === scene.from).partitions.length === 4;
  });
}

export const refusals = {
  async 'refuses a changed number of partitions'(scene) {
    await withHistory(scene);
    await addPartition(scene);
    await expectRefusal(scene, /has 4 partitions, and the group's state is for 3\. .*Start afresh under a new group/);
  },

  async 'stops when partitions are added while it runs'(scene) {
    await scene.open(130);
    const worker = scene.start(WINDOWS, { connection: { 'topic.metadata.refresh.interval.ms': 500 } });
    await scene.caughtUp(worker);
    await addPartition(scene);
    assert.match(await worker.failure(), /has 4 partitions, and the group's state is for 3/);
    await scene.expectExactlyOnce(WINDOWS);
  },

  async 'refuses state that is missing'(scene) {
    await withHistory(scene);
    await remove(scene, await stateOf(scene));
    await expectRefusal(
      scene,
      /partition 0 of "\S+-state" is missing, although the group has read up to .*a new group/,
    );
  },

  async 'refuses to go on after its state topic was deleted'(scene) {
    await withHistory(scene);
    const outputs = await scene.outputs();
    await call((done) => scene.admin.deleteTopic(scene.state, TIMEOUT, done));
    await until('the topic is gone', async () => !(await scene.hasTopic(scene.state)));
    assert.match(await scene.start(WINDOWS).failure(), /is missing, although the group has read up to .*a new group/);
    assert.deepEqual(await scene.outputs(), outputs);
  },

  async "refuses state that lacks a key's record"(scene) {
    await withHistory(scene);
    await remove(scene, [(await stateOf(scene)).find(({ key }) => key !== 'head')]);
    await expectRefusal(scene, /has the records of \d keys, and should have \d\. Nothing has been overwritten/);
  },

  async 'refuses state of a newer format'(scene) {
    await withHistory(scene);
    const head = String((await stateOf(scene)).find(({ key }) => key === 'head').value);
    await scene.write(scene.state, [{ partition: 0, key: 'head', value: head.replace(/\d+/, '99') }]);
    await expectRefusal(scene, /format 99.*Nothing has been overwritten/);
  },

  async 'refuses the state of another operator in code'(scene) {
    await withHistory(scene);
    await expectRefusal(scene, /was saved by fromPolicy, and this is sessionWindow, countingWindow/, 'pairsOfVisits');
  },

  async 'refuses the state of another input'(scene) {
    await withHistory(scene);
    await scene.createTopic(`${scene.from}2`);
    await expectRefusal(scene, /is of the input "\S+-in"/, WINDOWS, { from: `${scene.from}2` });
  },

  async 'refuses offsets that were reset, and goes on once they are set back'(scene) {
    await withHistory(scene);
    const [offset] = await scene.committed();
    await scene.setOffset(0, 1);
    await expectRefusal(scene, new RegExp(`is of the offset ${offset}, and the group's offset is 1\\. Set that back`));
    await scene.setOffset(0, offset);
    await scene.runThrough(WINDOWS);
    await scene.expectExactlyOnce(WINDOWS);
  },

  async 'refuses input that expired unread'(scene) {
    await withHistory(scene);
    const [offset] = await scene.committed();
    await expireBefore(scene, offset + 5);
    await expectRefusal(
      scene,
      new RegExp(`offsets ${offset} to ${offset + 4} of partition 0 .* expired unread.*new group`),
    );
  },

  async 'stops when input expires unread while it runs'(scene) {
    await scene.open([reading('a', 1), reading('a', 10_000)]);
    // It stays in the group while it is frozen, and a fetch that is under way brings it one batch at most.
    const connection = { 'session.timeout.ms': 120_000, 'max.partition.fetch.bytes': 1 };
    const trap = { moment: 'after the commit', signal: 'SIGSTOP' };
    const worker = scene.start(COUNTS, { connection }, { trap });
    await until('it is frozen', () => worker.told.isTrapped);
    for (let at = 10_001; at <= 10_010; at++) await scene.send([reading('a', at)]);
    await expireBefore(scene, 11);
    worker.signal('SIGCONT');
    await until(
      'it has stopped, or gone past the gap',
      async () => worker.hasEnded || (await scene.committed())[0] > 11,
    );
    assert.match(String(worker.told.error), /offsets \d+ to 10 of partition 0 .* expired unread/);
  },

  async 'refuses a stage without keyBy, before it makes a topic'(scene) {
    await scene.open();
    const failure = await scene.start({ ...COUNTS, keyBy: undefined }).failure();
    assert.match(failure, /^PolicyError: .*has no keyBy, and each of the 3 partitions runs by itself.*perPartition/);
    assert.equal(await scene.hasTopic(scene.state), false);
  },

  async 'stops at the first record whose key is not that of keyBy'(scene) {
    await scene.open([reading('a', 1), { ...reading('a', 2), key: 'b' }]);
    const failure = await scene.start(COUNTS).failure();
    assert.match(failure, /^PolicyError: .*partition 0, offset 1 .*keyBy gives "a", but the record has the key "b"/);
    assert.deepEqual(await scene.committed(), [1, 0, 0]);
  },

  async 'stops at a later stage with another key'(scene) {
    await scene.open([reading('a', 1), reading('a', 10_000)]);
    const first = { ...COUNTS, aggregate: { n: { op: 'count' } } };
    const failure = await scene.start([first, { type: 'counting', size: 1, keyBy: 'n' }]).failure();
    assert.match(failure, /keyBy gives 1, but the window has the key "a"\. Group by other keys in a second worker/);
    assert.deepEqual(await scene.outputs(), []);
  },

  async 'refuses an input or an output that is not there'(scene) {
    await scene.open();
    for (const option of ['from', 'to', 'drops']) {
      assert.match(await scene.start(COUNTS, { [option]: 'absent' }).failure(), /no topic "absent".* Create it first/);
    }
  },
};

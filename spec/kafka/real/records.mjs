// What is read, and what is written.
import assert from 'node:assert/strict';
import { COUNTS, PARTITIONS, reading, WINDOWS } from './support/model.mjs';
import { call, client, TIMEOUT } from './support/scene.mjs';

/** Readings of one key and one window, 1.5 MB in all. */
function heavyReadings() {
  return Array.from({ length: 15 }, (_, at) => reading('big', at, 0, { text: `${at} é😀`.padEnd(100_000, 'x') }));
}

function headersOf({ headers }) {
  return Object.fromEntries(headers.flatMap(Object.entries).map(([name, value]) => [name, String(value)]));
}

export const records = {
  async "splits a key's state that is over the message limit, and restores it"(scene) {
    const roomy = { 'message.max.bytes': 3_000_000 };
    await scene.open(heavyReadings(), { 'max.message.bytes': '3000000' });
    await scene.runThrough(WINDOWS);
    const parts = (await scene.read(scene.state)).filter(({ key }) => key.includes('"big"'));
    assert.ok(parts.some(({ key }) => key.endsWith('#7')));
    await scene.send([reading('big', 20_000)]);
    await scene.runThrough(WINDOWS, { connection: roomy });
    // The state has shrunk, and its further parts must be gone.
    await scene.send([reading('big', 40_000)]);
    await scene.runThrough(WINDOWS);
    await scene.expectExactlyOnce(WINDOWS);
  },

  async "stops with the cause at a window over the client's message limit"(scene) {
    await scene.open([...heavyReadings(), reading('big', 20_000)]);
    const failure = await scene.start(WINDOWS).failure();
    assert.match(
      failure,
      /failed to write 15\d{5} bytes with the key "big" to \S+-out: .*too large\. Add an aggregate/,
    );
    assert.deepEqual(await scene.outputs(), []);
  },

  async "stops with the cause at a window over the topic's message limit"(scene) {
    await scene.open([...heavyReadings(), reading('big', 20_000)]);
    const failure = await scene.start(WINDOWS, { connection: { 'message.max.bytes': 3_000_000 } }).failure();
    assert.match(failure, /too large.* the topic's max\.message\.bytes/);
    assert.deepEqual(await scene.outputs(), []);
  },

  async 'sets late and unreadable records aside, whole and once'(scene) {
    const bad = [
      { ...reading('a', 5), headers: [{ trace: 'abc' }] },
      { partition: 0, key: 'a', value: '{oops' },
      { partition: 0, key: 'a', value: Buffer.from([0x22, 0xff, 0x22]) },
      { partition: 0, key: 'a', value: { device: 'a' } },
      { partition: 0, key: 'a', value: null },
    ];
    await scene.open([reading('a', 1), reading('a', 10_000), ...bad, reading('a', 20_000)]);
    await scene.createTopic(scene.drops);
    const options = { drops: scene.drops };
    const trap = { moment: 'before its offsets', signal: 'SIGKILL' };
    assert.equal(await scene.start(COUNTS, options, { trap }).ended(), 'SIGKILL');
    await scene.runThrough(COUNTS, options);

    const drops = await scene.read(scene.drops);
    const bytesOf = ({ key, value }) => [key, value];
    assert.deepEqual(drops.map(bytesOf), (await scene.read(scene.from)).slice(2, 7).map(bytesOf));
    const headers = drops.map(headersOf);
    assert.deepEqual(headers[0], { trace: 'abc', 'drop-reason': 'late', 'drop-source': `${scene.from}:0:2` });
    for (const [index, cause] of [/JSON/, /UTF-8/, /time/, /no value/].entries()) {
      assert.equal(headers[index + 1]['drop-reason'], 'error');
      assert.match(headers[index + 1]['drop-cause'], cause);
    }
    await scene.expectExactlyOnce(COUNTS, [reading('a', 1), reading('a', 10_000), reading('a', 20_000)]);
  },

  async 'without drops, counts a late record and stops at an unreadable one'(scene) {
    const good = [reading('a', 1, 1), reading('a', 10_000, 1)];
    await scene.open([...good, reading('a', 5, 1), { partition: 1, key: 'a', value: '{oops' }]);
    const worker = scene.start(COUNTS);
    assert.match(await worker.failure(), /^InputError: .*partition 1, offset 3 of \S+-in: .*name a topic for drops/);
    assert.equal(worker.told.stats.drops, 1);
    assert.deepEqual(await scene.committed(), [0, 3, 0]);
    await scene.expectExactlyOnce(COUNTS, good);
  },

  async 'passes over aborted transactions in its input'(scene) {
    await scene.open();
    const producer = await scene.connect(client.Producer, { 'transactional.id': `${scene.group}-source` });
    await call((done) => producer.initTransactions(TIMEOUT, done));
    for (let run = 0; run < 2; run++) {
      await call((done) => producer.beginTransaction(done));
      await scene.send(scene.nextReadings(130), producer);
      await call((done) => producer.commitTransaction(TIMEOUT, done));
      await call((done) => producer.beginTransaction(done));
      await scene.write(scene.from, scene.nextReadings(70), producer);
      await call((done) => producer.abortTransaction(TIMEOUT, done));
      await scene.runThrough(WINDOWS);
    }
    await scene.expectExactlyOnce(WINDOWS);
  },

  async 'gives results per partition, whatever the keys'(scene) {
    const ofPartition = (partition) =>
      [...Array(partition + 1).fill(1), 10_000].map((at) => reading('a', at, partition));
    await scene.open(PARTITIONS.flatMap(ofPartition));
    await scene.runThrough({ ...COUNTS, keyBy: undefined }, { perPartition: true });
    const written = (await scene.read(scene.to)).map(({ partition, key, value }) => {
      const { stamp, content } = JSON.parse(value);
      return [partition, key, stamp.meta.partition, content];
    });
    assert.deepEqual(written, [
      [0, null, 0, 1],
      [1, null, 1, 2],
      [2, null, 2, 3],
    ]);
  },

  async "places its output as Java's clients do"(scene) {
    // What Kafka's BuiltInPartitioner.partitionForKey gives for three partitions.
    const expected = { a: 1, b: 2, c: 1, d: 2, e: 2, f: 0, g: 0, h: 1, berlin: 0, paris: 2 };
    await scene.open([...Object.keys(expected).map((key) => reading(key, 1)), reading('last', 10_000)]);
    await scene.runThrough(COUNTS);
    const placed = (await scene.read(scene.to)).map(({ key, partition }) => [key, partition]);
    assert.deepEqual(Object.fromEntries(placed), expected);
  },
};

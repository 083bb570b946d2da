import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { loadClient } from '../../../../scripts/kafka/install.mjs';
import { byKey, PARTITIONS, readings, unbroken } from './model.mjs';
import { until } from './until.mjs';
import { Worker } from './worker.mjs';

export const client = loadClient();

const WORKER_MAIN = fileURLToPath(new URL('worker-main.cjs', import.meta.url));
export const TIMEOUT = 60_000;
const BEGINNING = -2;

/** So that a rebalance is noticed soon. */
const HEARTBEATS = { 'heartbeat.interval.ms': 300 };
/** For a worker that is to die or freeze. If a slow machine overruns one, that is a setback, which it must get over. */
export const SHORT_TIMEOUTS = { 'session.timeout.ms': 3000, 'transaction.timeout.ms': 5000 };

export function call(start) {
  return new Promise((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result))));
}

/** One scenario's group, topics and workers. */
export class Scene {
  static #count = 0;
  group = `scene${++Scene.#count}`;
  from = `${this.group}-in`;
  to = `${this.group}-out`;
  drops = `${this.group}-drops`;
  state = `${this.group}-state`;
  /** All that `send` has written. */
  sent = [];
  #readings = readings();
  #workers = [];
  #clients = [];
  #producer;
  #groupConsumer;

  constructor(broker) {
    this.broker = broker;
  }

  /** Makes the input and the output. `records` is what the input starts with, or how many readings. */
  async open(records = [], outputConfig = {}) {
    this.#producer = await this.connect(client.Producer, { 'enable.idempotence': true });
    this.#groupConsumer = await this.connect(client.KafkaConsumer, {
      'group.id': this.group,
      'enable.auto.commit': false,
    });
    this.admin = client.AdminClient.createFrom(this.#producer);
    await this.createTopic(this.from);
    await this.createTopic(this.to, outputConfig);
    await (typeof records === 'number' ? this.feed(records) : this.send(records));
  }

  async connect(Client, settings) {
    const made = new Client({ ...this.broker.connection, ...settings });
    await call((done) => made.connect({ allTopics: true, timeout: TIMEOUT }, done));
    this.#clients.push(made);
    return made;
  }

  async createTopic(topic, config = {}) {
    const wanted = { topic, num_partitions: PARTITIONS.length, replication_factor: 1, config };
    await call((done) => this.admin.createTopic(wanted, TIMEOUT, done));
    // A client that asks for a topic by name before the broker has it remembers for minutes that there is none.
    await until(`${topic} is there`, () => this.hasTopic(topic));
    await this.ends(topic);
  }

  async hasTopic(topic) {
    const { topics } = await call((done) => this.#producer.getMetadata({ allTopics: true, timeout: TIMEOUT }, done));
    return topics.some(({ name }) => name === topic);
  }

  /** A value that is neither text, bytes nor `null` is written as JSON. */
  async write(topic, records, producer = this.#producer) {
    for (const { partition, key, value, timestamp, headers } of records) {
      const isRaw = typeof value === 'string' || Buffer.isBuffer(value);
      const bytes = value === null ? null : Buffer.from(isRaw ? value : JSON.stringify(value));
      producer.produce(topic, partition, bytes, key, timestamp, undefined, headers);
    }
    await call((done) => producer.flush(TIMEOUT, done));
  }

  async send(records, producer) {
    this.sent.push(...records);
    await this.write(this.from, records, producer);
  }

  nextReadings(count) {
    return Array.from({ length: count }, () => this.#readings.next().value);
  }

  feed(count) {
    return this.send(this.nextReadings(count));
  }

  /** Keeps the input coming, so that whatever happens meanwhile happens amid work. */
  feedUntil(what, condition) {
    return until(what, async () => {
      await this.feed(20);
      return condition();
    });
  }

  /** `policy` is a description, or a name in operators.cjs. `tampering` is for tamper.cjs. */
  start(policy, { connection, ...more } = {}, tampering = {}) {
    const { group, from, to } = this;
    const options = { group, from, to, time: 'at', commitEvery: 200, ...more };
    options.connection = {
      ...this.broker.connection,
      ...HEARTBEATS,
      ...(tampering.trap && SHORT_TIMEOUTS),
      ...connection,
    };
    return this.spawn([WORKER_MAIN, JSON.stringify({ policy, options, ...tampering })]);
  }

  spawn(args) {
    const worker = new Worker(args);
    this.#workers.push(worker);
    return worker;
  }

  /** Runs a worker until all input is committed, and stops it. */
  async runThrough(...how) {
    const worker = this.start(...how);
    await this.caughtUp(worker);
    await worker.stop();
    return worker;
  }

  async caughtUp(...workers) {
    const ends = await this.ends(this.from);
    await until('all input is committed', async () => {
      for (const worker of workers) assert.equal(worker.ending, undefined, `A worker has ended: ${worker.told.error}`);
      const committed = await this.committed().catch(() => []);
      return ends.every((end, partition) => committed[partition] >= end);
    });
  }

  /** The group's offsets, by partition. */
  async committed() {
    const places = PARTITIONS.map((partition) => ({ topic: this.from, partition }));
    const answers = await call((done) => this.#groupConsumer.committed(places, TIMEOUT, done));
    return PARTITIONS.map((number) => Math.max(answers.find(({ partition }) => partition === number).offset ?? 0, 0));
  }

  /** As an operator does with kafka-consumer-groups. The broker allows it once the group is empty. */
  async setOffset(partition, offset) {
    await until('the offset is set', async () => {
      this.#groupConsumer.commit([{ topic: this.from, partition, offset }]);
      return (await this.committed())[partition] === offset;
    });
  }

  /** By partition, with open transactions. It waits for a topic that is new, or a broker that is starting. */
  ends(topic) {
    const places = PARTITIONS.map((partition) => ({ topic, partition, offset: client.OffsetSpec.LATEST }));
    const options = { timeout: TIMEOUT, isolationLevel: client.IsolationLevel.READ_UNCOMMITTED };
    return until(`${topic} has ends`, async () => {
      const answers = await call((done) => this.admin.listOffsets(places, options, done)).catch(() => undefined);
      if (!answers || answers.some(({ error }) => error?.code)) {
        // The client would go on remembering that a partition has no leader.
        await call((done) => this.#producer.getMetadata({ topic, timeout: TIMEOUT }, done)).catch(() => {});
        return undefined;
      }
      return answers.sort((one, other) => one.partition - other.partition).map(({ offset }) => offset);
    });
  }

  /** All records of a topic, by partition and offset. It waits for the transactions that are open. */
  async read(topic, isolation = 'read_committed') {
    const ends = await this.ends(topic);
    const reader = await this.connect(client.KafkaConsumer, {
      'group.id': 'reader',
      'enable.auto.commit': false,
      'enable.partition.eof': true,
      'fetch.wait.max.ms': 100,
      'isolation.level': isolation,
    });
    const unread = new Set(PARTITIONS);
    reader.on('partition.eof', ({ partition, offset }) => offset >= ends[partition] && unread.delete(partition));
    reader.setDefaultConsumeTimeout(50);
    reader.assign(PARTITIONS.map((partition) => ({ topic, partition, offset: BEGINNING })));
    const records = [];
    await until(`${topic} is read`, async () => {
      records.push(...(await call((done) => reader.consume(20_000, done))));
      return unread.size === 0;
    });
    await call((done) => this.#clients.splice(this.#clients.indexOf(reader), 1)[0].disconnect(done));
    return records
      .sort((one, other) => one.partition - other.partition)
      .map((record) => ({ ...record, key: record.key?.toString() ?? null }));
  }

  async outputs(isolation) {
    return (await this.read(this.to, isolation)).map(({ value }) => JSON.parse(value));
  }

  /** The promise: the committed output is that of one unbroken process, each window once. */
  async expectExactlyOnce(policy, records = this.sent) {
    const expected = unbroken(policy, records);
    assert.ok(expected.length > 0, 'The input closes no window, so nothing would be compared.');
    assert.deepEqual(byKey(await this.outputs()), byKey(expected));
  }

  describeWorkers() {
    return this.#workers.map(({ ending, told, stderr }) => `  ${ending} ${JSON.stringify(told)}\n${stderr}`).join('');
  }

  async close() {
    for (const worker of this.#workers) worker.signal('SIGKILL');
    await Promise.all(this.#workers.map((worker) => worker.ended()));
    await Promise.all(this.#clients.map((each) => call((done) => each.disconnect(done))));
  }
}

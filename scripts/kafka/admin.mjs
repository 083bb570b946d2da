// What the example and the benchmark do to a broker from outside: make topics, write, read, and watch a group.
import { promisify } from 'node:util';
import { loadClient } from './install.mjs';

const TIMEOUT = 30_000;
const BEGINNING = -2;
const RECORDS_PER_FLUSH = 50_000;

/** A method of the client, with a Promise in place of its callback. */
const call = (client, method, ...args) => promisify(client[method]).apply(client, args);

export async function connectAdmin(connection, partitions) {
  const { Producer } = loadClient();
  const producer = new Producer({ ...connection, 'enable.idempotence': true, partitioner: 'murmur2_random' }, {});
  await call(producer, 'connect', {});
  return new Admin(connection, partitions, producer);
}

/** All of its topics have the same number of partitions. */
class Admin {
  #connection;
  #partitions;
  #producer;
  #consumers = new Map();

  constructor(connection, partitions, producer) {
    this.#connection = connection;
    this.#partitions = partitions;
    this.#producer = producer;
  }

  async createTopics(...topics) {
    const admin = loadClient().AdminClient.createFrom(this.#producer);
    for (const topic of topics) {
      await call(admin, 'createTopic', { topic, num_partitions: this.#partitions, replication_factor: 1 }, TIMEOUT);
    }
  }

  /** Writes each value as JSON, under its key. */
  async write(topic, values, keyOf) {
    let count = 0;
    for (const value of values) {
      this.#producer.produce(topic, null, Buffer.from(JSON.stringify(value)), keyOf(value));
      if (++count % RECORDS_PER_FLUSH === 0) await call(this.#producer, 'flush', TIMEOUT);
    }
    await call(this.#producer, 'flush', TIMEOUT);
  }

  /** All committed records, as `{ partition, value }`. */
  async read(topic) {
    const consumer = await this.#connectConsumer('reader');
    const unread = new Set(this.#placesOf(topic).map(({ partition }) => partition));
    const records = [];
    consumer.on('partition.eof', ({ partition }) => unread.delete(partition));
    consumer.setDefaultConsumeTimeout(100);
    consumer.assign(this.#placesOf(topic).map((place) => ({ ...place, offset: BEGINNING })));
    while (unread.size) {
      const batch = await call(consumer, 'consume', 10_000);
      for (const { partition, value } of batch) records.push({ partition, value: JSON.parse(value) });
    }
    await call(consumer, 'disconnect');
    return records;
  }

  /** How many of a topic's records a group has committed. The topic must have been written without transactions. */
  async committed(group, topic) {
    if (!this.#consumers.has(group)) this.#consumers.set(group, await this.#connectConsumer(group));
    const offsets = await call(this.#consumers.get(group), 'committed', this.#placesOf(topic), TIMEOUT);
    return offsets.reduce((sum, { offset = 0 }) => sum + Math.max(offset, 0), 0);
  }

  async close() {
    for (const client of [...this.#consumers.values(), this.#producer]) await call(client, 'disconnect');
  }

  /** It never subscribes, and so is no member of the group. */
  async #connectConsumer(group) {
    const { KafkaConsumer } = loadClient();
    const settings = { 'enable.auto.commit': false, 'enable.partition.eof': true, 'isolation.level': 'read_committed' };
    const consumer = new KafkaConsumer({ ...this.#connection, ...settings, 'group.id': group }, {});
    await call(consumer, 'connect', {});
    return consumer;
  }

  #placesOf(topic) {
    return Array.from({ length: this.#partitions }, (_, partition) => ({ topic, partition }));
  }
}

import { show } from '../errors/show.js';
import { call, type Consumer, type Offset, type Producer } from './client.js';
import { REQUEST_TIMEOUT } from './cluster.js';
import { Setback, type Faults } from './faults.js';
import type { OutRecord } from './records.js';

/** Keeps a worker that has failed from making readers wait. If this is too short, the broker aborts it later. */
const ABORT_TIMEOUT = 3000;
/** To the client: as long as the transaction may take. */
const UNTIL_IT_TIMES_OUT = -1;
/** Well within `connections.max.idle.ms`. */
const KEEP_ALIVE_EVERY = 3000;

/**
 * Writes records and offsets, all or none. The offsets are the fence too: the broker refuses those of a worker that has
 * lost its partitions. After a failure it is not known whether it was committed, and the producer must not be used again.
 */
export async function commitAll(
  { producer, consumer, faults }: { readonly producer: Producer; readonly consumer: Consumer; readonly faults: Faults },
  records: readonly OutRecord[],
  offsets: Offset[],
): Promise<void> {
  await faults.during('begin a transaction', () => call((done) => producer.beginTransaction(done)));
  try {
    for (const record of records) produce(producer, record, faults);
    await faults.during('commit its offsets', () => sendOffsets(producer, consumer, offsets));
    // A client that knows that it has been put out of the group may have sent them as no member, which isn't checked.
    if (consumer.assignmentLost()) throw new Setback('it has lost its partitions.');
    await faults.during('commit', () => call((done) => producer.commitTransaction(UNTIL_IT_TIMES_OUT, done)));
  } catch (error) {
    await call((done) => producer.abortTransaction(ABORT_TIMEOUT, done)).catch(() => {});
    throw error;
  }
}

/**
 * If the group's coordinator has gone away since the last commit, librdkafka 2.16 waits for it past any timeout. It looks
 * for the new one only when a connection opens or closes while another, to any broker, is up. So we keep one such
 * connection busy, until the one to the transaction's coordinator closes for being idle.
 */
async function sendOffsets(producer: Producer, consumer: Consumer, offsets: Offset[]): Promise<void> {
  const askAnyBroker = (): void => producer.getMetadata({ allTopics: false, timeout: KEEP_ALIVE_EVERY }, () => {});
  const keepingAlive = setInterval(askAnyBroker, KEEP_ALIVE_EVERY);
  try {
    await call((done) => producer.sendOffsetsToTransaction(offsets, consumer, REQUEST_TIMEOUT, done));
  } finally {
    clearInterval(keepingAlive);
  }
}

function produce(producer: Producer, { topic, partition, key, value, headers }: OutRecord, faults: Faults): void {
  const bytes = typeof value === 'string' ? Buffer.from(value) : value;
  try {
    producer.produce(topic, partition ?? null, bytes, key, undefined, undefined, headers);
  } catch (error) {
    throw faults.of(
      `write ${bytes?.length ?? 0} bytes with the key ${show(key?.toString() ?? null)} to ${topic}`,
      error,
    );
  }
}

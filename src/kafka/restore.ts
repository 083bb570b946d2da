// Takes up partitions where their last commit left them.
import { show } from '../errors/show.js';
import { UnusableState } from '../resume/errors.js';
import { whyUnusable } from '../resume/load.js';
import { call, type ClientError, type Consumer, type InRecord } from './client.js';
import { disconnect, type Cluster } from './cluster.js';
import { CODES, refusal, Setback } from './faults.js';
import type { Job } from './job.js';
import { stateTopicOf } from './options.js';
import type { Outbox } from './outbox.js';
import { Partition } from './partition.js';
import { StateLog, type PartitionState } from './state-log.js';
import type { Topics } from './topics.js';

/** The client's offset for the first record that there is. */
const BEGINNING = -2;
const RECORDS_PER_READ = 5000;
/** By then, with our `transaction.timeout.ms`, the broker has ended a transaction that a dead worker left open. */
const OPEN_TRANSACTION_WAIT = 60_000;
const AFRESH = 'Nothing has been overwritten. To start afresh, use a new group.';

export interface Restoring {
  readonly cluster: Cluster;
  readonly topics: Topics;
  /** The group's. */
  readonly consumer: Consumer;
  readonly job: Job;
  readonly outbox: Outbox;
  readonly stopping: AbortSignal;
}

/** The last text of each record key, in one partition of the state topic. */
type Texts = Map<string, string>;

export async function restorePartitions(restoring: Restoring, numbers: readonly number[]): Promise<Partition[]> {
  if (!numbers.length) return [];
  const { topics, job } = restoring;
  // First, since the answer waits until a last transaction of the former owner is over.
  const committed = await committedOffsets(restoring, numbers);
  const texts = await readStateTopic(restoring, numbers);
  const starts = await topics.offsets(job.settings.from, numbers, 'start');
  const ends = await topics.offsets(job.settings.from, numbers, 'end');
  const partitions: Partition[] = [];
  try {
    for (const number of numbers) {
      const partition = restorePartition(
        restoring,
        number,
        texts.get(number)!,
        committed.get(number),
        starts.get(number)!,
      );
      partitions.push(partition);
      texts.delete(number);
      checkInputIsThere(job, partition, starts.get(number)!, ends.get(number)!);
    }
    return partitions;
  } catch (error) {
    for (const partition of partitions) partition.close();
    // A worker that has lost its partitions meanwhile has seen their new owner's work in part, and must not judge by that.
    const latest = await committedOffsets(restoring, numbers);
    const hasMoved = numbers.some((number) => latest.get(number) !== committed.get(number));
    throw hasMoved ? new Setback('another worker has taken over its partitions.') : error;
  }
}

/** Throws unless a partition's next record is among those that the topic has, or is yet to come. */
export function checkInputIsThere(
  { settings }: Job,
  { number, position }: Partition,
  start: number,
  end: number,
): void {
  const where = `partition ${number} of ${show(settings.from)}`;
  if (position < start) {
    throw refusal(
      `the offsets ${position} to ${start - 1} of ${where} have expired unread, so its results would lack them. ${AFRESH}`,
    );
  }
  if (position > end) {
    throw refusal(
      `${where} ends at the offset ${end}, and the group has read up to ${position}: the topic is another. ${AFRESH}`,
    );
  }
}

function restorePartition(
  { job, outbox }: Restoring,
  number: number,
  texts: Texts,
  committed: number | undefined,
  start: number,
): Partition {
  const log = new StateLog();
  const where = `partition ${number} of ${show(stateTopicOf(job.settings))}`;
  let partition: Partition | undefined;
  try {
    const saved = log.read(texts);
    checkOrigin(job, saved, committed);
    partition = new Partition(job, outbox, log, number, saved?.position ?? start);
    if (saved) partition.resume(saved);
    return partition;
  } catch (cause) {
    partition?.close();
    throw refusal(`the state in ${where} ${whyUnusable(cause)}. ${AFRESH}`);
  }
}

/** The state has its own offset, so it outlasts the group's, which expires when the group is idle for a week. */
function checkOrigin(
  { settings, layout }: Job,
  saved: PartitionState | undefined,
  committed: number | undefined,
): void {
  if (!saved && committed !== undefined) {
    throw new UnusableState(`is missing, although the group has read up to the offset ${committed}`);
  }
  if (saved && saved.input.topic !== settings.from)
    throw new UnusableState(`is of the input ${show(saved.input.topic)}`);
  if (saved && saved.input.partitions !== layout.from) {
    throw new UnusableState(
      `is for ${saved.input.partitions} partitions, and the input has ${layout.from}, so keys have moved`,
    );
  }
  if (saved && committed !== undefined && committed !== saved.position) {
    throw new UnusableState(
      `is of the offset ${saved.position}, and the group's offset is ${committed}. Set that back to go on`,
    );
  }
}

async function committedOffsets(
  { cluster, consumer, job }: Restoring,
  numbers: readonly number[],
): Promise<Map<number, number>> {
  const places = numbers.map((partition) => ({ topic: job.settings.from, partition }));
  const answers = await call<{ partition: number; offset?: number }[]>((done) =>
    consumer.committed(places, OPEN_TRANSACTION_WAIT, done),
  ).catch((error: ClientError) => {
    if (error.code === CODES.timedOut) throw waitedInVain("the group's offsets");
    throw cluster.faults.of("ask for the group's offsets", error);
  });
  return new Map(answers.filter(({ offset = -1 }) => offset >= 0).map(({ partition, offset }) => [partition, offset!]));
}

/**
 * Reads the committed records up to the topic's very end. Stopping where committed reads end for now would miss those
 * that lie behind a transaction which a dead worker has left open.
 */
async function readStateTopic(
  { cluster, topics, job, stopping }: Restoring,
  numbers: readonly number[],
): Promise<Map<number, Texts>> {
  const topic = stateTopicOf(job.settings);
  const texts = new Map(numbers.map((number): [number, Texts] => [number, new Map()]));
  const ends = await topics.offsets(topic, numbers, 'end');
  const unread = new Set(numbers.filter((number) => ends.get(number)! > 0));
  if (!unread.size) return texts;

  const reader = await cluster.connectConsumer();
  try {
    // The markers of transactions leave gaps in the offsets, so the last record doesn't tell.
    reader.on('partition.eof', ({ partition, offset }) => {
      if (offset >= ends.get(partition)!) unread.delete(partition);
    });
    reader.assign([...unread].map((partition) => ({ topic, partition, offset: BEGINNING })));
    let lastRecordAt = performance.now();
    while (unread.size) {
      if (stopping.aborted) throw new Setback('it was stopped during a restore.');
      if (performance.now() - lastRecordAt > OPEN_TRANSACTION_WAIT) throw waitedInVain(`the rest of ${topic}`);
      const records = await cluster.faults.during(`read ${topic}`, () =>
        call<InRecord[]>((done) => reader.consume(RECORDS_PER_READ, done)),
      );
      if (records.length) lastRecordAt = performance.now();
      for (const { partition, key, value } of records) {
        if (value) texts.get(partition)!.set(String(key), value.toString());
        else texts.get(partition)!.delete(String(key));
      }
    }
    return texts;
  } finally {
    await disconnect(reader);
  }
}

function waitedInVain(what: string): Setback {
  return new Setback(
    `waited ${OPEN_TRANSACTION_WAIT / 1000} s for ${what}. Either a broker is away, or a transaction is still open there. ` +
      'If this goes on, look for one with kafka-transactions.sh find-hanging.',
  );
}

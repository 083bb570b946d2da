import { Queue } from '../collections/queue.js';
import {
  call,
  type ClientError,
  type Consumer,
  type InRecord,
  type Offset,
  type Place,
  type Producer,
} from './client.js';
import { disconnect, REQUEST_TIMEOUT, type Cluster } from './cluster.js';
import { CODES, isLasting, UnusableRecord } from './faults.js';
import type { CheckedPolicy, Job } from './job.js';
import type { KafkaSettings } from './options.js';
import { Outbox } from './outbox.js';
import type { Partition } from './partition.js';
import { eventReader, type OutRecord } from './records.js';
import { checkInputIsThere, restorePartitions } from './restore.js';
import type { Tally } from './stats.js';
import { Topics } from './topics.js';
import { commitAll } from './transaction.js';

const DEFAULT_COMMIT_EVERY = 1000;
const RECORDS_PER_READ = 1000;
/** How often the broker is asked where the partitions end, which lets their clocks follow the system's. */
const LOOK_EVERY = 200;
/** And where they start, since the client may swallow the error for records that have expired. */
const LOOK_AT_STARTS_EVERY = 5000;

/** The group wants this worker to take these partitions, or to give up all. */
type Rebalance = readonly number[] | 'revoked';

/**
 * A worker from one connection to the next. It does one thing at a time: it reads, follows a rebalance, or commits. If
 * any of that fails, the whole session is thrown away.
 */
export class Session {
  private readonly cluster: Cluster;
  private readonly policy: CheckedPolicy;
  private readonly settings: KafkaSettings;
  private readonly tally: Tally;
  private readonly stopping: AbortSignal;
  private readonly rebalances = new Queue<Rebalance>();
  /** The ends of partitions that the read under way has come to. */
  private readonly reachedEnds: Offset[] = [];
  private producer!: Producer;
  private consumer!: Consumer;
  private topics!: Topics;
  private job!: Job;
  private outbox!: Outbox;
  private partitions = new Map<number, Partition>();
  private isClosing = false;
  private committedAt = 0;
  private lookedAt = 0;
  private lookedAtStartsAt = 0;

  constructor(cluster: Cluster, policy: CheckedPolicy, settings: KafkaSettings, tally: Tally, stopping: AbortSignal) {
    this.cluster = cluster;
    this.policy = policy;
    this.settings = settings;
    this.tally = tally;
    this.stopping = stopping;
  }

  /** Connects, checks the topics, and asks to join the group. `close` must follow, whatever happens. */
  async open(): Promise<void> {
    const cluster = this.cluster;
    this.producer = await cluster.connectProducer();
    this.topics = new Topics(cluster, this.settings, this.producer);
    await this.#prepareJob();
    await cluster.faults.during('prepare for transactions', () =>
      call((done) => this.producer.initTransactions(2 * REQUEST_TIMEOUT, done)),
    );
    this.consumer = await cluster.connectConsumer({
      rebalance_cb: ({ code }: ClientError, places: Place[]) =>
        this.#noteRebalance(code === CODES.assignPartitions ? places.map(({ partition }) => partition) : 'revoked'),
    });
    this.consumer.on('partition.eof', (end) => this.reachedEnds.push(end));
    await cluster.faults.during('join its group', async () => this.consumer.subscribe([this.settings.from]));
  }

  /** Works until it is stopped, and then commits. */
  async run(): Promise<void> {
    const { commitEvery = DEFAULT_COMMIT_EVERY } = this.settings;
    try {
      while (!this.stopping.aborted) {
        await this.#takeRecords(await this.#read());
        while (this.rebalances.size) await this.#followRebalance();
        if (performance.now() - this.lookedAt >= LOOK_EVERY) await this.#lookAtEnds();
        if (performance.now() - this.committedAt >= commitEvery || this.outbox.isFull) await this.#commit();
      }
    } catch (error) {
      if (!(error instanceof UnusableRecord)) throw error;
      await this.#commit();
      throw error.cause;
    }
    await this.#commit();
  }

  async close(): Promise<void> {
    this.isClosing = true;
    this.#dropPartitions();
    // The client can't leave the group while it waits for our answer.
    if (this.rebalances.size) this.#unassignAtClose();
    await disconnect(this.consumer);
    await disconnect(this.producer);
  }

  async #prepareJob(): Promise<void> {
    const { plan, checkKeys } = this.policy;
    const layout = await this.topics.prepare(checkKeys);
    this.job = {
      plan,
      settings: this.settings,
      layout,
      readEvent: this.job?.readEvent ?? eventReader(this.settings),
    };
    this.outbox = new Outbox(this.job);
  }

  async #read(): Promise<InRecord[]> {
    try {
      return await call<InRecord[]>((done) => this.consumer.consume(RECORDS_PER_READ, done));
    } catch (error) {
      // For an offset that is out of reach, the restore of the next session tells why.
      const endsSession = isLasting(error as ClientError) || (error as ClientError).code === CODES.offsetOutOfReach;
      if (endsSession) throw this.cluster.faults.of(`read ${this.settings.from}`, error);
      // The client goes on by itself after any other, as when a broker is away.
      return [];
    }
  }

  async #takeRecords(records: readonly InRecord[]): Promise<void> {
    const now = Date.now();
    for (const record of records) {
      this.partitions.get(record.partition)?.take(record, now);
      if (this.outbox.isFull) await this.#commit();
    }
    for (const { partition, offset } of this.reachedEnds.splice(0)) this.partitions.get(partition)?.reach(offset);
  }

  #noteRebalance(rebalance: Rebalance): void {
    if (this.isClosing) this.#unassignAtClose();
    else this.rebalances.push(rebalance);
  }

  #unassignAtClose(): void {
    try {
      this.consumer.unassign();
    } catch {
      // It is closing already, and needs no answer.
    }
  }

  /** The group waits for the answer: `assign` or `unassign`. Until then, the rebalance stays in the queue. */
  async #followRebalance(): Promise<void> {
    const rebalance = this.rebalances.at(0)!;
    if (rebalance === 'revoked') {
      if (!this.consumer.assignmentLost()) await this.#commit();
      this.#dropPartitions();
      await this.cluster.faults.during('give up its partitions', async () => this.consumer.unassign());
    } else {
      await this.#takeUp(rebalance);
    }
    this.rebalances.shift();
  }

  async #takeUp(numbers: readonly number[]): Promise<void> {
    // Again, since a rebalance is how a new partition shows.
    await this.#prepareJob();
    const [cluster, topics, consumer] = [this.cluster, this.topics, this.consumer];
    const restoring = { cluster, topics, consumer, job: this.job, outbox: this.outbox, stopping: this.stopping };
    const partitions = await restorePartitions(restoring, numbers);
    this.partitions = new Map(partitions.map((partition) => [partition.number, partition]));
    const offsets = partitions.map((partition) => this.#offsetOf(partition));
    await cluster.faults.during('take up its partitions', async () => consumer.assign(offsets));
    this.committedAt = performance.now();
  }

  #dropPartitions(): void {
    for (const partition of this.partitions.values()) partition.close();
    this.partitions.clear();
    this.outbox?.take();
  }

  async #lookAtEnds(): Promise<void> {
    const numbers = [...this.partitions.keys()];
    const time = Date.now();
    this.lookedAt = performance.now();
    if (!numbers.length) return;
    const ends = await this.topics.offsets(this.settings.from, numbers, 'end');
    for (const [number, end] of ends) this.partitions.get(number)!.sawEnd(end, time);
    if (this.lookedAt - this.lookedAtStartsAt < LOOK_AT_STARTS_EVERY) return;
    this.lookedAtStartsAt = this.lookedAt;
    const starts = await this.topics.offsets(this.settings.from, numbers, 'start');
    for (const [number, start] of starts)
      checkInputIsThere(this.job, this.partitions.get(number)!, start, ends.get(number)!);
  }

  async #commit(): Promise<void> {
    this.committedAt = performance.now();
    const partitions = [...this.partitions.values()];
    const offsets: Offset[] = [];
    const state = partitions.flatMap((partition): OutRecord[] => {
      const changes = partition.takeChanges();
      if (changes) offsets.push(this.#offsetOf(partition));
      return changes ?? [];
    });
    const { records, counts } = this.outbox.take();
    const clients = { producer: this.producer, consumer: this.consumer, faults: this.cluster.faults };
    if (offsets.length) await commitAll(clients, records.concat(state), offsets);
    this.tally.noteCommit(counts, partitions);
  }

  #offsetOf({ number, position }: Partition): Offset {
    return { topic: this.settings.from, partition: number, offset: position };
  }
}

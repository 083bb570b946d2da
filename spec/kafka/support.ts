import type { PolicyDescription } from '../../src/config/description';
import type { InRecord } from '../../src/kafka/client';
import { checkPolicy, type Job } from '../../src/kafka/job';
import { kafkaSpec, type KafkaOptions } from '../../src/kafka/options';
import { Outbox } from '../../src/kafka/outbox';
import { Partition } from '../../src/kafka/partition';
import { eventReader, type OutRecord } from '../../src/kafka/records';
import { StateLog } from '../../src/kafka/state-log';
import { checkOptions } from '../../src/options/check';

export const OPTIONS = { group: 'g', from: 'in', to: 'out', connection: { 'bootstrap.servers': 'unused' } };
export const COUNTS = { type: 'temporal', windowLength: '10s', keyBy: 'device', aggregate: { op: 'count' } };
/** The system's time, unless a spec says otherwise. */
export const NOW = 1_000_000;

/** A topic as compaction leaves it. */
export class Compacted extends Map<string, string> {
  append(key: unknown, value: unknown): void {
    if (value === null) this.delete(key as string);
    else this.set(key as string, value as string);
  }
}

export function jobOf(policy: object, options: Partial<KafkaOptions> = {}, partitions = 3): Job {
  const settings = checkOptions(kafkaSpec, [{ ...OPTIONS, time: 'at', ...options }]);
  const { plan, checkKeys } = checkPolicy(policy as PolicyDescription, settings);
  checkKeys(partitions);
  return { plan, settings, layout: { from: partitions, to: partitions }, readEvent: eventReader(settings) };
}

/** A partition, with lists in place of its topics. */
export class Bench {
  readonly written: OutRecord[] = [];
  readonly state: Compacted;
  partition!: Partition;
  outbox!: Outbox;
  readonly #job: Job;

  constructor(job: Job, state = new Compacted()) {
    this.#job = job;
    this.state = state;
    this.restart();
  }

  /** Forgets all that is not committed. */
  restart(): void {
    this.partition?.close();
    const log = new StateLog();
    const saved = log.read(this.state);
    this.outbox = new Outbox(this.#job);
    this.partition = new Partition(this.#job, this.outbox, log, 0, saved?.position ?? 0);
    if (saved) this.partition.resume(saved);
  }

  /** The record is keyed by `device` and stamped `at`, unless `record` says otherwise. */
  take(
    value: { device?: unknown; at?: number; [field: string]: unknown },
    record: Partial<InRecord> = {},
    now = NOW,
  ): void {
    const [key, bytes] = [String(value.device), Buffer.from(JSON.stringify(value))];
    const place = { topic: 'in', partition: 0, offset: this.partition.position };
    this.partition.take({ ...place, key, value: bytes, timestamp: value.at, ...record }, now);
  }

  /** Gives the keys of the state records; `undefined` if there was nothing to commit. */
  commit(): unknown[] | undefined {
    const changes = this.partition.takeChanges();
    for (const { key, value } of changes ?? []) this.state.append(key, value);
    this.written.push(...this.outbox.take().records);
    return changes?.map(({ key }) => key);
  }

  /** Commits, and gives all outputs so far. */
  outputs(): { key?: unknown; content: unknown }[] {
    this.commit();
    return this.written.filter(({ topic }) => topic === 'out').map(({ value }) => JSON.parse(value as string));
  }

  contents(): unknown[] {
    return this.outputs().map(({ content }) => content);
  }
}

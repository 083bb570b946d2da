import { isEvent } from '../events/event.js';
import type { DropReason } from '../options/common.js';
import type { InRecord } from './client.js';
import type { Job } from './job.js';
import { dropHeaders, toJson, type OutRecord } from './records.js';

/** Past this many bytes, a commit doesn't wait for its time. Each record counts some, for the objects around it. */
const MOST_BYTES = 8_000_000;
const BYTES_PER_RECORD = 200;

/** How much a worker has done. */
export interface Counts {
  records: number;
  outputs: number;
  drops: number;
}

/** What the partitions of a worker have to write at the next commit. So a transaction is only open while it is written. */
export class Outbox {
  counts: Counts = { records: 0, outputs: 0, drops: 0 };
  readonly #job: Job;
  #records: OutRecord[] = [];
  #bytes = 0;

  constructor(job: Job) {
    this.#job = job;
  }

  get isFull(): boolean {
    return this.#bytes > MOST_BYTES;
  }

  addOutput(output: unknown, key: OutRecord['key'], partition: number): void {
    const { settings, layout } = this.#job;
    const value = toJson(settings.perPartition ? withPartition(output, partition) : output) ?? 'null';
    this.counts.outputs++;
    // Without a key, the outputs of a partition still stay in order.
    this.#add({ topic: settings.to, partition: key === null ? partition % layout.to : undefined, key, value });
  }

  /** For a record that is dropped as it arrives. */
  addDroppedRecord(record: InRecord, reason: DropReason, cause: Error | undefined): void {
    const { drops } = this.#job.settings;
    this.counts.drops++;
    if (!drops) return;
    // With the record's own timestamp, the topic's retention could delete it at once.
    this.#add({
      topic: drops,
      key: record.key ?? null,
      value: record.value,
      headers: dropHeaders(reason, cause, record),
    });
  }

  /** For an event that was held, or a window, whose record is no longer there. */
  addDroppedValue(value: unknown, key: OutRecord['key'], reason: DropReason, cause: Error | undefined): void {
    const { drops } = this.#job.settings;
    this.counts.drops++;
    if (drops) this.#add({ topic: drops, key, value: toJson(value) ?? 'null', headers: dropHeaders(reason, cause) });
  }

  /** Empties it. */
  take(): { readonly records: OutRecord[]; readonly counts: Counts } {
    const taken = { records: this.#records, counts: this.counts };
    this.#records = [];
    this.#bytes = 0;
    this.counts = { records: 0, outputs: 0, drops: 0 };
    return taken;
  }

  #add(record: OutRecord): void {
    this.#records.push(record);
    this.#bytes += (record.value?.length ?? 0) + BYTES_PER_RECORD;
  }
}

function withPartition(output: unknown, partition: number): unknown {
  return isEvent(output)
    ? { ...output, stamp: { ...output.stamp, meta: { ...output.stamp.meta, partition } } }
    : output;
}

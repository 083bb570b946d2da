import { ReplaySubject, type Observable } from 'rxjs';
import type { Counts } from './outbox.js';
import type { Partition } from './partition.js';

/** What a worker has committed since it started, and how its partitions stand. */
export interface KafkaStats {
  readonly records: number;
  readonly outputs: number;
  readonly drops: number;
  readonly partitions: readonly {
    readonly partition: number;
    /** How many offsets lie between its position and its end. */
    readonly lag: number;
    /** That of the first stage with one; `undefined` before the first event, and where each key has its own. */
    readonly watermark: number | undefined;
  }[];
}

/** Adds up a worker's commits. */
export class Tally {
  readonly #subject = new ReplaySubject<KafkaStats>(1);
  readonly stats$: Observable<KafkaStats> = this.#subject.asObservable();
  /** How many commits there have been while it had partitions, which shows that it was at work. */
  commits = 0;
  readonly #total: Counts = { records: 0, outputs: 0, drops: 0 };

  noteCommit(counts: Counts, partitions: readonly Partition[]): void {
    if (partitions.length) this.commits++;
    this.#total.records += counts.records;
    this.#total.outputs += counts.outputs;
    this.#total.drops += counts.drops;
    this.#subject.next({
      ...this.#total,
      partitions: partitions.map(({ number, end, position, watermark }) => ({
        partition: number,
        lag: Math.max(end - position, 0),
        watermark,
      })),
    });
  }

  end(): void {
    this.#subject.complete();
  }
}

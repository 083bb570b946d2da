import { Observable, Subscription } from 'rxjs';
import { InputError } from '../errors/errors.js';
import type { AnyEvent } from '../events/event.js';
import type { DropReason } from '../options/common.js';
import type { CorePolicy, Supervisor } from '../policies/core-policy.js';
import { checkMeanings } from '../resume/meaning.js';
import type { InRecord } from './client.js';
import { locate, UnusableRecord } from './faults.js';
import { needsKeyCheck, type Job } from './job.js';
import { StageKeys } from './keys.js';
import { stateTopicOf } from './options.js';
import type { Outbox } from './outbox.js';
import { PartitionDriver } from './partition-driver.js';
import type { OutRecord } from './records.js';
import type { PartitionState, StateLog } from './state-log.js';

/** At the system's `time`, the partition had no record from `end` on. */
interface Sighting {
  readonly time: number;
  readonly end: number;
}

/** When a record came, by its timestamp. One from the future tells nothing of that. */
function arrivalOf({ timestamp = -1 }: InRecord, now: number): number | undefined {
  return timestamp >= 0 && timestamp <= now ? timestamp : undefined;
}

/**
 * One partition of the input, and the policy that runs on it. It knows no client: it is handed records, and fills an
 * outbox. Its clock follows the records' timestamps, and the system's only as far as the partition is known to have ended.
 */
export class Partition implements Supervisor {
  readonly number: number;
  readonly dropsInvalid: boolean;
  /** The offset of the next record. */
  position: number;
  /** Where the partition was last seen to end. */
  end: number;
  private readonly job: Job;
  private readonly outbox: Outbox;
  private readonly log: StateLog;
  private readonly checksKeys: boolean;
  private subscription = Subscription.EMPTY;
  /** A new partition has none until its time is known. */
  private driver: PartitionDriver | undefined;
  private stageKeys: StageKeys | undefined;
  /** Not reached yet. */
  private sighting: Sighting | undefined;
  /** That of the step under way, with its event. */
  private record: InRecord | undefined;
  private event: AnyEvent | undefined;
  private failure: { readonly error: unknown } | undefined;
  private committed: { readonly position: number; readonly steps: number };

  constructor(job: Job, outbox: Outbox, log: StateLog, number: number, position: number) {
    this.number = number;
    this.dropsInvalid = job.settings.drops !== undefined;
    this.position = this.end = position;
    this.job = job;
    this.outbox = outbox;
    this.log = log;
    this.checksKeys = needsKeyCheck(job.settings, job.layout.from);
    this.committed = { position, steps: 0 };
  }

  /** That of its first stage with one. */
  get watermark(): number | undefined {
    const value = this.driver?.policies().find(({ eventTime }) => eventTime)?.eventTime!.watermark.value;
    return Number.isFinite(value) ? value : undefined;
  }

  resume(saved: PartitionState): void {
    const driver = this.#createDriver(saved.time.now);
    checkMeanings(saved.meanings, driver.meanings());
    driver.start(saved);
  }

  /** `now` is the system's time. If this throws anything but an `UnusableRecord`, the state is spoilt. */
  take(record: InRecord, now: number): void {
    this.reach(record.offset);
    const time = arrivalOf(record, now);
    const driver = this.driver ?? this.#start(time ?? now);
    if (time !== undefined) driver.passTimeUntil(time);
    const event = this.#read(record);
    this.record = record;
    this.event = event;
    if (event) driver.push(event);
    this.checkHealth();
    this.record = this.event = undefined;
    this.position = record.offset + 1;
    this.outbox.counts.records++;
  }

  /** All records before `offset` have been taken. Transactions leave gaps, so the last may be further back. */
  reach(offset: number): void {
    if (offset > this.position) this.position = offset;
    const sighting = this.sighting;
    if (!sighting || sighting.end > this.position) return;
    this.sighting = undefined;
    (this.driver ?? this.#start(sighting.time)).jumpTo(sighting.time);
  }

  /** The broker, asked at the system's `time`, has said where the partition ends. */
  sawEnd(end: number, time: number): void {
    this.end = end;
    this.sighting ??= { time, end };
    this.reach(this.position);
  }

  /** Throws if the policy has failed. */
  checkHealth(): void {
    if (!this.driver?.hasEnded && !this.failure) return;
    this.driver!.runOut();
    throw this.#located(this.failure?.error, this.record?.offset ?? this.position);
  }

  /** The state records of its next commit; `undefined` if it has nothing to commit. */
  takeChanges(): OutRecord[] | undefined {
    const { position, number } = this;
    const driver = this.driver;
    if (!driver || (position === this.committed.position && driver.steps === this.committed.steps)) return undefined;
    this.checkHealth();
    const { settings, layout } = this.job;
    const input = { topic: settings.from, partitions: layout.from };
    const topic = stateTopicOf(settings);
    this.committed = { position, steps: driver.steps };
    try {
      const records = this.log.write({ meanings: driver.meanings(), ...driver.saveChanges(), position, input });
      return records.map(([key, value]) => ({ topic, partition: number, key, value }));
    } catch (error) {
      throw locate(error, `partition ${number} of ${settings.from}`);
    }
  }

  close(): void {
    this.subscription.unsubscribe();
  }

  stagesChanged(): void {
    this.stageKeys = undefined;
  }

  inspect(policy: CorePolicy, input: unknown): void {
    if (this.checksKeys && input !== this.event) this.#keys().checkInput(policy, input);
  }

  dropped(value: unknown, reason: DropReason, cause: Error | undefined): void {
    if (this.record && value === this.event) this.outbox.addDroppedRecord(this.record, reason, cause);
    else this.outbox.addDroppedValue(value, this.#keyOf(value), reason, cause);
  }

  /** `undefined` if the record has gone to the drops. */
  #read(record: InRecord): AnyEvent | undefined {
    try {
      const event = this.job.readEvent(record);
      if (this.checksKeys) this.#keys().checkRecord(event, record.key?.toString() ?? null);
      return event;
    } catch (error) {
      const isSetAside = error instanceof InputError && this.dropsInvalid;
      if (!isSetAside) throw new UnusableRecord(this.#located(error, record.offset));
      this.outbox.addDroppedRecord(record, 'error', error);
      return undefined;
    }
  }

  #keys(): StageKeys {
    if (this.stageKeys) return this.stageKeys;
    const keys = new StageKeys(this.driver!.policies());
    if (this.checksKeys) keys.checkStages(this.job.layout.from);
    return (this.stageKeys = keys);
  }

  #keyOf(output: unknown): OutRecord['key'] {
    return this.#keys().ofOutput(output, this.record?.key ?? null);
  }

  #start(time: number): PartitionDriver {
    const driver = this.#createDriver(time);
    driver.start(undefined);
    return driver;
  }

  #createDriver(time: number): PartitionDriver {
    const fail = (error: unknown): void => void (this.failure ??= { error });
    const outputs = new Observable((subscriber) => {
      this.driver = new PartitionDriver({ ...this.job.plan, supervisor: this }, time, subscriber);
    });
    this.subscription = outputs.subscribe({
      next: (output) => {
        try {
          this.outbox.addOutput(output, this.#keyOf(output), this.number);
        } catch (error) {
          fail(error);
        }
      },
      error: fail,
    });
    if (!this.driver) throw this.failure!.error;
    return this.driver;
  }

  #located(error: unknown, offset: number): Error {
    const { from, drops } = this.job.settings;
    const cure = error instanceof InputError && !drops ? ' To set such records aside, name a topic for drops.' : '';
    return locate(error, `partition ${this.number}, offset ${offset} of ${from}`, cure);
  }
}

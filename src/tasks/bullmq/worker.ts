// As a whole, since importing a name that an old version lacks would fail before `checkPeers` could run.
import * as bullmq from 'bullmq';
import type { Redis } from 'ioredis';
import { defer, exhaustMap, firstValueFrom, noop, timeout, timer, type Subject, type Subscription } from 'rxjs';
import { show } from '../../errors/show.js';
import type { ProcessSettings } from '../calls.js';
import { afterFailure, messageOf, reportFailure } from '../failures.js';
import type { FailedTask, Task } from '../task-queue.js';
import { connect, isReady } from './connection.js';
import { InFlight } from './in-flight.js';
import { JobFeed } from './job-feed.js';
import type { BullMqSettings } from './options.js';
import { decodePayload } from './payload.js';
import { FORMAT_VERSION, Records, type Claim, type Reminder } from './records.js';
import type { Reminders } from './reminders.js';

/** How soon a job looks again whether its id is free. Mostly the task before it wakes it sooner. */
const BLOCKED_WAIT = 1000;

/** What a worker shares with its queue. */
export interface WorkerHost<T> {
  readonly settings: BullMqSettings;
  readonly reminders: Reminders;
  readonly failed: Subject<FailedTask<T>>;
  report(error: unknown): void;
}

/** Runs tasks as BullMQ hands out their jobs. A job ends only once its task has left the record. */
export class TaskWorker<T> {
  readonly #host: WorkerHost<T>;
  readonly #processing: ProcessSettings<T>;
  readonly #client: Redis;
  readonly #records: Records;
  readonly #feed: JobFeed;
  readonly #sweeps: Subscription;
  readonly #jobs = new InFlight();
  readonly #handlers = new InFlight();
  /** The tokens of the tasks that are being attempted here, until the outcome has been recorded and reported. */
  readonly #running = new Set<string>();
  #mayClaim = true;
  #mayStart = true;
  #hasClosed = false;

  constructor(host: WorkerHost<T>, processing: ProcessSettings<T>) {
    const { settings, reminders, report } = host;
    const checkInterval = Math.ceil(settings.lockDuration / 3);
    this.#host = host;
    this.#processing = processing;
    // Unlike a call, a worker waits for Redis for as long as it takes.
    this.#client = connect(settings, {
      enableOfflineQueue: true,
      autoResendUnfulfilledCommands: true,
      maxRetriesPerRequest: null,
    }).on('error', noop);
    this.#records = new Records(this.#client, settings.name);
    const options = {
      concurrency: Math.min(processing.concurrency, Number.MAX_SAFE_INTEGER),
      lockDuration: settings.lockDuration,
      stalledInterval: checkInterval,
      // By default BullMQ gives a job up when a second worker dies on it.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: 500,
    };
    const serve = (job: bullmq.Job<Reminder>, lock?: string): Promise<void> => this.#jobs.add(this.#serve(job, lock));
    this.#feed = new JobFeed(settings.name, this.#client, options, serve, report);
    this.#sweeps = timer(0, checkInterval)
      .pipe(exhaustMap(() => reminders.addOwed().catch(report)))
      .subscribe();
  }

  /** Whether a handler is running, or its failure has yet to reach `failed$`. */
  get isWorking(): boolean {
    return this.#running.size > 0 && !this.#hasClosed;
  }

  /** Waits for handlers without limit, and for Redis only while it answers. */
  async close(): Promise<void> {
    this.#mayClaim = false;
    this.#sweeps.unsubscribe();
    await this.#feed.pause();
    await this.#catchUp();
    this.#mayStart = false;
    await this.#handlers.settled();
    await this.#catchUp(this.#jobs);
    this.#hasClosed = true;
    this.#feed.close();
  }

  /** Waits until Redis has answered all that was sent: replies come in order, so a ping's comes last. */
  async #catchUp(work?: InFlight): Promise<void> {
    if (!isReady(this.#client)) return;
    const caughtUp = defer(async () => {
      await work?.settled();
      await this.#client.ping();
    });
    await firstValueFrom(caughtUp.pipe(timeout(this.#host.settings.timeout))).catch(noop);
  }

  async #serve(job: bullmq.Job<Reminder>, lock?: string): Promise<void> {
    const comeBackAt = await this.#step(job.data).catch((error: unknown) => {
      this.#host.report(error);
      return Date.now() + this.#host.settings.lockDuration;
    });
    if (comeBackAt === undefined) return;
    // If this fails, the job's lock runs out and BullMQ hands it out again. Any other error would end the job.
    await job.moveToDelayed(comeBackAt, lock).catch(this.#host.report);
    throw new bullmq.DelayedError();
  }

  /** Takes a task as far as it can go now. Gives the time to come back at, unless the task is over. */
  async #step(reminder: Reminder): Promise<number | undefined> {
    if (!this.#mayClaim) return Date.now();
    if (reminder.v !== FORMAT_VERSION) {
      throw new Error(`a task in format version ${show(reminder.v)} is left for a newer rxjs-windowing`);
    }
    // After a long outage BullMQ takes this worker for dead, and may hand it the very job that it is still on.
    if (this.#running.has(reminder.token)) return Date.now() + BLOCKED_WAIT;
    const claim = await this.#records.claim(reminder);
    if (claim.status === 'gone') return undefined;
    if (claim.status === 'blocked') return Math.max(claim.retryAt, Date.now()) + BLOCKED_WAIT;
    if (!this.#mayStart || claim.retryAt > Date.now()) return Math.max(claim.retryAt, Date.now());

    this.#running.add(reminder.token);
    return this.#attempt(reminder, claim).finally(() => this.#running.delete(reminder.token));
  }

  /** Calls the handler, and records the outcome. Gives the time of the retry, if there is to be one. */
  async #attempt(reminder: Reminder, claim: Extract<Claim, { status: 'claimed' }>): Promise<number | undefined> {
    // Read afresh each time, since a handler may change what it is given.
    const task = (): Task<T> => ({ id: reminder.id, payload: decodePayload(claim.payload) as T });
    const thrown = await this.#handlers.add(this.#call(task()));
    const next = thrown && afterFailure(this.#processing, { ...task(), ...thrown, attempts: claim.failures + 1 });
    if (typeof next !== 'number') return void (await this.#finish(reminder, next));

    const retryAt = Math.ceil(Date.now() + next);
    await this.#records.retry(reminder, claim.failures + 1, retryAt);
    return retryAt;
  }

  async #call(task: Task<T>): Promise<{ error: unknown } | undefined> {
    const { handler } = this.#processing;
    try {
      return void (await handler(task));
    } catch (error) {
      return { error };
    }
  }

  async #finish(reminder: Reminder, failure?: FailedTask<T>): Promise<void> {
    const stored = failure && { ...failure, error: messageOf(failure.error), failedAt: Date.now() };
    const waiting = await this.#records.finish(reminder, stored);
    if (failure) reportFailure(this.#host.failed, failure);
    if (waiting && waiting.dueAt <= Date.now()) await this.#host.reminders.hasten(waiting.token).catch(noop);
  }
}

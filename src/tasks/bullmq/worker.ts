// As a whole, since importing a name that an old version lacks would fail before `checkPeers` could run.
import * as bullmq from 'bullmq';
import type { Redis } from 'ioredis';
import { defer, firstValueFrom, noop, timeout, type Subject } from 'rxjs';
import { show } from '../../errors/show.js';
import type { ProcessSettings } from '../calls.js';
import { afterFailure, messageOf, reportFailure } from '../failures.js';
import type { FailedTask, Task } from '../task-queue.js';
import { connect, isReady } from './connection.js';
import { InFlight } from './in-flight.js';
import { JobFeed } from './job-feed.js';
import type { Jobs } from './jobs.js';
import type { Keys } from './keys.js';
import type { BullMqSettings } from './options.js';
import { decodePayload } from './payload.js';
import { Records, type Claim, type Reminder } from './records.js';
import { isNotPrimary } from './refusals.js';
import { FAILURES_KEPT, FORMAT_VERSION } from './scripts.js';
import type { Sweeper } from './sweeper.js';

/** How soon a job looks again whether its id is free. Mostly the task before it wakes it sooner. */
const BLOCKED_WAIT = 1000;

/** What ioredis's `reconnectOnError` gives to have the command sent again on a new connection. */
const RECONNECT_AND_RESEND = 2;

/** What is to become of a job. */
type Outcome =
  | { readonly kind: 'complete' }
  | { readonly kind: 'fail'; readonly error: unknown }
  | { readonly kind: 'comeBack'; readonly at: number };

const COMPLETE: Outcome = { kind: 'complete' };
const comeBackAt = (at: number): Outcome => ({ kind: 'comeBack', at });

/** What a worker shares with its queue. */
export interface WorkerHost<T> {
  readonly settings: BullMqSettings;
  readonly keys: Keys;
  readonly jobs: Jobs;
  readonly sweeper: Sweeper;
  readonly failed: Subject<FailedTask<T>>;
  report(error: unknown): void;
}

/**
 * Runs tasks as BullMQ hands out their jobs. A task's FINISH is sent before the end of its job, and on the same
 * connection, so Redis takes them in that order.
 */
export class TaskWorker<T> {
  readonly #host: WorkerHost<T>;
  readonly #processing: ProcessSettings<T>;
  readonly #client: Redis;
  readonly #records: Records;
  readonly #feed: JobFeed;
  readonly #work = new InFlight();
  readonly #handlers = new InFlight();
  /** The tokens of the tasks that are being attempted here, until a success has been sent, or a failure recorded and reported. */
  readonly #running = new Set<string>();
  #mayClaim = true;
  #mayStart = true;
  #hasClosed = false;

  constructor(host: WorkerHost<T>, processing: ProcessSettings<T>) {
    const { settings, keys, sweeper, report } = host;
    const checkInterval = Math.ceil(settings.lockDuration / 3);
    this.#host = host;
    this.#processing = processing;
    // Unlike a call, a worker waits for Redis for as long as it takes.
    this.#client = connect(settings, {
      enableOfflineQueue: true,
      autoResendUnfulfilledCommands: true,
      maxRetriesPerRequest: null,
      reconnectOnError: (error) => isNotPrimary(error) && RECONNECT_AND_RESEND,
    }).on('error', noop);
    this.#records = new Records(this.#client, keys);
    const options = {
      prefix: keys.bullMqPrefix,
      removeOnFail: { count: FAILURES_KEPT },
      concurrency: Math.min(processing.concurrency, Number.MAX_SAFE_INTEGER),
      lockDuration: settings.lockDuration,
      stalledInterval: checkInterval,
      // By default BullMQ gives a job up when a second worker dies on it.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: 500,
    };
    const serve = (job: bullmq.Job<Reminder>, lock?: string): Promise<void> => this.#work.add(this.#serve(job, lock));
    this.#feed = new JobFeed(settings.name, this.#client, options, serve, report);
    sweeper.start(checkInterval);
  }

  /** Whether a handler is running, or its failure has yet to reach `failed$`. */
  get isWorking(): boolean {
    return this.#running.size > 0 && !this.#hasClosed;
  }

  /** Waits for handlers without limit, and for Redis only while it answers. */
  async close(): Promise<void> {
    this.#mayClaim = false;
    this.#host.sweeper.stop();
    await this.#feed.pause();
    await this.#catchUp();
    this.#mayStart = false;
    await this.#handlers.settled();
    await this.#catchUp(this.#work);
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
    const { report, settings } = this.#host;
    const outcome = await this.#step(job.data).catch((error: unknown) => {
      report(error);
      return comeBackAt(Date.now() + settings.lockDuration);
    });
    if (outcome.kind === 'complete') return;
    if (outcome.kind === 'comeBack') {
      // If this fails, the job's lock runs out and BullMQ hands it out again.
      await job.moveToDelayed(outcome.at, lock).catch(report);
    } else {
      try {
        await job.moveToFailed(asReason(outcome.error), lock ?? '', false);
      } catch (error) {
        // The task is over, so its job must end. BullMQ 5 can complete one while Redis is out of memory, but not fail it.
        return report(error);
      }
    }
    // Tells BullMQ that the job has been moved.
    throw new bullmq.DelayedError();
  }

  /** Takes a task as far as it can go now. */
  async #step(reminder: Reminder): Promise<Outcome> {
    if (!this.#mayClaim) return comeBackAt(Date.now());
    if (reminder.v !== FORMAT_VERSION) {
      throw new Error(`a task in format version ${show(reminder.v)} is left for a newer rxjs-windowing`);
    }
    // After a long outage BullMQ takes this worker for dead, and may hand it the very job that it is still on.
    if (this.#running.has(reminder.token)) return comeBackAt(Date.now() + BLOCKED_WAIT);
    const claim = await this.#records.claim(reminder);
    if (claim.status === 'gone') return COMPLETE;
    const earliest = Math.max(claim.retryAt, Date.now());
    if (claim.status === 'blocked') {
      // The task in its way would never end if it had lost its job.
      void this.#host.sweeper.check(reminder.id);
      return comeBackAt(earliest + BLOCKED_WAIT);
    }
    if (!this.#mayStart || claim.retryAt > Date.now()) return comeBackAt(earliest);

    this.#running.add(reminder.token);
    return this.#attempt(reminder, claim).finally(() => this.#running.delete(reminder.token));
  }

  /** Calls the handler, and records how that went. */
  async #attempt(reminder: Reminder, claim: Extract<Claim, { status: 'claimed' }>): Promise<Outcome> {
    // Read afresh each time, since a handler may change what it is given.
    const task = (): Task<T> => ({ id: reminder.id, payload: decodePayload(claim.payload) as T });
    const thrown = await this.#handlers.add(this.#call(task()));
    if (!thrown) {
      // Not awaited, so that BullMQ's end of the job follows in the same round trip. If Redis takes only the latter, the
      // sweeper gives the task a new job.
      void this.#work.add(this.#finish(reminder).catch(this.#host.report));
      return COMPLETE;
    }

    const attempts = claim.failures + 1;
    const next = afterFailure(this.#processing, { ...task(), ...thrown, attempts });
    if (typeof next !== 'number') {
      await this.#finish(reminder, next);
      return { kind: 'fail', error: next.error };
    }
    const retryAt = Math.ceil(Date.now() + next);
    await this.#records.retry(reminder, attempts, retryAt);
    return comeBackAt(retryAt);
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
    if (waiting && waiting.dueAt <= Date.now()) await this.#host.jobs.hasten(waiting.token).catch(noop);
  }
}

/** What BullMQ stores of a failure: a message and a stack. A handler may have thrown anything. */
function asReason(thrown: unknown): Error {
  const reason = new Error(messageOf(thrown));
  const { stack } = Object(thrown) as { stack?: unknown };
  reason.stack = typeof stack === 'string' ? stack : reason.message;
  return reason;
}

import { setTimeout as sleep } from 'node:timers/promises';
import { Worker, type Job, type WorkerOptions } from 'bullmq';
import type { Redis } from 'ioredis';
import { noop } from 'rxjs';
import { onDuplicate } from './connection.js';
import type { Reminder } from './records.js';
import { isRefusal } from './refusals.js';

type Serve = (job: Job<Reminder>, lock?: string) => Promise<void>;

/**
 * A worker that serves every job it has fetched, even once it is paused. Many releases of BullMQ 5 drop such jobs,
 * which then stay locked for `lockDuration`.
 */
class PausableWorker extends Worker<Reminder> {
  readonly #serve: Serve;
  /** The jobs that have been fetched, and that nothing serves yet. */
  readonly #fetched = new Set<Job<Reminder>>();

  constructor(name: string, serve: Serve, options: WorkerOptions) {
    super(name, serve, options);
    this.#serve = serve;
    this.on('paused', () => this.#serveFetched());
  }

  override async processJob(...args: Parameters<Worker<Reminder>['processJob']>): Promise<void | Job<Reminder>> {
    if (this.isPaused()) return this.#serveFetched();
    this.#fetched.delete(args[0]);
    return super.processJob(...args);
  }

  protected override async nextJobFromJobData(
    ...args: Parameters<Worker<Reminder>['nextJobFromJobData']>
  ): Promise<Job<Reminder>> {
    const job = await super.nextJobFromJobData(...args);
    if (job) this.#fetched.add(job);
    if (this.isPaused()) this.#serveFetched();
    return job;
  }

  /** BullMQ 6 asks again at once when Redis refuses, which would flood both Redis and `onError`. */
  protected override async moveToActive(...args: Parameters<Worker<Reminder>['moveToActive']>): Promise<Job<Reminder>> {
    try {
      return await super.moveToActive(...args);
    } catch (error) {
      if (isRefusal(error)) await sleep(this.opts.runRetryDelay, undefined, { ref: false });
      throw error;
    }
  }

  #serveFetched(): void {
    // The rejection is only the signal to BullMQ that the job has been put back.
    for (const job of this.#fetched) this.#serve(job, job.token).catch(noop);
    this.#fetched.clear();
  }
}

/** A BullMQ worker that can be closed whatever state Redis is in, on BullMQ 5 and 6 alike. */
export class JobFeed {
  readonly #worker: Worker<Reminder>;
  readonly #clients: Redis[];
  #hasStarted = false;
  #hasClosed = false;

  /** Takes `client` over. After `pause()`, `serve` must put each job back. */
  constructor(
    name: string,
    client: Redis,
    options: Omit<WorkerOptions, 'connection'>,
    serve: Serve,
    report: (error: unknown) => void,
  ) {
    // What fails once the connections have been cut is no fault.
    const reportWhileOpen = (error: unknown): void => {
      if (!this.#hasClosed) report(error);
    };
    this.#clients = [client];
    onDuplicate(client, (copy) => this.#clients.push(copy));
    this.#worker = new PausableWorker(name, serve, { ...options, connection: client, autorun: false });
    this.#worker.on('error', reportWhileOpen);
    this.#start().catch(reportWhileOpen);
  }

  /** Asks for no more jobs. Those that have been asked for are still served. */
  pause(): Promise<void> {
    return this.#worker.pause(true);
  }

  /** Cuts the connections, and waits for nothing: BullMQ's own waiting never ends while Redis is down. */
  close(): void {
    this.#hasClosed = true;
    // One that never started has no timers, and BullMQ 5 hangs or throws if it is closed while it connects.
    if (this.#hasStarted) this.#worker.close(true).catch(noop);
    for (const client of this.#clients) client.disconnect();
  }

  async #start(): Promise<void> {
    await this.#worker.waitUntilReady();
    if (this.#worker.isPaused() || this.#hasClosed) return;
    this.#hasStarted = true;
    await this.#worker.run();
  }
}

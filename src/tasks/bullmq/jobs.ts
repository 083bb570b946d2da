import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { noop } from 'rxjs';
import { isReady } from './connection.js';
import type { Keys } from './keys.js';
import type { Link } from './link.js';
import type { Reminder } from './records.js';

/** The jobs of a BullMQ queue, over the link, on BullMQ 5 and 6 alike. */
export class Jobs {
  readonly #name: string;
  readonly #prefix: string;
  readonly #link: Link;
  #queue: Promise<Queue<Reminder>> | undefined;

  constructor(name: string, keys: Keys, link: Link) {
    this.#name = name;
    this.#prefix = keys.bullMqPrefix;
    this.#link = link;
    tolerateUnwatchedWrites(link.client);
  }

  /** Does nothing if the job exists. */
  async add(reminder: Reminder): Promise<void> {
    // Never 0, with which a job would overtake the overdue ones that BullMQ has yet to move.
    const delay = Math.max(reminder.dueAt - Date.now(), 1);
    const options = { jobId: reminder.token, delay, timestamp: reminder.dueAt - delay, removeOnComplete: true };
    await this.#ask((queue) => queue.add('task', reminder, options));
  }

  /** Only saves room: BullMQ leaves a job that a worker holds, and that worker finds the task gone. */
  async remove(token: string): Promise<void> {
    await this.#ask((queue) => queue.remove(token));
  }

  /** Brings a job forward to now. It rejects unless the job is delayed. */
  async hasten(token: string): Promise<void> {
    await this.#ask((queue) => queue.getJob(token).then((job) => job?.promote()));
  }

  async close(): Promise<void> {
    await this.#queue?.then((queue) => queue.close(), noop);
  }

  /** A Queue that loses Redis while it starts never recovers. So it starts at first use, and anew if that fails. */
  #ask<R>(request: (queue: Queue<Reminder>) => Promise<R>): Promise<R> {
    this.#queue ??= this.#start().catch((error: unknown) => {
      this.#queue = undefined;
      throw error;
    });
    return this.#link.answer(this.#queue.then(request));
  }

  async #start(): Promise<Queue<Reminder>> {
    const { client } = this.#link;
    if (!isReady(client)) throw new Error("Redis can't be reached");
    // Only later releases of BullMQ heed these. The others ask for Redis's version, and write the queue's settings.
    const offline = { skipWaitingForReady: true, skipVersionCheck: true, skipMetasUpdate: true };
    // Its errors are those of the client, which are reported already, and that of a failed start, which is thrown.
    const queue = new Queue<Reminder>(this.#name, { connection: client, prefix: this.#prefix, ...offline }).on(
      'error',
      noop,
    );
    try {
      await queue.waitUntilReady();
      return queue;
    } catch (error) {
      await queue.close().catch(noop);
      throw error;
    }
  }
}

/**
 * Early releases of BullMQ 5 write a Queue's settings and ignore the reply, so a Redis that is full or lost would end
 * the process with an unhandled rejection. The settings are only defaults. A caller that does wait still gets the error.
 */
function tolerateUnwatchedWrites(client: Redis): void {
  for (const command of ['hset', 'hmset'] as const) {
    const send = client[command].bind(client) as (...args: unknown[]) => Promise<never>;
    client[command] = (...args: unknown[]): Promise<never> => {
      const reply = send(...args);
      reply.catch(noop);
      return reply;
    };
  }
}

import type { Redis } from 'ioredis';
import { filter, firstValueFrom, fromEvent, merge, timeout } from 'rxjs';
import { messageOf } from '../failures.js';
import { connect, isReady, refusedStep } from './connection.js';
import type { BullMqSettings } from './options.js';

const READ_TIME = 20;

/** The connection that calls go over. Each gets an answer or an error in bounded time, and none is sent twice. */
export class Link {
  readonly client: Redis;
  readonly #timeout: number;
  #lastError: unknown;
  #heardAt = 0;
  #probe: Promise<void> | undefined;

  constructor(settings: BullMqSettings) {
    this.#timeout = settings.timeout;
    // A command that was held back or sent again would take effect long after its call had rejected.
    this.client = connect(settings, {
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
    });
    this.client.on('error', (error) => (this.#lastError = error));
    this.client.on('ready', () => {
      if (isReady(this.client)) this.#lastError = undefined;
    });
  }

  /** Sends a change once Redis is seen to answer. Changes are sent in the order of the calls. */
  async change<R>(label: string, send: () => Promise<R>): Promise<R> {
    try {
      await (this.#probe ??= this.#reach().finally(() => (this.#probe = undefined)));
    } catch (cause) {
      const step = refusedStep(cause);
      const what = step ? `refused ${step}` : "can't be reached";
      throw new Error(`${label}: Redis ${what} (${messageOf(cause)}). Nothing was changed.`, { cause });
    }
    try {
      return await this.answer(send());
    } catch (cause) {
      const message =
        (cause as Error).name === 'ReplyError'
          ? `Redis refused the change (${messageOf(cause)}).`
          : 'Redis was lost before it answered. The change may or may not have been made.';
      throw new Error(`${label}: ${message}`, { cause });
    }
  }

  /** Waits for a reply. The timeout is on silence, so a long line of calls that is moving doesn't fail. */
  answer<R>(reply: Promise<R>): Promise<R> {
    return new Promise<R>((resolve, reject) => {
      let timer: NodeJS.Timeout;
      // Timers fire before sockets are read. If it was this process that stood still, the reply may be there already.
      const wait = (ms: number): void => void (timer = setTimeout(() => (timer = setTimeout(check, READ_TIME)), ms));
      const check = (): void => {
        const left = this.#heardAt + this.#timeout - performance.now();
        if (left > 0) return wait(left);
        reject(this.#silence());
        // The other end may be gone without a word, as after a failover.
        if (this.client.status === 'ready') this.client.disconnect(true);
      };
      wait(this.#timeout);
      void reply
        .then((value) => {
          this.#heardAt = performance.now();
          resolve(value);
        }, reject)
        .finally(() => clearTimeout(timer));
    });
  }

  /** A Redis that hangs would take a change in and make it on waking, so it must answer a ping first. */
  async #reach(): Promise<void> {
    if (isReady(this.client)) {
      try {
        return void (await this.answer(this.client.ping()));
      } catch (error) {
        // Where the connection broke under the ping, the next one may do.
        if (isReady(this.client)) throw error;
      }
    }
    if (refusedStep(this.#lastError)) throw this.#lastError;
    const refusals = fromEvent(this.client, 'error').pipe(filter((error) => !!refusedStep(error)));
    const outcome = merge(fromEvent(this.client, 'ready'), refusals).pipe(timeout(this.#timeout));
    const fault = await firstValueFrom(outcome).catch(() => this.#lastError ?? this.#silence());
    if (fault) throw fault;
  }

  #silence(): Error {
    return new Error(`no answer in ${this.#timeout} ms`);
  }
}

import type { Redis } from 'ioredis';
import { filter, firstValueFrom, fromEvent, merge, ReplaySubject, timeout } from 'rxjs';
import { messageOf } from '../failures.js';
import { connect, isReady } from './connection.js';
import type { BullMqSettings } from './options.js';
import { adviceOn, isNotPrimary, isRefusal, refusedStep } from './refusals.js';
import { SilenceTimer } from './silence-timer.js';

const CHANGES_PER_WRITE = 10;

interface Change {
  readonly label: string;
  send(): Promise<unknown>;
  resolve(reply: unknown): void;
  reject(error: Error): void;
  /** When a server that is not the primary first turned it away. */
  turnedAwayAt?: number;
}

/** A change that was sent, and has failed. */
interface Setback {
  readonly change: Change;
  readonly cause: unknown;
}

/** The connection that calls go over. Each gets an answer or an error in bounded time, and none is made twice. */
export class Link {
  readonly client: Redis;
  readonly #timeout: number;
  readonly #silence: SilenceTimer;
  readonly #closed = new ReplaySubject<Error>(1);
  /** The changes that have yet to be sent, oldest first. */
  #line: Change[] = [];
  #isSending = false;
  #lastError: unknown;

  constructor(settings: BullMqSettings, onEviction: (policy: string) => void) {
    this.#timeout = settings.timeout;
    // The other end may be gone without a word, as after a failover.
    this.#silence = new SilenceTimer(settings.timeout, () => this.#reconnect());
    // A command that was held back or sent again would take effect long after its call had rejected.
    const neverLate = {
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      reconnectOnError: null,
    };
    this.client = connect(settings, neverLate, onEviction);
    this.client.on('error', (error) => (this.#lastError = error));
    this.client.on('ready', () => {
      if (isReady(this.client)) this.#lastError = undefined;
    });
  }

  /**
   * Sends a change once Redis is seen to answer. Changes take effect in the order of the calls.
   * `send` is called again if a replica turns the change away.
   */
  change<R>(label: string, send: () => Promise<R>): Promise<R> {
    return new Promise<R>((resolve, reject) => {
      this.#line.push({ label, send, resolve, reject });
      if (!this.#isSending) void this.#sendLine();
    });
  }

  /** Waits for a reply, for as long as Redis isn't silent. */
  answer<R>(reply: Promise<R>): Promise<R> {
    return this.#silence.watch(reply);
  }

  close(): void {
    this.#closed.next(new Error('the queue is closed'));
    this.client.disconnect();
  }

  /** One batch at a time, so that none overtakes a change that has to be sent again. */
  async #sendLine(): Promise<void> {
    this.#isSending = true;
    let hasJustAnswered = false;
    while (this.#line.length) {
      try {
        if (!hasJustAnswered || !isReady(this.client)) await this.#reach();
        hasJustAnswered = await this.#sendBatch(this.#line.splice(0));
      } catch (cause) {
        for (const { label, reject } of this.#line.splice(0)) reject(neverSent(label, cause));
      }
    }
    this.#isSending = false;
  }

  /** Gives true if all of the changes were made. */
  async #sendBatch(batch: Change[]): Promise<boolean> {
    const outcomes = await this.#sendInParts(batch);
    const turnedAway: Setback[] = [];
    for (const [i, outcome] of outcomes.entries()) {
      const change = batch[i]!;
      if (outcome.status === 'rejected' && isNotPrimary(outcome.reason)) {
        turnedAway.push({ change, cause: outcome.reason });
        continue;
      }
      // This one may have been made, so it is too late for those before it.
      turnedAway.splice(0).forEach(giveUp);
      if (outcome.status === 'fulfilled') change.resolve(outcome.value);
      else giveUp({ change, cause: outcome.reason });
    }
    if (turnedAway.length) this.#seekPrimary(turnedAway);
    return outcomes.every(({ status }) => status === 'fulfilled');
  }

  /** Each tick's commands leave in one write. So Redis works on one part while the next is being prepared. */
  async #sendInParts(batch: Change[]): Promise<PromiseSettledResult<unknown>[]> {
    const parts = [];
    for (let start = 0; start < batch.length; start += CHANGES_PER_WRITE) {
      if (start > 0) await new Promise((resolve) => process.nextTick(resolve));
      const part = batch.slice(start, start + CHANGES_PER_WRITE);
      parts.push(Promise.allSettled(part.map(async (change) => this.answer(change.send()))));
    }
    return (await Promise.all(parts)).flat();
  }

  /** Puts changes back at the head of the line for a new connection, until they have been turned away for `timeout`. */
  #seekPrimary(turnedAway: Setback[]): void {
    const now = performance.now();
    const again: Change[] = [];
    for (const { change, cause } of turnedAway) {
      change.turnedAwayAt ??= now;
      if (now < change.turnedAwayAt + this.#timeout) again.push(change);
      else giveUp({ change, cause });
    }
    this.#line = [...again, ...this.#line];
    this.#reconnect();
  }

  /** A Redis that hangs would take a change in and make it on waking, so it must answer a ping first. */
  async #reach(): Promise<void> {
    if (isReady(this.client)) {
      try {
        return void (await this.answer(this.client.ping()));
      } catch (error) {
        if (isNotPrimary(error)) this.#reconnect();
        // Where the connection broke under the ping, the next one may do.
        if (isReady(this.client)) throw error;
      }
    }
    if (refusedStep(this.#lastError)) throw this.#lastError;
    const refusals = fromEvent(this.client, 'error').pipe(filter((error) => !!refusedStep(error)));
    const outcome = merge(fromEvent(this.client, 'ready'), refusals, this.#closed).pipe(timeout(this.#timeout));
    const fault = await firstValueFrom(outcome).catch(() => this.#lastError ?? this.#silence.error());
    if (fault) throw fault;
  }

  #reconnect(): void {
    if (this.client.status === 'ready') this.client.disconnect(true);
  }
}

function neverSent(label: string, cause: unknown): Error {
  const step = refusedStep(cause);
  const what = step ? `refused ${step}` : "can't be reached";
  return new Error(`${label}: Redis ${what} (${messageOf(cause)}). Nothing was changed.`, { cause });
}

function giveUp({ change, cause }: Setback): void {
  const message = isRefusal(cause)
    ? `Redis refused the change (${messageOf(cause)}). ${adviceOn(cause) ?? ''}`.trimEnd()
    : 'Redis was lost before it answered. The change may or may not have been made.';
  change.reject(new Error(`${change.label}: ${message}`, { cause }));
}

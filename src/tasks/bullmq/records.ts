import type { Redis } from 'ioredis';
import type { CancelStatus, ScheduleResult } from '../task-queue.js';
import { writeTogether } from './connection.js';
import type { Keys } from './keys.js';
import * as scripts from './scripts.js';

/** What a BullMQ job carries. It only says when to look at a record; its job id is the task's token. */
export interface Reminder {
  readonly v: number;
  readonly id: string;
  /** Tells a task from the others that had its id. */
  readonly token: string;
  readonly dueAt: number;
}

export type Claim =
  /** The task was replaced, cancelled or done. */
  | { readonly status: 'gone' }
  /** Another task of its id is running, and won't be tried again before `retryAt`. */
  | { readonly status: 'blocked'; readonly retryAt: number }
  | { readonly status: 'claimed'; readonly retryAt: number; readonly failures: number; readonly payload: string };

/** How many of Redis's keys one step of a search looks at. */
const SEARCH_STEP = 1000;

/** The records of one queue, over one connection. A worker's scripts do no harm when they are sent twice. */
export class Records {
  readonly #client: Redis;
  readonly #keys: Keys;

  constructor(client: Redis, keys: Keys) {
    this.#client = client;
    this.#keys = keys;
  }

  /** Stores a pending task, and its reminder in the outbox. `replaced` is the token of the one that it replaces. */
  async schedule(
    reminder: Reminder,
    payload: string,
    ifPending: 'replace' | 'keep',
  ): Promise<Omit<ScheduleResult, 'id'> & { replaced?: string }> {
    const stored = [reminder.dueAt, payload, ifPending, JSON.stringify(reminder)];
    const [status, dueAt, replaced] = await this.#change(scripts.SCHEDULE, reminder, ...stored);
    return { status: status as ScheduleResult['status'], dueAt: Number(dueAt), replaced };
  }

  async cancel(id: string): Promise<{ status: CancelStatus; cancelled?: string }> {
    const [status, cancelled] = await this.#change(scripts.CANCEL, { id, token: '' });
    return { status: status as CancelStatus, cancelled };
  }

  /** Some of the reminders that may not have reached BullMQ, as they are stored. The cursor is as that of `search`. */
  async outbox(cursor: string): Promise<{ entries: string[]; next: string }> {
    const [next, fields] = await this.#client.hscan(this.#keys.outbox, cursor, 'COUNT', 100);
    return { entries: fields.filter((_, i) => i % 2), next };
  }

  /** Takes reminders whose jobs exist out of the outbox. Gives the tokens of the jobs that no task needs any more. */
  confirm(reminders: Reminder[]): Promise<string[]> {
    const records = reminders.map(({ id }) => this.#keys.record(id));
    const tokens = reminders.map(({ token }) => token);
    return this.#run(scripts.CONFIRM, [this.#keys.outbox, ...records], [this.#keys.jobStem, ...tokens]);
  }

  /** Turns a pending task into a running one. One that is running already, as after a crash, is given again. */
  async claim(reminder: Reminder): Promise<Claim> {
    const [status, retryAt, failures, payload] = await this.#change(scripts.CLAIM, reminder);
    return { status, retryAt: Number(retryAt), failures: Number(failures), payload } as Claim;
  }

  async retry(reminder: Reminder, failures: number, retryAt: number): Promise<void> {
    await this.#change(scripts.RETRY, reminder, failures, retryAt);
  }

  /** Ends a running task, with its final failure if it had one. Gives the id's pending task, if there is one. */
  async finish(reminder: Reminder, failure?: object): Promise<Pick<Reminder, 'token' | 'dueAt'> | undefined> {
    const entry = failure ? [JSON.stringify({ v: scripts.FORMAT_VERSION, ...failure })] : [];
    const [token, dueAt] = await this.#change(scripts.FINISH, reminder, ...entry);
    return token ? { token, dueAt: Number(dueAt) } : undefined;
  }

  /** Gives the cursor at which the search for jobless tasks goes on, unless it is another worker's turn. */
  async takeSearchTurn(duration: number): Promise<string | undefined> {
    const { searchTurn, searchCursor, outbox } = this.#keys;
    const [cursor] = await this.#run(scripts.TAKE_SEARCH_TURN, [searchTurn, searchCursor, outbox], [duration]);
    return cursor;
  }

  async saveSearchCursor(cursor: string): Promise<void> {
    await this.#run(scripts.SAVE_SEARCH_CURSOR, [this.#keys.searchCursor], [cursor]);
  }

  /** Some of the ids that have a record. The cursor is `'0'` before the first and after the last. */
  async search(cursor: string): Promise<{ ids: string[]; next: string }> {
    const [next, keys] = await this.#client.scan(cursor, 'MATCH', this.#keys.recordPattern, 'COUNT', SEARCH_STEP);
    return { ids: keys.map((key) => this.#keys.idOf(key)), next };
  }

  /** A reminder for each task of these ids that has no job. */
  async jobless(ids: string[]): Promise<Reminder[]> {
    const records = ids.map((id) => this.#keys.record(id));
    const found = await this.#run<[string, string, string]>(scripts.FIND_JOBLESS, records, [this.#keys.jobStem]);
    return found.map(([key, token, at]) => ({
      v: scripts.FORMAT_VERSION,
      id: this.#keys.idOf(key),
      token,
      dueAt: Number(at),
    }));
  }

  #change(
    script: string,
    { id, token }: Pick<Reminder, 'id' | 'token'>,
    ...args: (string | number)[]
  ): Promise<string[]> {
    return this.#run(script, [this.#keys.record(id), this.#keys.outbox, this.#keys.failed], [token, ...args]);
  }

  /** Not by EVALSHA: a script that Redis had forgotten would be sent again, behind commands that must follow it. */
  #run<Item = string>(script: string, keys: string[], args: (string | number)[]): Promise<Item[]> {
    writeTogether(this.#client);
    return this.#client.eval(script, keys.length, ...keys, ...args) as Promise<Item[]>;
  }
}

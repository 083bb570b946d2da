import { Queue } from '../collections/queue.js';
import { Timeline } from '../collections/timeline.js';
import type { PendingTask } from './task-queue.js';

export interface Entry<T> extends PendingTask<T> {
  /** `dueAt` on the clock that never goes back. */
  readonly due: number;
  /** `'blocked'`: it came due while its id was running, and has left the line until that ends. */
  state: 'inLine' | 'blocked' | 'started' | 'withdrawn';
  /** When its id was last freed for it; `-Infinity` if it has followed no other task. */
  freedAt: number;
  failures: number;
  /** The round in which it was put in line. */
  round: number;
}

/** The tasks of a queue in memory, by id and in the order in which they may start. It has no clock and runs nothing. */
export class TaskLine<T> {
  /** The newest task of each id that has yet to start, in order of arrival. */
  readonly #newest = new Map<string, Entry<T>>();
  /** The tasks of an id that were settled when a newer one came, oldest first. No queue here is empty. */
  readonly #settled = new Map<string, Queue<Entry<T>>>();
  readonly #running = new Map<string, Entry<T>>();
  /** First attempts and retries. */
  #line = new Timeline<Entry<T>>(isWanted);
  #round = 0;

  /** When the first attempt in line is due; `Infinity` if there is none. */
  firstTime(): number {
    return this.#line.firstTime();
  }

  isRunning(id: string): boolean {
    return this.#running.has(id);
  }

  /** The id's newest task that has yet to start. */
  newest(id: string): Entry<T> | undefined {
    return this.#newest.get(id);
  }

  /** Puts a task in place of its id's newest, if there is one. */
  replace(task: PendingTask<T>, due: number): void {
    const { id, payload, dueAt } = task;
    const entry: Entry<T> = { id, payload, dueAt, due, state: 'inLine', freedAt: -Infinity, failures: 0, round: 0 };
    this.#withdrawNewest(id);
    this.#newest.set(id, entry);
    this.#enqueue(due, entry);
  }

  /** Takes an id's newest task out of the reach of `replace`. */
  settle(entry: Entry<T>): void {
    const settled = this.#settled.get(entry.id) ?? new Queue();
    settled.push(entry);
    this.#settled.set(entry.id, settled);
    this.#newest.delete(entry.id);
  }

  /** Withdraws all of an id's tasks that have yet to start. False if there was none. */
  cancel(id: string): boolean {
    const hadAny = this.#oldest(id) !== undefined;
    for (const entry of this.#settled.get(id)?.slice() ?? []) entry.state = 'withdrawn';
    this.#settled.delete(id);
    this.#withdrawNewest(id);
    return hadAny;
  }

  /** What joins the line from now on waits for the next round, or a task that schedules itself would starve all else. */
  beginRound(): void {
    this.#round++;
  }

  /** Takes the next attempt of this round that is due and whose id is free. Its task is running until `end`. */
  takeDue(now: number): Entry<T> | undefined {
    while (this.#line.hasDue(now) && this.#line.first().round < this.#round) {
      const entry = this.#line.shift();
      const isRetry = entry.state === 'started';
      if (isRetry) return entry;
      if (!this.isRunning(entry.id)) return this.#start(entry);
      entry.state = 'blocked';
    }
    return undefined;
  }

  retry(entry: Entry<T>, time: number): void {
    this.#enqueue(time, entry);
  }

  /** Frees the id of a running task for its next. */
  end(id: string, now: number): void {
    this.#running.delete(id);
    const next = this.#oldest(id);
    if (!next) return;
    next.freedAt = now;
    if (next.state !== 'blocked') return;
    next.state = 'inLine';
    this.#enqueue(next.due, next);
  }

  /** Removes all tasks, and returns them by due time. */
  clear(): PendingTask<T>[] {
    const settled = [...this.#settled.values()].flatMap((entries) => entries.slice());
    const left = [...this.#running.values(), ...settled, ...this.#newest.values()];
    this.#running.clear();
    this.#settled.clear();
    this.#newest.clear();
    this.#line = new Timeline<Entry<T>>(isWanted);
    return left.sort((a, b) => a.due - b.due).map(({ id, payload, dueAt }) => ({ id, payload, dueAt }));
  }

  #oldest(id: string): Entry<T> | undefined {
    return this.#settled.get(id)?.at(0) ?? this.#newest.get(id);
  }

  /** It is its id's oldest, since a settled task was due before the next one came. */
  #start(entry: Entry<T>): Entry<T> {
    const settled = this.#settled.get(entry.id);
    if (!settled) this.#newest.delete(entry.id);
    else if (settled.size > 1) settled.shift();
    else this.#settled.delete(entry.id);
    entry.state = 'started';
    this.#running.set(entry.id, entry);
    return entry;
  }

  #withdrawNewest(id: string): void {
    const entry = this.#newest.get(id);
    if (entry) entry.state = 'withdrawn';
    this.#newest.delete(id);
  }

  #enqueue(time: number, entry: Entry<T>): void {
    entry.round = this.#round;
    this.#line.push(time, entry);
  }
}

function isWanted(entry: Entry<unknown>): boolean {
  return entry.state !== 'withdrawn';
}

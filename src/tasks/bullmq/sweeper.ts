import { exhaustMap, timer, type Subscription } from 'rxjs';
import { isReady } from './connection.js';
import type { Link } from './link.js';
import type { Records, Reminder } from './records.js';
import type { Reminders } from './reminders.js';
import { FORMAT_VERSION } from './scripts.js';

const SEARCH_STEPS_PER_TURN = 5;
const LONGEST_TURN = 4000;

/**
 * Gives a job to each task that has none. The outbox lists those whose process died, or lost Redis, in the middle of a
 * call. Nothing lists those whose job was removed with BullMQ's tools, so the workers take turns to search for them.
 */
export class Sweeper {
  readonly #link: Link;
  readonly #records: Records;
  readonly #reminders: Reminders;
  readonly #report: (error: unknown) => void;
  #sweeps: Subscription | undefined;

  constructor(link: Link, records: Records, reminders: Reminders, report: (error: unknown) => void) {
    this.#link = link;
    this.#records = records;
    this.#reminders = reminders;
    // What fails because the queue has closed under it is no fault.
    this.#report = (error): void => {
      if (!this.#sweeps?.closed) report(error);
    };
  }

  start(interval: number): void {
    // Shorter than the interval, or a lone worker would find its own turn still going.
    const turn = Math.min(Math.ceil(interval * 0.8), LONGEST_TURN);
    this.#sweeps = timer(0, interval)
      .pipe(exhaustMap(() => this.#sweep(turn).catch(this.#report)))
      .subscribe();
  }

  stop(): void {
    this.#sweeps?.unsubscribe();
  }

  /** Looks after one id now, ahead of the search. It never rejects. */
  async check(id: string): Promise<void> {
    if (isReady(this.#link.client)) await this.#restore([id]).catch(this.#report);
  }

  async #sweep(turn: number): Promise<void> {
    if (!isReady(this.#link.client)) return;
    // First, and as a change, since that is what leads the link to the primary after a failover.
    const cursor = await this.#link.change('looking for tasks without a job', () => this.#records.takeSearchTurn(turn));
    await this.#emptyOutbox().catch(this.#report);
    if (cursor !== undefined && isReady(this.#link.client)) await this.#search(cursor);
  }

  /** An entry that fails is reported, and holds up no other. */
  async #emptyOutbox(): Promise<void> {
    let cursor = '0';
    do {
      const { entries, next } = await this.#link.answer(this.#records.outbox(cursor));
      const outcomes = await Promise.allSettled(entries.map((entry) => this.#addOwed(entry)));
      const failure = outcomes.find((outcome) => outcome.status === 'rejected');
      if (failure) this.#report(failure.reason);
      cursor = next;
    } while (cursor !== '0' && isReady(this.#link.client));
  }

  async #addOwed(entry: string): Promise<void> {
    const reminder = JSON.parse(entry) as Reminder;
    if (reminder.v === FORMAT_VERSION) await this.#reminders.add(reminder);
  }

  async #search(start: string): Promise<void> {
    let cursor = start;
    for (let step = 0; step < SEARCH_STEPS_PER_TURN; step++) {
      const { ids, next } = await this.#link.answer(this.#records.search(cursor));
      if (ids.length) await this.#restore(ids);
      cursor = next;
      if (cursor === '0') break;
    }
    if (cursor !== start) await this.#link.answer(this.#records.saveSearchCursor(cursor));
  }

  async #restore(ids: string[]): Promise<void> {
    const reminders = await this.#link.answer(this.#records.jobless(ids));
    await Promise.all(reminders.map((reminder) => this.#reminders.add(reminder)));
  }
}

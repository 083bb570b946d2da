import { InFlight } from './in-flight.js';
import type { Jobs } from './jobs.js';
import type { Link } from './link.js';
import type { Records, Reminder } from './records.js';

/** How long tidying is put off, so that one round trip serves many calls. */
const TIDY_WAIT = 20;
/** Keeps each script short, since Redis does nothing else meanwhile. */
const LARGEST_TIDY = 500;

/**
 * Keeps a delayed BullMQ job for each task. A record and its job can't be written in one step, so the record comes
 * first, with an entry in the outbox that stays until the job exists. A job too many finds no task and does nothing,
 * and an entry too many adds a job too many. So no call waits for either to be tidied away.
 */
export class Reminders {
  readonly #link: Link;
  readonly #records: Records;
  readonly #jobs: Jobs;
  readonly #report: (error: unknown) => void;
  /** Those whose jobs exist, but which may still be in the outbox. */
  readonly #added: Reminder[] = [];
  /** The tokens of the tasks that are gone, but may still have jobs. */
  readonly #discarded: string[] = [];
  readonly #tidying = new InFlight();
  #timer: NodeJS.Timeout | undefined;
  #hasClosed = false;

  constructor(link: Link, records: Records, jobs: Jobs, report: (error: unknown) => void) {
    this.#link = link;
    this.#records = records;
    this.#jobs = jobs;
    this.#report = report;
  }

  async add(reminder: Reminder): Promise<void> {
    await this.#jobs.add(reminder);
    this.#added.push(reminder);
    this.#tidySoon();
  }

  /** Notes that a task was replaced or cancelled. */
  discard(token: string): void {
    this.#discarded.push(token);
    this.#tidySoon();
  }

  /** Clears the outbox of what has been added, and removes the jobs of tasks that are gone. It never rejects. */
  tidy(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return this.#tidying.add(this.#clear(this.#added.splice(0), this.#discarded.splice(0)).catch(this.#report));
  }

  async close(): Promise<void> {
    this.#hasClosed = true;
    void this.tidy();
    await this.#tidying.settled();
  }

  #tidySoon(): void {
    if (this.#hasClosed) return;
    if (this.#added.length + this.#discarded.length >= LARGEST_TIDY) void this.tidy();
    else this.#timer ??= setTimeout(() => void this.tidy(), TIDY_WAIT);
  }

  async #clear(added: Reminder[], discarded: string[]): Promise<void> {
    // A task can be gone before its job is added, when another process replaces or cancels it.
    const needless = added.length ? await this.#link.answer(this.#records.confirm(added)) : [];
    await Promise.all([...new Set([...discarded, ...needless])].map((token) => this.#jobs.remove(token)));
  }
}

import type { Subject } from 'rxjs';
import { hasMethod } from '../errors/show.js';
import { Alarm } from '../time/alarm.js';
import type { Clock } from '../time/clock.js';
import type { ProcessSettings } from './calls.js';
import { afterFailure, reportFailure } from './failures.js';
import type { Entry, TaskLine } from './memory-line.js';
import type { FailedTask } from './task-queue.js';

/** Runs the tasks of a line as they fall due, with one timer. */
export class MemoryWorker<T> {
  readonly #line: TaskLine<T>;
  readonly #clock: Clock;
  readonly #settings: ProcessSettings<T>;
  readonly #failed: Subject<FailedTask<T>>;
  readonly #alarm: Alarm;
  /** How many handlers have been called and have yet to end. */
  #handlers = 0;
  /** Since when it has had room without a break, if it has room. */
  #roomSince: number;
  #isStopped = false;
  #onIdle: (() => void) | undefined;

  constructor(line: TaskLine<T>, clock: Clock, settings: ProcessSettings<T>, failed: Subject<FailedTask<T>>) {
    this.#line = line;
    this.#clock = clock;
    this.#settings = settings;
    this.#failed = failed;
    this.#roomSince = clock.now();
    this.#alarm = new Alarm(clock, () => {
      line.beginRound();
      this.#startDue();
    });
  }

  get isWorking(): boolean {
    return this.#handlers > 0;
  }

  /** Whether a punctual timer would have started a pending task before `now`. */
  isLateFor(entry: Entry<T>, now: number): boolean {
    const couldStartAt = Math.max(entry.due, entry.freedAt, this.#roomSince);
    return couldStartAt < now && this.#hasRoom() && !this.#line.isRunning(entry.id);
  }

  /** Sets the timer for the first in line, and anew if it has stood still. */
  setAlarm(): void {
    this.#alarm.set(this.#hasRoom() ? this.#line.firstTime() : Infinity);
  }

  /** Starts no more tasks, and resolves once no handler is running. */
  async stop(): Promise<void> {
    this.#isStopped = true;
    this.setAlarm();
    if (this.isWorking) await new Promise<void>((resolve) => (this.#onIdle = resolve));
  }

  #hasRoom(): boolean {
    return !this.#isStopped && this.#handlers < this.#settings.concurrency;
  }

  #startDue(): void {
    while (this.#hasRoom()) {
      const entry = this.#line.takeDue(this.#clock.now());
      if (!entry) break;
      this.#attempt(entry);
    }
    this.setAlarm();
  }

  #attempt(entry: Entry<T>): void {
    const { id, payload } = entry;
    const { handler } = this.#settings;
    const succeed = (): void => this.#line.end(id, this.#clock.now());
    const fail = (error: unknown): void => this.#fail(entry, error);

    this.#handlers++;
    let result: unknown;
    try {
      result = handler({ id, payload });
    } catch (error) {
      fail(error);
      return this.#freePlace();
    }
    // A handler that gives no promise is done at once, so virtual time needs no turn of the event loop.
    if (!hasMethod(result, 'then')) {
      succeed();
      return this.#freePlace();
    }
    void Promise.resolve(result)
      .then(succeed, fail)
      .finally(() => {
        this.#freePlace();
        this.#startDue();
      });
  }

  #fail(entry: Entry<T>, error: unknown): void {
    const { id, payload } = entry;
    entry.failures++;
    const next = afterFailure(this.#settings, { id, payload, error, attempts: entry.failures });
    if (typeof next === 'number') return this.#line.retry(entry, this.#clock.now() + next);
    this.#line.end(id, this.#clock.now());
    reportFailure(this.#failed, next);
  }

  #freePlace(): void {
    if (!this.#hasRoom()) this.#roomSince = this.#clock.now();
    this.#handlers--;
    if (!this.isWorking) this.#onIdle?.();
  }
}

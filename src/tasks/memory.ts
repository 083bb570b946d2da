import { Subject } from 'rxjs';
import { Timeline } from '../collections/timeline.js';
import { checkOptions } from '../options/check.js';
import { hasMethod } from '../errors/show.js';
import { scheduler } from '../options/rules.js';
import { Alarm } from '../time/alarm.js';
import { Clock } from '../time/clock.js';
import { checkId, checkOpen, checkProcess, checkSchedule, taskDelay, type ProcessSettings } from './calls.js';
import { afterFailure, reportFailure } from './failures.js';
import type {
  CancelStatus,
  FailedTask,
  PendingTask,
  ScheduleResult,
  TaskQueue,
  TaskQueueOptions,
} from './task-queue.js';

interface Entry<T> extends PendingTask<T> {
  /** `dueAt` on the clock that never goes back. */
  readonly due: number;
  failures: number;
  /** How often the alarm had rung when it was put in line. */
  round: number;
  /** It came due while its id was running, and has left the line until that ends. */
  blocked: boolean;
}

/**
 * Delayed tasks by id, in this process's memory. `createBullMqTaskQueue` is the same on Redis.
 *
 * @example
 * const reminders = createTaskQueue<string>({ delay: '10m' });
 * reminders.process(({ id, payload }) => send(id, payload));
 * await reminders.schedule('user:7', 'Your basket is waiting');
 */
export function createTaskQueue<T = unknown>(options?: TaskQueueOptions): TaskQueue<T> {
  const settings = checkOptions<TaskQueueOptions & { delay?: number }>(
    { name: 'createTaskQueue', rules: { delay: taskDelay, scheduler } },
    [options],
  );
  const pending = new Map<string, Entry<T>>();
  const running = new Map<string, Entry<T>>();
  /** First attempts and retries, by when they may start. */
  const line = new Timeline<Entry<T>>((entry) => pending.get(entry.id) === entry || running.get(entry.id) === entry);
  const failed = new Subject<FailedTask<T>>();
  const clock = new Clock(settings.scheduler);
  let worker: ProcessSettings<T> | undefined;
  let handlers = 0;
  /** A handler has been called, and has yet to return. */
  let isCalling = false;
  let round = 0;
  let closing: Promise<PendingTask<T>[]> | undefined;
  let onIdle: (() => void) | undefined;

  const isWorking = (): boolean => isCalling || handlers > 0;
  const nextStart = (): number => (worker && !closing && handlers < worker.concurrency ? line.firstTime() : Infinity);

  const alarm = new Alarm(clock, () => {
    round++;
    startDue();
  });

  function enqueue(time: number, entry: Entry<T>): void {
    entry.round = round;
    line.push(time, entry);
  }

  function startDue(): void {
    // What joined since the alarm rang waits for the next ring, or a task that schedules itself would starve all else.
    while (nextStart() <= clock.now() && line.first().round < round) {
      const entry = line.shift();
      entry.blocked = (running.get(entry.id) ?? entry) !== entry;
      if (entry.blocked) continue;
      isCalling = true;
      attempt(entry, worker!);
      isCalling = false;
    }
    alarm.set(nextStart());
  }

  function attempt(entry: Entry<T>, processing: ProcessSettings<T>): void {
    const { id, payload } = entry;
    const { handler } = processing;
    const succeed = (): void => end(id);
    const fail = (error: unknown): void => {
      const next = afterFailure(processing, { id, payload, error, attempts: ++entry.failures });
      if (typeof next === 'number') return enqueue(clock.now() + next, entry);
      end(id);
      reportFailure(failed, next);
    };

    if (!entry.failures) pending.delete(id);
    running.set(id, entry);
    let result: unknown;
    try {
      result = handler({ id, payload });
    } catch (error) {
      return fail(error);
    }
    // A handler that gives no promise is done at once, so virtual time needs no turn of the event loop.
    if (!hasMethod(result, 'then')) return succeed();

    handlers++;
    void Promise.resolve(result)
      .then(succeed, fail)
      .finally(() => {
        if (!--handlers) onIdle?.();
        startDue();
      });
  }

  function end(id: string): void {
    running.delete(id);
    const next = pending.get(id);
    if (next?.blocked) enqueue(next.due, next);
  }

  async function close(): Promise<PendingTask<T>[]> {
    alarm.set(Infinity);
    // A handler that calls `close` is counted only once it has returned its promise.
    await undefined;
    if (handlers) await new Promise<void>((resolve) => (onIdle = resolve));
    const left = [...running.values(), ...pending.values()].sort((a, b) => a.due - b.due);
    running.clear();
    pending.clear();
    // Lets go of the payloads.
    line.firstTime();
    failed.complete();
    return left.map(({ id, payload, dueAt }) => ({ id, payload, dueAt }));
  }

  return {
    failed$: failed.asObservable(),

    async schedule(id, payload, options): Promise<ScheduleResult> {
      checkOpen('schedule', closing, isWorking());
      const { delay = settings.delay ?? 0, ifPending } = checkSchedule(id, options);
      const earlier = pending.get(id);
      if (earlier && ifPending === 'keep') return { status: 'kept', id, dueAt: earlier.dueAt };

      const due = clock.now() + delay;
      const entry = { id, payload, due, dueAt: due - clock.setBack(), failures: 0, round, blocked: false };
      // Deleted first, so that the map stays in order of arrival.
      pending.delete(id);
      pending.set(id, entry);
      enqueue(due, entry);
      alarm.set(nextStart());
      return { status: earlier ? 'replaced' : 'scheduled', id, dueAt: entry.dueAt };
    },

    async cancel(id): Promise<CancelStatus> {
      checkOpen('cancel', closing, isWorking());
      checkId(id);
      if (!pending.delete(id)) return running.has(id) ? 'running' : 'not_found';
      alarm.set(nextStart());
      return 'cancelled';
    },

    process(handler, options): void {
      checkOpen('process', closing);
      worker = checkProcess(handler, options, worker);
      alarm.set(nextStart());
    },

    close: () => (closing ??= close()),
  };
}

import { Subject } from 'rxjs';
import { checkOptions } from '../options/check.js';
import { scheduler } from '../options/rules.js';
import { Clock } from '../time/clock.js';
import { checkId, checkOpen, checkProcess, checkSchedule, taskDelay } from './calls.js';
import { TaskLine } from './memory-line.js';
import { MemoryWorker } from './memory-worker.js';
import type {
  CancelStatus,
  FailedTask,
  PendingTask,
  ScheduleResult,
  TaskQueue,
  TaskQueueOptions,
} from './task-queue.js';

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
  const line = new TaskLine<T>();
  const failed = new Subject<FailedTask<T>>();
  const clock = new Clock(settings.scheduler);
  let worker: MemoryWorker<T> | undefined;
  let closing: Promise<PendingTask<T>[]> | undefined;

  /** The task that a `schedule` would replace or keep. One that only a late timer holds up is settled, and is none. */
  function replaceable(id: string, now: number): PendingTask<T> | undefined {
    const newest = line.newest(id);
    if (!newest || !worker?.isLateFor(newest, now)) return newest;
    line.settle(newest);
    return undefined;
  }

  async function close(): Promise<PendingTask<T>[]> {
    await worker?.stop();
    const left = line.clear();
    failed.complete();
    return left;
  }

  return {
    failed$: failed.asObservable(),

    async schedule(id, payload, options): Promise<ScheduleResult> {
      checkOpen('schedule', closing, worker?.isWorking);
      const { delay = settings.delay ?? 0, ifPending } = checkSchedule(id, options);
      const now = clock.now();
      const earlier = replaceable(id, now);
      if (earlier && ifPending === 'keep') {
        worker?.setAlarm();
        return { status: 'kept', id, dueAt: earlier.dueAt };
      }

      const due = now + delay;
      const dueAt = due - clock.setBack();
      line.replace({ id, payload, dueAt }, due);
      worker?.setAlarm();
      return { status: earlier ? 'replaced' : 'scheduled', id, dueAt };
    },

    async cancel(id): Promise<CancelStatus> {
      checkOpen('cancel', closing, worker?.isWorking);
      checkId(id);
      const statusOtherwise = line.isRunning(id) ? 'running' : 'not_found';
      const hadPending = line.cancel(id);
      worker?.setAlarm();
      return hadPending ? 'cancelled' : statusOtherwise;
    },

    process(handler, options): void {
      checkOpen('process', closing);
      worker = new MemoryWorker(line, clock, checkProcess(handler, options, worker), failed);
      worker.setAlarm();
    },

    close: () => (closing ??= close()),
  };
}

import { randomUUID } from 'node:crypto';
import { noop, Subject } from 'rxjs';
import { show } from '../../errors/show.js';
import { checkId, checkOpen, checkProcess, checkSchedule } from '../calls.js';
import type { CancelStatus, FailedTask, ScheduleOptions, ScheduleResult, TaskQueue } from '../task-queue.js';
import { FaultReporter } from './fault-reporter.js';
import { InFlight } from './in-flight.js';
import { Jobs } from './jobs.js';
import { Keys } from './keys.js';
import { Link } from './link.js';
import { bullMqSettings, type BullMqTaskQueueOptions } from './options.js';
import { encodePayload } from './payload.js';
import { checkPeers } from './peers.js';
import { Records, type Reminder } from './records.js';
import { Reminders } from './reminders.js';
import { FORMAT_VERSION } from './scripts.js';
import { Sweeper } from './sweeper.js';
import { TaskWorker } from './worker.js';

// Here and not in the entry's index, which a bundler leaves out.
checkPeers();

/**
 * Delayed tasks by id, on Redis: they survive restarts, and all processes that use the same `name` share them.
 *
 * @example
 * const reminders = createBullMqTaskQueue<string>({ name: 'reminders', connection: redisUrl, delay: '10m' });
 * reminders.process(({ id, payload }) => send(id, payload), { attempts: 5 });
 * await reminders.schedule('user:7', 'Your basket is waiting');
 */
export function createBullMqTaskQueue<T = unknown>(options: BullMqTaskQueueOptions): TaskQueue<T> {
  const settings = bullMqSettings(options);
  const { report, reportEviction } = new FaultReporter(settings);
  const link = new Link(settings, reportEviction);
  link.client.on('error', report);
  const keys = new Keys(settings);
  const records = new Records(link.client, keys);
  const jobs = new Jobs(settings.name, keys, link);
  const reminders = new Reminders(link, records, jobs, report);
  const sweeper = new Sweeper(link, records, reminders, report);
  const failed = new Subject<FailedTask<T>>();
  const calls = new InFlight();
  let worker: TaskWorker<T> | undefined;
  let closing: Promise<never[]> | undefined;

  async function schedule(id: string, payload: T, options?: ScheduleOptions): Promise<ScheduleResult> {
    checkOpen('schedule', closing, worker?.isWorking);
    const { delay = settings.delay, ifPending } = checkSchedule(id, options);
    const stored = encodePayload(payload);
    const reminder = { v: FORMAT_VERSION, id, token: randomUUID(), dueAt: Math.ceil(Date.now() + delay) };
    return ifPending === 'keep' ? scheduleOrKeep(reminder, stored) : scheduleOrReplace(reminder, stored);
  }

  /** The job follows the record without waiting for its reply. If it isn't added now, a worker adds it from the outbox. */
  async function scheduleOrReplace(reminder: Reminder, payload: string): Promise<ScheduleResult> {
    const { id } = reminder;
    let adding: Promise<void> | undefined;
    const send = (): ReturnType<Records['schedule']> => {
      const reply = records.schedule(reminder, payload, 'replace');
      adding = reminders.add(reminder);
      // It is awaited only once the reply is in.
      adding.catch(noop);
      return reply;
    };
    try {
      const { status, dueAt, replaced } = await link.change(`schedule ${show(id)}`, send);
      if (replaced) reminders.discard(replaced);
      await adding?.catch(report);
      return { status, id, dueAt };
    } catch (error) {
      // Redis may have taken the job, though not the record.
      await adding?.then(() => reminders.tidy(), noop);
      throw error;
    }
  }

  async function scheduleOrKeep(reminder: Reminder, payload: string): Promise<ScheduleResult> {
    const { id } = reminder;
    const { status, dueAt } = await link.change(`schedule ${show(id)}`, () =>
      records.schedule(reminder, payload, 'keep'),
    );
    if (status !== 'kept') await reminders.add(reminder).catch(report);
    return { status, id, dueAt };
  }

  async function cancel(id: string): Promise<CancelStatus> {
    checkOpen('cancel', closing, worker?.isWorking);
    checkId(id);
    const { status, cancelled } = await link.change(`cancel ${show(id)}`, () => records.cancel(id));
    if (cancelled) reminders.discard(cancelled);
    return status;
  }

  async function close(): Promise<never[]> {
    // The worker first, since its handlers may still make calls.
    await worker?.close();
    await calls.settled();
    await reminders.close();
    await jobs.close();
    link.close();
    failed.complete();
    return [];
  }

  return {
    failed$: failed.asObservable(),
    schedule: (id, payload, options) => calls.add(schedule(id, payload, options)),
    cancel: (id) => calls.add(cancel(id)),
    process(handler, options): void {
      checkOpen('process', closing);
      worker = new TaskWorker(
        { settings, keys, jobs, sweeper, failed, report },
        checkProcess(handler, options, worker),
      );
    },
    close: () => (closing ??= close()),
  };
}

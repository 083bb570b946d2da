import { randomUUID } from 'node:crypto';
import { Subject } from 'rxjs';
import { show } from '../../errors/show.js';
import { checkId, checkOpen, checkProcess, checkSchedule } from '../calls.js';
import { messageOf } from '../failures.js';
import type { CancelStatus, FailedTask, ScheduleOptions, ScheduleResult, TaskQueue } from '../task-queue.js';
import { InFlight } from './in-flight.js';
import { Link } from './link.js';
import { bullMqSettings, type BullMqSettings, type BullMqTaskQueueOptions } from './options.js';
import { encodePayload } from './payload.js';
import { checkPeers } from './peers.js';
import { FORMAT_VERSION, Records } from './records.js';
import { Reminders } from './reminders.js';
import { TaskWorker } from './worker.js';

// Here and not in the entry's index, which a bundler leaves out.
checkPeers();

/** A lost connection fails several times a second. */
const WARNING_INTERVAL = 60_000;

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
  const report = errorReporter(settings);
  const link = new Link(settings);
  link.client.on('error', report);
  const records = new Records(link.client, settings.name);
  const reminders = new Reminders(settings.name, link, records);
  const failed = new Subject<FailedTask<T>>();
  const calls = new InFlight();
  let worker: TaskWorker<T> | undefined;
  let closing: Promise<never[]> | undefined;

  async function schedule(id: string, payload: T, options?: ScheduleOptions): Promise<ScheduleResult> {
    checkOpen('schedule', closing, worker?.isWorking);
    const { delay = settings.delay, ifPending } = checkSchedule(id, options);
    const stored = encodePayload(payload);
    const reminder = { v: FORMAT_VERSION, id, token: randomUUID(), dueAt: Math.ceil(Date.now() + delay) };
    const { status, dueAt, replaced } = await link.change(`schedule ${show(id)}`, () =>
      records.schedule(reminder, stored, ifPending),
    );
    // The task is safe from here on: if its job isn't added now, a worker adds it from the outbox.
    await Promise.all([status !== 'kept' && reminders.add(reminder), replaced && reminders.remove(replaced)]).catch(
      report,
    );
    return { status, id, dueAt };
  }

  async function cancel(id: string): Promise<CancelStatus> {
    checkOpen('cancel', closing, worker?.isWorking);
    checkId(id);
    const { status, cancelled } = await link.change(`cancel ${show(id)}`, () => records.cancel(id));
    if (cancelled) await reminders.remove(cancelled).catch(report);
    return status;
  }

  async function close(): Promise<never[]> {
    // The worker first, since its handlers may still make calls.
    await worker?.close();
    await calls.settled();
    await reminders.close();
    link.client.disconnect();
    failed.complete();
    return [];
  }

  return {
    failed$: failed.asObservable(),
    schedule: (id, payload, options) => calls.add(schedule(id, payload, options)),
    cancel: (id) => calls.add(cancel(id)),
    process(handler, options): void {
      checkOpen('process', closing);
      worker = new TaskWorker({ settings, reminders, failed, report }, checkProcess(handler, options, worker));
    },
    close: () => (closing ??= close()),
  };
}

/** Gives faults to `onError`, or else warns now and then. It never throws, as it is called from within recovery. */
function errorReporter({ name, onError }: BullMqSettings): (error: unknown) => void {
  let warnedAt = -Infinity;
  const warn = (error: unknown): void => {
    if (performance.now() < warnedAt + WARNING_INTERVAL) return;
    warnedAt = performance.now();
    console.warn(`Task queue ${show(name)}: ${messageOf(error)}. Use onError to see each fault.`);
  };
  return (error) => {
    try {
      (onError ?? warn)(error as Error);
    } catch (thrown) {
      warn(thrown);
    }
  };
}

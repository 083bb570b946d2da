// The checks on a queue's calls, so that every kind of queue takes and refuses the same.
import { BufferStoppedError, policyError } from '../errors/errors.js';
import { checkArgument } from '../options/argument.js';
import { checkOptions } from '../options/check.js';
import { limit, oneOf, orCallback, readInput, rule, type Rule } from '../options/rules.js';
import { finiteWait } from '../options/time-rules.js';
import type { ScheduleOptions, Task } from './task-queue.js';

export interface ScheduleSettings extends Pick<ScheduleOptions, 'ifPending'> {
  readonly delay?: number;
}

export interface ProcessSettings<T> {
  readonly handler: (task: Task<T>) => unknown;
  readonly concurrency: number;
  readonly attempts: number;
  readonly backoff: number | ((failures: number) => unknown);
}

/** Keeps every due time within what a `Date` can hold. */
const LONGEST_DELAY = 8e15;

export const taskDelay: Rule<number> = {
  expected: 'a finite duration of 0 or more, like 500 or "2s"',
  read: (value, name) => {
    const ms = finiteWait.read(value, name);
    return ms !== undefined && ms <= LONGEST_DELAY ? ms : undefined;
  },
};

export const nonEmptyText = /* @__PURE__ */ rule<string>(
  'a non-empty string',
  (value) => typeof value === 'string' && value !== '',
);

/** A queue that is closing stays open while it `isWorking`, or a handler could not schedule its next task. */
export function checkOpen(call: string, closing: unknown, isWorking = false): void {
  if (closing && !isWorking) throw new BufferStoppedError(`${call}: the task queue is closed.`);
}

export function checkId(id: unknown): void {
  readInput("A task's id", nonEmptyText, id);
}

export function checkSchedule(id: unknown, options: unknown): ScheduleSettings {
  checkId(id);
  const rules = { delay: taskDelay, ifPending: oneOf('replace', 'keep') };
  return checkOptions<ScheduleSettings>({ name: 'schedule', rules }, [options]);
}

/** `earlier` is whatever an earlier call of `process` left. */
export function checkProcess<T>(handler: unknown, options: unknown, earlier: unknown): ProcessSettings<T> {
  type Settings = ProcessSettings<T>;
  if (earlier) throw policyError('process: this queue has a handler already. Use concurrency to run more at once.');
  // Not `callback`, which would wrap what the handler throws.
  const plainFunction = rule<Settings['handler']>('a function', (value) => typeof value === 'function');
  const rules = { concurrency: limit, attempts: limit, backoff: orCallback(taskDelay) };
  return {
    handler: checkArgument('process', 'handler', plainFunction, handler),
    concurrency: 1,
    attempts: 1,
    backoff: 1000,
    ...checkOptions<Partial<Omit<Settings, 'handler'>>>({ name: 'process', rules }, [options]),
  };
}

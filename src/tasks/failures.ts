import type { Subject } from 'rxjs';
import { printable, show } from '../errors/show.js';
import { readInput } from '../options/rules.js';
import { taskDelay, type ProcessSettings } from './calls.js';
import type { FailedTask } from './task-queue.js';

/** What follows a failed attempt: the wait before the next one, or the task's final failure. */
export function afterFailure<T>(
  { attempts, backoff }: ProcessSettings<T>,
  failure: FailedTask<T>,
): number | FailedTask<T> {
  if (failure.attempts >= attempts) return failure;
  try {
    return typeof backoff === 'number' ? backoff : readInput('backoff', taskDelay, backoff(failure.attempts));
  } catch (error) {
    return { ...failure, error };
  }
}

/** Gives a final failure to `failed$`, or to the console if nobody listens. */
export function reportFailure<T>(failed: Subject<FailedTask<T>>, failure: FailedTask<T>): void {
  if (failed.observed) return failed.next(failure);
  console.warn(`Task ${show(failure.id)} failed: ${messageOf(failure.error)}. Subscribe to failed$ to handle this.`);
}

/** What was thrown, in words. */
export function messageOf(error: unknown): string {
  const { message, code } = Object(error) as { message?: unknown; code?: unknown };
  // A connection that failed at each of a host's addresses has a code and an empty message.
  const words = message || code;
  return typeof words === 'string' ? printable(words.replace(/\.$/, '')) : show(error);
}

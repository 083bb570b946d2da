import type { SchedulerLike } from 'rxjs';
import { policyError } from '../../errors/errors.js';
import { checkOptions } from '../../options/check.js';
import { hasMethod } from '../../errors/show.js';
import { rule } from '../../options/rules.js';

/** The option that every buffer takes. */
export interface BufferOptions {
  /** The source of time. Default: `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
}

/** The options of a call that may have to wait. */
export interface WaitOptions {
  /** Gives up the wait: the call rejects with the signal's reason, and has added or taken nothing. */
  readonly signal?: AbortSignal;
}

const abortSignal = /* @__PURE__ */ rule<AbortSignal>('an AbortSignal', (value) =>
  hasMethod(value, 'addEventListener'),
);

export function signalOf(owner: string, options: WaitOptions | undefined): AbortSignal | undefined {
  if (options === undefined) return undefined;
  if (abortSignal.read(options, 'signal')) throw policyError(`${owner}: a signal goes in an object. Write { signal }.`);
  return checkOptions<WaitOptions>({ name: owner, rules: { signal: abortSignal } }, [options]).signal;
}

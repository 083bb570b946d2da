import type { Observable, SchedulerLike } from 'rxjs';
import type { InputError } from '../errors/errors.js';
import type { Named } from '../errors/label.js';
import { hasMethod } from '../errors/show.js';
import type { OptionSpec } from './check.js';
import { callback, limit, oneOf, rule, scheduler, text, type Rule } from './rules.js';

/**
 * Why a value was thrown away. `'error'` is for an invalid input under `ifInvalid: 'drop'`, and for what was still
 * pending when the operator itself failed.
 */
export type DropReason = 'late' | 'future' | 'overflow' | 'error';

/** A stream beside the source, such as keys to cancel or watermarks. */
export type Signals<T> = Observable<T>;

/** The options that every operator takes. `T` is its input. */
export interface CommonOptions<T, AtEnd extends string = 'flush' | 'discard'> {
  /** A name that errors and warnings carry. */
  readonly id?: string;
  /** The source of time. Default: `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
  /**
   * Receives each value that is thrown away, and for an invalid one the error that it would have caused.
   * Without it, the first one is a console warning.
   */
  readonly onDrop?: (value: T, reason: DropReason, cause?: InputError) => void;
  /** What an input that can't be used does: it fails the stream (`'error'`, the default), or goes to `onDrop`. */
  readonly ifInvalid?: 'error' | 'drop';
  /** The most that may be held, over all keys. Default: 10,000,000. */
  readonly capacity?: number;
  /** What becomes of held values when the source completes. Default: `'flush'`; `'wait'` for `delayLine`. */
  readonly atComplete?: AtEnd;
  /** What becomes of held values when the source fails. Default: `'flush'`; `'wait'` for `delayLine`. */
  readonly atError?: AtEnd;
}

/** The common options once checked, with the name of their operator. */
export interface CommonSettings extends CommonOptions<unknown, 'flush' | 'discard' | 'wait'>, Named {}

export const DEFAULT_CAPACITY = 10_000_000;

export const ifInvalid = /* @__PURE__ */ oneOf('error', 'drop');

type CommonRules<AtEnd extends string> = OptionSpec<CommonOptions<unknown, AtEnd>>['rules'];

/** The rules of the common options. `atEnd` is that of `atComplete` and `atError`. */
export function commonRulesWith<AtEnd extends string>(atEnd: Rule<AtEnd>): CommonRules<AtEnd> {
  return { id: text, scheduler, onDrop: callback, ifInvalid, capacity: limit, atComplete: atEnd, atError: atEnd };
}

export const commonRules = /* @__PURE__ */ commonRulesWith(/* @__PURE__ */ oneOf('flush', 'discard'));

export const signals = /* @__PURE__ */ rule<Signals<unknown>>('an Observable', (value) =>
  hasMethod(value, 'subscribe'),
);

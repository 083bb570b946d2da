import { policyError } from '../errors/errors.js';
import type { AnyEvent, AnyWindow, Event, EventWindow } from '../events/event.js';
import { checkOptions } from '../options/check.js';
import type { Duration } from '../time/duration.js';
import { arrange } from './arrange.js';
import { CountingPolicy, createSelectNextPolicy } from './counting/counting.js';
import {
  countingSpec,
  selectNextSpec,
  type CountingWindowOptions,
  type SelectNextOptions,
} from './counting/options.js';
import type { Policy } from './policy.js';
import { publish } from './published.js';
import { temporalSpec, type TemporalWindowOptions } from './temporal/options.js';
import { createTemporalPolicy } from './temporal/temporal.js';

/** A policy from events `E` with content `T` to windows with content `R` and key `K`. */
export type WindowPolicy<T, K, R, E> = Policy<E & Event<T>, EventWindow<NoInfer<R>, NoInfer<K>>>;

/** A new policy of `countingWindow`, for `applyPolicy` or an `EventBuffer`. It takes that operator's arguments. */
export function countingPolicy<T, K = undefined, E = Event<T>, R = E[]>(
  size: number | CountingWindowOptions<T, K, R, E>,
  slide?: number,
): WindowPolicy<T, K, R, E>;
export function countingPolicy(...args: unknown[]): Policy<AnyEvent, AnyWindow> {
  const settings = checkOptions(countingSpec, args);
  return publish(() => new CountingPolicy(settings));
}

/** A new policy of `selectNext`. It takes that operator's arguments. */
export function selectNextPolicy<T, K = undefined, E = Event<T>, R = E[]>(
  options?: SelectNextOptions<T, K, R, E>,
): WindowPolicy<T, K, R, E>;
export function selectNextPolicy(...args: unknown[]): Policy<AnyEvent, AnyWindow> {
  const settings = checkOptions(selectNextSpec, args);
  return publish(() => createSelectNextPolicy(settings));
}

/** A new policy of `temporalWindow`. It takes that operator's arguments. */
export function temporalPolicy<T, K = undefined, E = Event<T>, R = E[]>(
  windowLength: Duration | TemporalWindowOptions<T, K, R, E>,
  windowShift?: Duration,
): WindowPolicy<T, K, R, E>;
export function temporalPolicy(...args: unknown[]): Policy<AnyEvent, AnyWindow> {
  const settings = checkOptions(temporalSpec, args);
  if (settings.watermark === 'previous') {
    throw policyError(
      'temporalPolicy: watermark "previous" needs a pipeline. Give temporalWindow to pipeline().',
      'watermark',
    );
  }
  return publish(() => arrange(settings, createTemporalPolicy));
}

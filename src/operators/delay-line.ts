import type { MonoTypeOperatorFunction } from 'rxjs';
import { delaySpec, type DelayLineOptions } from '../policies/delay/options.js';
import { DelayPolicy } from '../policies/delay/delay.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';

/**
 * Delays each value, with one timer for all of them. Values leave unchanged, in order of due time.
 *
 *     source        -a-b----c|
 *     delayLine(3)  ----a-b----(c|)
 *
 * @example
 * edits$.pipe(delayLine({ delay: '2s', keyBy: (edit) => edit.documentId }))
 */
export function delayLine<T, K = unknown>(
  delay?: Duration | ((value: T) => Duration) | DelayLineOptions<T, K>,
): MonoTypeOperatorFunction<T>;
export function delayLine<T>(...args: unknown[]): MonoTypeOperatorFunction<T> {
  return policyOperator(delaySpec, args, (settings) => new DelayPolicy<T>(settings));
}

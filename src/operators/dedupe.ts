import type { MonoTypeOperatorFunction } from 'rxjs';
import { DedupePolicy } from '../policies/dedupe/dedupe.js';
import { dedupeSpec, type DedupeOptions } from '../policies/dedupe/options.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';

/**
 * Passes a value on at once, and skips its repeats for a while. Repeats don't make that longer.
 *
 *     source     -a-a-b-a-|
 *     dedupe(5)  -a---b-a-|
 *
 * @example
 * messages$.pipe(dedupe('5m', (message) => message.id))
 */
export function dedupe<T, K = unknown>(
  within: Duration | DedupeOptions<T, K>,
  keyBy?: DedupeOptions<T, K>['keyBy'],
): MonoTypeOperatorFunction<T>;
export function dedupe(...args: unknown[]): MonoTypeOperatorFunction<unknown> {
  return policyOperator(dedupeSpec, args, (settings) => new DedupePolicy(settings));
}

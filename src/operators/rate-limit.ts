import type { MonoTypeOperatorFunction } from 'rxjs';
import { rateLimitSpec, type RateLimitOptions } from '../policies/rate-limit/options.js';
import { RateLimitPolicy } from '../policies/rate-limit/rate-limit.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';

/**
 * Lets at most `limit` values leave within any span of `per`. The rest wait their turn, and none is lost.
 *
 *     source           -abc----d|
 *     rateLimit(2, 4)  -ab--c--d|
 *
 * @example
 * ids$.pipe(rateLimit(10, '1s'), mergeMap(fetchUser))
 */
export function rateLimit<T>(limit: number, per: Duration): MonoTypeOperatorFunction<T>;
/** The same by name, where `keyBy` gives each key a limit of its own. */
export function rateLimit<T, K = unknown>(options: RateLimitOptions<T, K>): MonoTypeOperatorFunction<T>;
export function rateLimit(...args: unknown[]): MonoTypeOperatorFunction<unknown> {
  return policyOperator(rateLimitSpec, args, (settings) => new RateLimitPolicy(settings));
}

import type { OperatorFunction } from 'rxjs';
import type { Event } from '../events/event.js';
import { recentSpec, type RecentOptions } from '../policies/recent/options.js';
import { RecentPolicy } from '../policies/recent/recent.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';

/**
 * The events of the last `span` by the clock, oldest first: a fresh array whenever one arrives or expires.
 * With an `aggregate`, its result takes the array's place. With `every`, changes are reported at most that often.
 *
 *     source     -a-b------
 *     recent(4)  -w-x-y-z--     w = [a]  x = [a, b]  y = [b]  z = []
 *
 * @example
 * errors$.pipe(toEvent(), recent({ span: '1m', aggregate: countOf(), every: '1s' }))
 */
export function recent<E extends Event<unknown>, R = E[]>(
  span: Duration | RecentOptions<E, R>,
): OperatorFunction<E, NoInfer<R>>;
export function recent(...args: unknown[]): OperatorFunction<Event<unknown>, unknown> {
  return policyOperator(recentSpec, args, (settings) => new RecentPolicy(settings));
}

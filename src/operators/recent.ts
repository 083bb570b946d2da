import type { OperatorFunction } from 'rxjs';
import type { Event } from '../events/event.js';
import { recentSpec, type RecentOptions } from '../policies/recent/options.js';
import { RecentPolicy } from '../policies/recent/recent.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';

/**
 * The events of the last `span` by the clock, oldest first: a fresh array whenever one arrives or expires.
 *
 *     source     -a-b------
 *     recent(4)  -w-x-y-z--     w = [a]  x = [a, b]  y = [b]  z = []
 *
 * @example
 * errors$.pipe(toEvent(), recent('1m'), map((events) => events.length))
 */
export function recent<E extends Event<unknown>>(span: Duration | RecentOptions<E>): OperatorFunction<E, E[]>;
export function recent(...args: unknown[]): OperatorFunction<Event<unknown>, Event<unknown>[]> {
  return policyOperator(recentSpec, args, (settings) => new RecentPolicy(settings));
}

import type { MonoTypeOperatorFunction } from 'rxjs';
import type { Event } from '../events/event.js';
import { sortSpec, type SortByTimeOptions } from '../policies/sort/options.js';
import { SortPolicy } from '../policies/sort/sort.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';

/**
 * Puts events in time order. Each leaves when the watermark reaches its time; one that arrives behind it is late.
 *
 *     source (event times)  -3-2-6----9-|
 *     sortByTime(3)         -----(23)-6-(9|)
 *
 * @example
 * messages$.pipe(toEvent((message) => message.sentAt), sortByTime('5s'))
 */
export function sortByTime<E extends Event<unknown>>(
  maxOutOfOrder?: Duration | SortByTimeOptions<E>,
): MonoTypeOperatorFunction<E>;
export function sortByTime(...args: unknown[]): MonoTypeOperatorFunction<Event<unknown>> {
  return policyOperator(sortSpec, args, (settings) => new SortPolicy(settings));
}

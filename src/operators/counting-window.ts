import type { OperatorFunction } from 'rxjs';
import type { AnyEvent, AnyWindow, Event } from '../events/event.js';
import { CountingPolicy } from '../policies/counting/counting.js';
import { countingSpec, type CountingWindowOptions } from '../policies/counting/options.js';
import { policyOperator } from './plan.js';
import type { WindowOperator } from './window-operator.js';

/**
 * Groups events by how many have arrived.
 *
 *     source                -a-b-c-d-|
 *     countingWindow(2, 1)  ---x-y-z-|     x = [a, b]  y = [b, c]  z = [c, d]
 *
 * @example
 * orders$.pipe(toEvent(), countingWindow({ size: 50, maxWait: '2s' }))
 */
export function countingWindow<T, K = undefined, E = Event<T>, R = E[]>(
  size: number | CountingWindowOptions<T, K, R, E>,
  slide?: number,
): WindowOperator<T, K, R, E>;
export function countingWindow(...args: unknown[]): OperatorFunction<AnyEvent, AnyWindow> {
  return policyOperator(countingSpec, args, (settings) => new CountingPolicy(settings));
}

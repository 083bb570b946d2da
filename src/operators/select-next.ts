import type { OperatorFunction } from 'rxjs';
import type { AnyEvent, AnyWindow, Event } from '../events/event.js';
import { createSelectNextPolicy } from '../policies/counting/counting.js';
import { selectNextSpec, type SelectNextOptions } from '../policies/counting/options.js';
import { policyOperator } from './plan.js';
import type { WindowOperator } from './window-operator.js';

/**
 * Gives each event a window of its own: `countingWindow(1, 1)`.
 *
 *     source        -a-b-|
 *     selectNext()  -x-y-|     x = [a]  y = [b]
 */
export function selectNext<T, K = undefined, E = Event<T>, R = E[]>(
  options?: SelectNextOptions<T, K, R, E>,
): WindowOperator<T, K, R, E>;
export function selectNext(...args: unknown[]): OperatorFunction<AnyEvent, AnyWindow> {
  return policyOperator(selectNextSpec, args, createSelectNextPolicy);
}

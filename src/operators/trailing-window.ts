import type { OperatorFunction } from 'rxjs';
import type { AnyEvent, AnyWindow, Event } from '../events/event.js';
import { arrange } from '../policies/arrange.js';
import { trailingSpec, type TrailingWindowOptions } from '../policies/trailing/options.js';
import { createTrailingPolicy } from '../policies/trailing/trailing.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';
import type { WindowOperator } from './window-operator.js';

/**
 * Gives each event a window, `(time − span, time]`: that event, and those of its key before it.
 *
 *     source (event times)  -1-3-5-9-|
 *     trailingWindow(4)     -w-x-y-z-|     w = [1]  x = [1, 3]  y = [3, 5]  z = [9]
 *
 * @example
 * failures$.pipe(
 *   trailingWindow({ span: '10m', keyBy: (failure) => failure.user, aggregate: countOf() }),
 *   filter((window) => window.content >= 4),
 * )
 */
export function trailingWindow<T, K = undefined, E = Event<T>, R = E[]>(
  span: Duration | TrailingWindowOptions<T, K, R, E>,
): WindowOperator<T, K, R, E>;
export function trailingWindow(...args: unknown[]): OperatorFunction<AnyEvent, AnyWindow> {
  return policyOperator(trailingSpec, args, (settings) => arrange(settings, createTrailingPolicy));
}

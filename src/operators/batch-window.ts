import type { OperatorFunction } from 'rxjs';
import type { AnyEvent, AnyWindow, Event } from '../events/event.js';
import { BatchPolicy } from '../policies/batch/batch.js';
import { batchSpec, type BatchWindowOptions } from '../policies/batch/options.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';
import type { WindowOperator } from './window-operator.js';

/**
 * Groups events into batches in the order of their arrival: by count, wait, weight or content. None is empty.
 *
 *     source             -a-b-c------d|
 *     batchWindow(2, 4)  ---x-----y---(z|)     x = [a, b]  y = [c]  z = [d]
 *
 * @example
 * lines$.pipe(toEvent(), batchWindow({ weightOf: (line) => line.length, maxWeight: 64_000, maxWait: '1s' }))
 */
export function batchWindow<T, K = undefined, E = Event<T>, R = E[]>(
  size: number | BatchWindowOptions<T, K, R, E>,
  maxWait?: Duration,
): WindowOperator<T, K, R, E>;
export function batchWindow(...args: unknown[]): OperatorFunction<AnyEvent, AnyWindow> {
  return policyOperator(batchSpec, args, (settings) => new BatchPolicy(settings));
}

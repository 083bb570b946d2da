import type { OperatorFunction } from 'rxjs';
import type { AnyEvent, AnyWindow, Event } from '../events/event.js';
import { temporalSpec, type TemporalWindowOptions } from '../policies/temporal/options.js';
import { createTemporalPolicy } from '../policies/temporal/temporal.js';
import { arrange } from '../policies/arrange.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';
import type { WindowOperator } from './window-operator.js';

/**
 * Groups events by their own time, into windows `[start, end)`. A window leaves when the watermark reaches its end.
 *
 *     source (event times)  -1-3-5-9-|
 *     temporalWindow(4)     -----x-y-(z|)     x = [1, 3]  y = [5]  z = [9], partial
 *
 * @example
 * readings$.pipe(toEvent((r) => r.takenAt), temporalWindow({ windowLength: '1m', aggregate: meanOf((r) => r.celsius) }))
 */
export function temporalWindow<T, K = undefined, E = Event<T>, R = E[]>(
  windowLength: Duration | TemporalWindowOptions<T, K, R, E>,
  windowShift?: Duration,
): WindowOperator<T, K, R, E>;
export function temporalWindow(...args: unknown[]): OperatorFunction<AnyEvent, AnyWindow> {
  return policyOperator(temporalSpec, args, (settings) => arrange(settings, createTemporalPolicy));
}

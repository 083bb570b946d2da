import type { OperatorFunction } from 'rxjs';
import type { AnyEvent, AnyWindow, Event } from '../events/event.js';
import { sessionSpec, type SessionWindowOptions } from '../policies/session/options.js';
import { arrange } from '../policies/arrange.js';
import { createSessionPolicy } from '../policies/session/create.js';
import type { Duration } from '../time/duration.js';
import { policyOperator } from './plan.js';
import type { WindowOperator } from './window-operator.js';

/**
 * Groups events into bursts. A session is `[first, last + gap)`.
 *
 *     source (event times)  -1-3-8-9-|
 *     sessionWindow(3)      -----x---(y|)     x = [1, 3]  y = [8, 9], partial
 *
 * @example
 * clicks$.pipe(toEvent((click) => click.at), sessionWindow({ gap: '30m', keyBy: (click) => click.user }))
 */
export function sessionWindow<T, K = undefined, E = Event<T>, R = E[]>(
  gap: Duration | SessionWindowOptions<T, K, R, E>,
): WindowOperator<T, K, R, E>;
export function sessionWindow(...args: unknown[]): OperatorFunction<AnyEvent, AnyWindow> {
  return policyOperator(sessionSpec, args, (settings) => arrange(settings, createSessionPolicy));
}

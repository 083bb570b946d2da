import type { Observable } from 'rxjs';
import type { Event } from '../events/event.js';
import { IntervalJoinPolicy } from '../policies/join/interval.js';
import type { AnyJoined, JoinedEvent } from '../policies/join/join.js';
import { intervalJoinSpec, type IntervalJoinOptions } from '../policies/join/options.js';
import type { Duration } from '../time/duration.js';
import { join } from './join.js';

/**
 * Pairs the events of two streams that are near in time: left − `before` ≤ right ≤ left + `after`.
 *
 *     left (event times)      -1-----7-|
 *     right (event times)     ---2-3---|
 *     intervalJoin(…, 0, 2)   ---x-y---|     x = 1 and 2  y = 1 and 3
 *
 * @example
 * intervalJoin(orders$, payments$, { after: '15m', keyBy: (each) => each.orderId, unmatched: true })
 */
export function intervalJoin<L extends Event<unknown>, R extends Event<unknown>, Unmatched extends boolean = false>(
  left: Observable<L>,
  right: Observable<R>,
  before?: Duration | IntervalJoinOptions<L['content'], R['content'], Unmatched, NoInfer<L>, NoInfer<R>>,
  after?: Duration,
): Observable<JoinedEvent<L, true extends Unmatched ? R | null : R>>;
export function intervalJoin(...args: unknown[]): Observable<AnyJoined> {
  return join(intervalJoinSpec, args, (settings) => new IntervalJoinPolicy(settings));
}

import type { Observable } from 'rxjs';
import type { Event } from '../events/event.js';
import { AsOfJoinPolicy } from '../policies/join/as-of.js';
import type { AnyJoined, JoinedEvent } from '../policies/join/join.js';
import { asOfJoinSpec, type AsOfJoinOptions } from '../policies/join/options.js';
import type { Duration } from '../time/duration.js';
import { join } from './join.js';

/**
 * Gives each left event the last right event at or before it: `withLatestFrom` by event time.
 *
 *     left (event times)   -3---6---|
 *     right (event times)  ---2---5-|
 *     asOfJoin(…)          -------x-(y|)     x = 3 and 2  y = 6 and 5
 *
 * @example
 * asOfJoin(trades$, quotes$, { tolerance: '2s', keyBy: (each) => each.symbol, idleTimeout: '1s' })
 */
export function asOfJoin<L extends Event<unknown>, R extends Event<unknown>>(
  left: Observable<L>,
  right: Observable<R>,
  tolerance?: Duration | AsOfJoinOptions<L['content'], R['content'], NoInfer<L>, NoInfer<R>>,
): Observable<JoinedEvent<L, R | null>>;
export function asOfJoin(...args: unknown[]): Observable<AnyJoined> {
  return join(asOfJoinSpec, args, (settings) => new AsOfJoinPolicy(settings));
}

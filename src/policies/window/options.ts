import type { Aggregate, Selector } from '../../aggregates/aggregate.js';
import { aggregateRule, type Reducer } from '../../aggregates/reducer.js';
import type { Fault } from '../../options/check.js';
import { keyRule, type Keying } from '../keys/keying.js';

/**
 * A selector for each part of a key `K`, which is a tuple. The first half infers the parts. The second takes no real
 * selector, and only gives their parameters a type while `K` is still unknown.
 */
export type KeySelectors<T, K, E> =
  | ({ readonly [Part in keyof K]: Selector<T, K[Part], E> } & readonly unknown[])
  | readonly [Selector<T, never, E>, ...Selector<T, never, E>[]];

/** How a window operator groups and sums up. `T` is the content of its input `E`. */
export interface GroupingOptions<T, K, R, E> {
  /** Makes windows for each key. Keys compare as in a `Map`. With a list, each part does, and the key is their array. */
  readonly keyBy?: Selector<T, K, E> | KeySelectors<T, K, E>;
  /** Gives a result in place of the events. */
  readonly aggregate?: Aggregate<T, R, unknown, E>;
}

export interface GroupingSettings {
  readonly keyBy?: Keying;
  readonly aggregate?: Reducer;
}

export const groupingRules = { keyBy: keyRule, aggregate: aggregateRule };

/** A description's aggregate is no reducer, and its parser has its own check. */
export function looksBack({ aggregate }: Pick<GroupingSettings, 'aggregate'>): boolean {
  return typeof aggregate?.carry === 'function';
}

/** The conflict of every operator with an aggregate, but for temporal and calendar windows. */
export function refuseLookingBack(settings: Pick<GroupingSettings, 'aggregate'>, fault: Fault): void {
  if (!looksBack(settings)) return;
  fault(
    'aggregate',
    'increaseOf and timeWeightedMeanOf look back to the value before a window. Use temporalWindow or calendarWindow; a windowShift makes windows slide.',
  );
}

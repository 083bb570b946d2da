import type { Selector } from '../../aggregates/aggregate.js';
import type { Event } from '../../events/event.js';
import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings, type Signals } from '../../options/common.js';
import { callback, type Callback } from '../../options/rules.js';
import type { Duration } from '../../time/duration.js';
import { groupingRules, refuseLookingBack, type GroupingOptions, type GroupingSettings } from '../window/options.js';
import { batchLimitConflicts, batchLimitRules, type BatchLimits } from './limits.js';

/** At least one limit must be given. Whichever is reached first closes a batch. */
export interface BatchWindowOptions<T, K = undefined, R = Event<T>[], E = Event<T>>
  extends GroupingOptions<T, K, R, E>, CommonOptions<E> {
  /** The most events in a batch. */
  readonly size?: number;
  /** A batch closes this long after its first event arrived. */
  readonly maxWait?: Duration;
  /** What an event weighs toward `maxWeight`, such as its bytes. */
  readonly weightOf?: Selector<T, number, E>;
  /** The most that a batch weighs. An event that is heavier goes alone. */
  readonly maxWeight?: number;
  /** An event for which this holds begins a new batch. */
  readonly closeBefore?: Selector<T, boolean, E>;
  /** An event for which this holds is the last of its batch. */
  readonly closeAfter?: Selector<T, boolean, E>;
  /** Each of its values closes all batches, synchronously. */
  readonly flushOn?: Signals<unknown>;
}

export interface BatchSettings extends BatchLimits, GroupingSettings, CommonSettings {
  readonly closeBefore?: Callback;
  readonly closeAfter?: Callback;
}

const LIMITS = ['size', 'maxWait', 'maxWeight', 'closeBefore', 'closeAfter', 'flushOn'] as const;

export const batchSpec: OptionSpec<BatchSettings> = {
  name: 'batchWindow',
  positional: ['size', 'maxWait'],
  rules: { ...batchLimitRules, closeBefore: callback, closeAfter: callback, ...groupingRules, ...commonRules },
  conflicts(settings, fault): void {
    refuseLookingBack(settings, fault);
    batchLimitConflicts(settings, fault);
    if (!settings.weightOf && LIMITS.every((limit) => settings[limit] === undefined)) {
      fault('size', 'size or another limit must close a batch: maxWait, maxWeight, closeBefore or closeAfter.');
    }
  },
};

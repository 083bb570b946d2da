import type { Event } from '../../events/event.js';
import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { count } from '../../options/rules.js';
import { wait } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import { groupingRules, refuseLookingBack, type GroupingOptions, type GroupingSettings } from '../window/options.js';

export interface CountingWindowOptions<T, K = undefined, R = Event<T>[], E = Event<T>>
  extends GroupingOptions<T, K, R, E>, CommonOptions<E> {
  /** How many events a window holds. */
  readonly size: number;
  /** How many arrivals lie between the starts of two windows. Default: `size`. A larger one skips events. */
  readonly slide?: number;
  /** Also closes a window this long after its first event arrived. Only where `slide` is `size`. */
  readonly maxWait?: Duration;
}

export interface CountingSettings extends GroupingSettings, CommonSettings {
  readonly size: number;
  readonly slide?: number;
  readonly maxWait?: number;
}

export const countingSpec: OptionSpec<CountingSettings> = {
  name: 'countingWindow',
  positional: ['size', 'slide'],
  required: ['size'],
  rules: { size: count, slide: count, maxWait: wait, ...groupingRules, ...commonRules },
  conflicts(settings, fault): void {
    const { size, slide = size, maxWait } = settings;
    refuseLookingBack(settings, fault);
    if (maxWait !== undefined && slide !== size) {
      fault('maxWait', `maxWait needs slide to equal size; got ${slide} and ${size}.`);
    }
  },
};

export type SelectNextOptions<T, K = undefined, R = Event<T>[], E = Event<T>> = GroupingOptions<T, K, R, E> &
  CommonOptions<E>;

export type SelectNextSettings = GroupingSettings & CommonSettings;

export const selectNextSpec: OptionSpec<SelectNextSettings> = {
  name: 'selectNext',
  rules: { ...groupingRules, ...commonRules },
  conflicts: refuseLookingBack,
};

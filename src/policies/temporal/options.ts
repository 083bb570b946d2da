import type { Event } from '../../events/event.js';
import type { Fault, OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { flag, type Rule } from '../../options/rules.js';
import { durationRule, wait } from '../../options/time-rules.js';
import { parseDuration, type Duration } from '../../time/duration.js';
import { parseInstant, type Instant } from '../../time/instant.js';
import { earlyRules, type EarlyOptions, type EarlySettings } from '../early/options.js';
import {
  watermarkConflicts,
  watermarkRules,
  type WatermarkOptions,
  type WatermarkSettings,
} from '../watermark/options.js';
import { groupingRules, looksBack, type GroupingOptions, type GroupingSettings } from '../window/options.js';

/** The options of every window whose bounds are known beforehand: by length, or by the calendar. */
export interface GridWindowOptions<T, K, R, E>
  extends GroupingOptions<T, K, R, E>, WatermarkOptions, EarlyOptions, CommonOptions<E> {
  /** Also emits windows with no event, up to the watermark. A key's begin with its first event. */
  readonly emitEmpty?: boolean;
  /** A closed window stays this much longer, and is emitted again, whole, for each event that joins it. */
  readonly allowedLateness?: Duration;
}

export interface TemporalWindowOptions<T, K = undefined, R = Event<T>[], E = Event<T>> extends GridWindowOptions<
  T,
  K,
  R,
  E
> {
  readonly windowLength: Duration;
  /** The time between the starts of two windows. Default: `windowLength`. */
  readonly windowShift?: Duration;
  /** The first window starts here, and earlier events are skipped. `'now'` is the time of the subscription. */
  readonly windowStart?: Instant;
  /** Without `windowStart`, windows start at this offset plus multiples of the shift. Default: 0. */
  readonly windowOffset?: Duration;
}

export interface GridWindowSettings extends GroupingSettings, WatermarkSettings, EarlySettings, CommonSettings {
  readonly emitEmpty?: boolean;
  readonly allowedLateness?: number;
}

export interface TemporalSettings extends GridWindowSettings {
  readonly windowLength: number;
  readonly windowShift?: number;
  readonly windowStart?: number | 'now';
  readonly windowOffset?: number;
}

export const gridWindowRules = {
  emitEmpty: flag,
  allowedLateness: wait,
  ...earlyRules,
  ...groupingRules,
  ...watermarkRules,
  ...commonRules,
};

export function gridWindowConflicts(settings: GridWindowSettings, fault: Fault): void {
  if (looksBack(settings) && parseDuration(settings.allowedLateness) > 0) {
    fault(
      'allowedLateness',
      "allowedLateness can't be used with increaseOf or timeWeightedMeanOf: a late value would change the next window too. Use maxOutOfOrder.",
    );
  }
  watermarkConflicts(settings, fault);
}

const length = durationRule(
  'a duration above 0 in whole ms, like 500 or "2s"',
  (ms) => Number.isSafeInteger(ms) && ms > 0,
);

const start: Rule<number | 'now'> = {
  expected: '"now", epoch ms, a Date or ISO 8601, in whole ms',
  read(value) {
    if (value === 'now') return value;
    const time = parseInstant(value);
    return Number.isInteger(time) ? time : undefined;
  },
};

export const temporalSpec: OptionSpec<TemporalSettings> = {
  name: 'temporalWindow',
  positional: ['windowLength', 'windowShift'],
  required: ['windowLength'],
  rules: {
    windowLength: length,
    windowShift: length,
    windowStart: start,
    windowOffset: durationRule('a duration in whole ms, like 500 or "-2s"', Number.isSafeInteger),
    ...gridWindowRules,
  },
  slips: {
    timeUnit: 'That is an option of toEvent.',
    size: 'Did you mean "windowLength"? For a number of events, use countingWindow.',
    slide: 'Did you mean "windowShift"? For a number of events, use countingWindow.',
  },
  conflicts: gridWindowConflicts,
};

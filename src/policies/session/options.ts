import type { Event } from '../../events/event.js';
import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { span, timeout } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import { earlyRules, type EarlyOptions, type EarlySettings } from '../early/options.js';
import {
  watermarkConflicts,
  watermarkRules,
  type WatermarkOptions,
  type WatermarkSettings,
} from '../watermark/options.js';
import { groupingRules, refuseLookingBack, type GroupingOptions, type GroupingSettings } from '../window/options.js';

export interface SessionWindowOptions<T, K = undefined, R = Event<T>[], E = Event<T>>
  extends GroupingOptions<T, K, R, E>, WatermarkOptions, EarlyOptions, CommonOptions<E> {
  /** The silence that ends a session. Events exactly this far apart are in different sessions. */
  readonly gap: Duration;
  /** A session ends this long after its first event at the latest. With it, an event before the watermark is late. */
  readonly maxLength?: Duration;
}

export interface SessionSettings extends GroupingSettings, WatermarkSettings, EarlySettings, CommonSettings {
  readonly gap: number;
  readonly maxLength?: number;
}

export const sessionSpec: OptionSpec<SessionSettings> = {
  name: 'sessionWindow',
  positional: ['gap'],
  required: ['gap'],
  rules: { gap: span, maxLength: timeout, ...groupingRules, ...earlyRules, ...watermarkRules, ...commonRules },
  slips: {
    size: 'A session ends after a "gap". For a length of time, use temporalWindow, and for a number of events countingWindow.',
    slide: 'Sessions never overlap. For windows that do, use temporalWindow with windowShift.',
  },
  conflicts(settings, fault): void {
    refuseLookingBack(settings, fault);
    watermarkConflicts(settings, fault);
  },
};

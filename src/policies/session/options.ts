import type { Event } from '../../events/event.js';
import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { span } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import {
  watermarkConflicts,
  watermarkRules,
  type WatermarkOptions,
  type WatermarkSettings,
} from '../watermark/options.js';
import { groupingRules, type GroupingOptions, type GroupingSettings } from '../window/options.js';

export interface SessionWindowOptions<T, K = undefined, R = Event<T>[], E = Event<T>>
  extends GroupingOptions<T, K, R, E>, WatermarkOptions, CommonOptions<E> {
  /** The silence that ends a session. Events exactly this far apart are in different sessions. */
  readonly gap: Duration;
}

export interface SessionSettings extends GroupingSettings, WatermarkSettings, CommonSettings {
  readonly gap: number;
}

export const sessionSpec: OptionSpec<SessionSettings> = {
  name: 'sessionWindow',
  positional: ['gap'],
  required: ['gap'],
  rules: { gap: span, ...groupingRules, ...watermarkRules, ...commonRules },
  slips: {
    size: 'A session ends after a "gap". For a length of time, use temporalWindow, and for a number of events countingWindow.',
    slide: 'Sessions never overlap. For windows that do, use temporalWindow with windowShift.',
  },
  conflicts: watermarkConflicts,
};

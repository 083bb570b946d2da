import type { Event } from '../../events/event.js';
import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { span } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import {
  doubtAboutForgetting,
  watermarkConflicts,
  watermarkRules,
  type WatermarkOptions,
  type WatermarkSettings,
} from '../watermark/options.js';
import { groupingRules, refuseLookingBack, type GroupingOptions, type GroupingSettings } from '../window/options.js';

export interface TrailingWindowOptions<T, K = undefined, R = Event<T>[], E = Event<T>>
  extends GroupingOptions<T, K, R, E>, WatermarkOptions, CommonOptions<E> {
  /** How far back an event's window reaches. An event exactly this much earlier is not in it. */
  readonly span: Duration;
}

export interface TrailingSettings extends GroupingSettings, WatermarkSettings, CommonSettings {
  readonly span: number;
}

export const trailingSpec: OptionSpec<TrailingSettings> = {
  name: 'trailingWindow',
  positional: ['span'],
  required: ['span'],
  rules: { span, ...groupingRules, ...watermarkRules, ...commonRules },
  slips: {
    windowLength: 'Did you mean "span"?',
    size: 'Did you mean "span"? For the last so many events, use countingWindow with a slide of 1.',
    slide: 'Each event has its own window. For windows at fixed times, use temporalWindow with windowShift.',
  },
  conflicts(settings, fault): void {
    refuseLookingBack(settings, fault);
    watermarkConflicts(settings, fault);
  },
  doubt: (settings) => doubtAboutForgetting(settings, 'span', settings.span),
};

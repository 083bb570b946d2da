import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import {
  watermarkConflicts,
  keylessWatermarkRules,
  type WatermarkOptions,
  type WatermarkSettings,
} from '../watermark/options.js';

export interface SortByTimeOptions<E> extends Omit<WatermarkOptions, 'watermark' | 'forgetAfter'>, CommonOptions<E> {
  /** As for a time window. A sort has no keys. */
  readonly watermark?: Exclude<WatermarkOptions['watermark'], 'key'>;
}

export interface SortSettings extends Omit<WatermarkSettings, 'forgetAfter'>, CommonSettings {}

export const sortSpec: OptionSpec<SortSettings> = {
  name: 'sortByTime',
  positional: ['maxOutOfOrder'],
  rules: { ...keylessWatermarkRules, ...commonRules },
  conflicts(settings, fault): void {
    if (settings.watermark !== 'key') return watermarkConflicts(settings, fault);
    fault('watermark', 'a sort puts all events in one order, so it has no watermark "key". Give that to a window.');
  },
};

import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import {
  watermarkConflicts,
  watermarkRules,
  type WatermarkOptions,
  type WatermarkSettings,
} from '../watermark/options.js';

export interface SortByTimeOptions<E> extends WatermarkOptions, CommonOptions<E> {}

export interface SortSettings extends WatermarkSettings, CommonSettings {}

export const sortSpec: OptionSpec<SortSettings> = {
  name: 'sortByTime',
  positional: ['maxOutOfOrder'],
  rules: { ...watermarkRules, ...commonRules },
  conflicts: watermarkConflicts,
};

import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonSettings } from '../../options/common.js';
import { callback, type Callback } from '../../options/rules.js';

export interface FilterSettings extends CommonSettings {
  /** Whether an input is passed on. */
  readonly where: Callback;
}

export const filterSpec: OptionSpec<FilterSettings> = {
  name: 'filter',
  required: ['where'],
  rules: { where: callback, ...commonRules },
};

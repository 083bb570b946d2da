import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { timeout } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';

export interface RecentOptions<E> extends CommonOptions<E> {
  /** How long after its own time an event stays. */
  readonly span: Duration;
}

export interface RecentSettings extends CommonSettings {
  readonly span: number;
}

export const recentSpec: OptionSpec<RecentSettings> = {
  name: 'recent',
  positional: ['span'],
  required: ['span'],
  rules: { span: timeout, ...commonRules },
};

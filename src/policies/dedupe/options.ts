import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { timeout } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import { keyRule, type Keying, type KeyOfValue } from '../keys/keying.js';

export interface DedupeOptions<T, K = unknown> extends CommonOptions<T> {
  /** For how long after a value has passed those with its key are skipped. */
  readonly within: Duration;
  /** What makes two values the same. With a list, each part must be. Default: the value itself, as in a `Set`. */
  readonly keyBy?: KeyOfValue<T, K>;
}

export interface DedupeSettings extends CommonSettings {
  readonly within: number;
  readonly keyBy?: Keying;
}

export const dedupeSpec: OptionSpec<DedupeSettings> = {
  name: 'dedupe',
  positional: ['within', 'keyBy'],
  required: ['within'],
  rules: { within: timeout, keyBy: keyRule, ...commonRules },
};

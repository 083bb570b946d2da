import type { OptionSpec } from '../../options/check.js';
import { count } from '../../options/rules.js';
import { span } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import { holdingRules, type HoldingOptions, type HoldingSettings } from '../holding/options.js';
import { keyRule, type Keying, type KeyOfValue } from '../keys/keying.js';

export interface RateLimitOptions<T, K = unknown> extends HoldingOptions<T> {
  /** The most values that leave within any span of `per`. */
  readonly limit: number;
  readonly per: Duration;
  /** Gives each key a limit of its own. With a list, the key is the array of its parts. */
  readonly keyBy?: KeyOfValue<T, K>;
}

export interface RateLimitSettings extends HoldingSettings {
  readonly limit: number;
  readonly per: number;
  readonly keyBy?: Keying;
}

export const rateLimitSpec: OptionSpec<RateLimitSettings> = {
  name: 'rateLimit',
  positional: ['limit', 'per'],
  required: ['limit', 'per'],
  rules: { limit: count, per: span, keyBy: keyRule, ...holdingRules },
  slips: { interval: 'Did you mean "per"?' },
};

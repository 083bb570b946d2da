import type { OptionSpec } from '../../options/check.js';
import {
  commonRulesWith,
  signals,
  type CommonOptions,
  type CommonSettings,
  type Signals,
} from '../../options/common.js';
import { oneOf, orCallback, type Callback } from '../../options/rules.js';
import { wait } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import type { Instant } from '../../time/instant.js';
import { keyRule, type Keying } from '../keys/keying.js';

/** A function for each part of a key `K`, which is a tuple. It has the two halves of `KeySelectors`. */
export type KeyFunctions<T, K> =
  | ({ readonly [Part in keyof K]: (value: T) => K[Part] } & readonly unknown[])
  | readonly [(value: T) => never, ...((value: T) => never)[]];

export interface DelayLineOptions<T, K = unknown> extends CommonOptions<T, 'wait' | 'flush' | 'discard'> {
  /** How long each value waits. Default: 0. What a function gives may be negative, for a value that is overdue. */
  readonly delay?: Duration | ((value: T) => Duration);
  /** The delay counts from then, instead of from arrival. */
  readonly since?: 'eventTime' | ((value: T) => Instant);
  /** Keeps one pending value per key. With a list, the key is the array of its parts. */
  readonly keyBy?: ((value: T) => K) | KeyFunctions<T, K>;
  /** When a key has a pending value: `'replace'` it and restart the wait (the default), or `'keep'` it. */
  readonly ifPending?: 'replace' | 'keep';
  /** Keys whose pending value is removed. */
  readonly cancel?: Signals<NoInfer<K>>;
  /** What happens at `capacity`. The oldest value is the one that arrived first. Default: `'error'`. */
  readonly overflow?: 'error' | 'dropOldest' | 'dropNewest' | 'releaseOldest';
}

export interface DelaySettings
  extends CommonSettings, Pick<DelayLineOptions<unknown>, 'ifPending' | 'cancel' | 'overflow'> {
  readonly delay?: number | Callback;
  readonly since?: 'eventTime' | Callback;
  readonly keyBy?: Keying;
}

export const delaySpec: OptionSpec<DelaySettings> = {
  name: 'delayLine',
  positional: ['delay'],
  rules: {
    delay: orCallback(wait),
    since: orCallback(oneOf('eventTime')),
    keyBy: keyRule,
    ifPending: oneOf('replace', 'keep'),
    cancel: signals,
    overflow: oneOf('error', 'dropOldest', 'dropNewest', 'releaseOldest'),
    ...commonRulesWith(oneOf('wait', 'flush', 'discard')),
  },
  conflicts(settings, fault): void {
    for (const option of ['ifPending', 'cancel'] as const) {
      if (settings[option] && !settings.keyBy) fault(option, `${option} needs keyBy.`);
    }
  },
};

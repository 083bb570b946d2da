import type { OptionSpec } from '../../options/check.js';
import { signals, type Signals } from '../../options/common.js';
import { oneOf, orCallback, type Callback } from '../../options/rules.js';
import { wait } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import type { Instant } from '../../time/instant.js';
import { holdingRules, type HoldingOptions, type HoldingSettings } from '../holding/options.js';
import { keyRule, type Keying, type KeyOfValue } from '../keys/keying.js';

export interface DelayLineOptions<T, K = unknown> extends HoldingOptions<T> {
  /** How long each value waits. Default: 0. What a function gives may be negative, for a value that is overdue. */
  readonly delay?: Duration | ((value: T) => Duration);
  /** The delay counts from then, instead of from arrival. */
  readonly since?: 'eventTime' | ((value: T) => Instant);
  /** Keeps one pending value per key. With a list, the key is the array of its parts. */
  readonly keyBy?: KeyOfValue<T, K>;
  /** When a key has a pending value: `'replace'` it and restart the wait (the default), or `'keep'` it. */
  readonly ifPending?: 'replace' | 'keep';
  /** With `keyBy`: a value leaves at most this long after the first of those that it replaces arrived. */
  readonly maxWait?: Duration;
  /** Keys whose pending value is removed. */
  readonly cancel?: Signals<NoInfer<K>>;
  /** Each of its values lets out all that is pending, synchronously. */
  readonly flushOn?: Signals<unknown>;
}

export interface DelaySettings
  extends HoldingSettings, Pick<DelayLineOptions<unknown>, 'ifPending' | 'cancel' | 'flushOn'> {
  readonly maxWait?: number;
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
    maxWait: wait,
    cancel: signals,
    flushOn: signals,
    ...holdingRules,
  },
  conflicts(settings, fault): void {
    for (const option of ['ifPending', 'cancel'] as const) {
      if (settings[option] && !settings.keyBy) fault(option, `${option} needs keyBy.`);
    }
    if (settings.maxWait !== undefined && !settings.keyBy) {
      fault('maxWait', 'maxWait needs keyBy, since only a value that is replaced waits longer than its delay.');
    }
  },
};

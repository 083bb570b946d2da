import type { OptionSpec } from '../../options/check.js';
import type { Signals } from '../../options/common.js';
import { rule } from '../../options/rules.js';
import type { Duration } from '../../time/duration.js';
import { batchLimitConflicts, batchLimitRules, type BatchLimits } from '../batch/limits.js';
import { holdingRules, type HoldingOptions, type HoldingSettings, type Overflow } from '../holding/options.js';

export interface BatchMapOptions<T> extends HoldingOptions<T> {
  /** The most values in a batch. Default: no limit. */
  readonly size?: number;
  /** A batch that isn't full starts once its oldest value has waited this long. Default: 0, from the timer. */
  readonly maxWait?: Duration;
  /** What a value weighs toward `maxWeight`, such as its bytes. */
  readonly weightOf?: (value: T) => number;
  /** The most that a batch weighs. A value that is heavier goes alone. */
  readonly maxWeight?: number;
  /** Each of its values sends all that waits: synchronously, or as soon as the batch in flight is done. */
  readonly flushOn?: Signals<unknown>;
  /** What happens when more than `capacity` values wait. Those in flight don't count. Default: `'error'`. */
  readonly overflow?: Exclude<Overflow, 'releaseOldest'>;
}

export interface BatchMapSettings extends BatchLimits, HoldingSettings {
  readonly send: (values: unknown[]) => unknown;
}

export const batchMapSpec: OptionSpec<BatchMapSettings> = {
  name: 'batchMap',
  positional: ['send'],
  required: ['send'],
  rules: {
    // Not guarded as other callbacks are: what it throws is its failure, and is passed on as it is.
    send: /* @__PURE__ */ rule('a function', (value) => typeof value === 'function'),
    ...batchLimitRules,
    ...holdingRules,
  },
  slips: { keyBy: 'It has one batch in flight for all keys. For one per key, use batchMap within groupBy.' },
  conflicts(settings, fault): void {
    batchLimitConflicts(settings, fault);
    if (settings.overflow !== 'releaseOldest') return;
    fault('overflow', 'overflow "releaseOldest" would put a second batch in flight. Use "dropOldest" or "dropNewest".');
  },
};

import type { Aggregate } from '../../aggregates/aggregate.js';
import { aggregateRule, type Reducer } from '../../aggregates/reducer.js';
import type { Event } from '../../events/event.js';
import type { OptionSpec } from '../../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { finiteWait, timeout } from '../../options/time-rules.js';
import type { Duration } from '../../time/duration.js';
import { refuseLookingBack } from '../window/options.js';

/** `E` is the input, and `R` the output. */
export interface RecentOptions<E, R = E[]> extends CommonOptions<E> {
  /** How long after its own time an event stays. */
  readonly span: Duration;
  /** Gives a result in place of the events. */
  readonly aggregate?: Aggregate<E extends Event<infer T> ? T : never, R, unknown, E>;
  /** The first unreported change starts a wait of this length, and one value leaves at its end. */
  readonly every?: Duration;
}

export interface RecentSettings extends CommonSettings {
  readonly span: number;
  readonly aggregate?: Reducer;
  readonly every?: number;
}

export const recentSpec: OptionSpec<RecentSettings> = {
  name: 'recent',
  positional: ['span'],
  required: ['span'],
  rules: { span: timeout, aggregate: aggregateRule, every: finiteWait, ...commonRules },
  slips: { keyBy: 'For the last span of each key, use trailingWindow, or groupBy before recent.' },
  conflicts: refuseLookingBack,
};

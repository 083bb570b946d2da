import type { Event, EventWindow } from '../../events/event.js';
import type { OptionSpec } from '../../options/check.js';
import type { CommonOptions, CommonSettings } from '../../options/common.js';
import { callback, flag, limit, rule, scheduler } from '../../options/rules.js';
import type { Policy } from '../../policies/policy.js';
import { policyRule } from '../../policies/published.js';
import type { BufferOptions } from '../parts/options.js';

export interface EventBufferOptions<T, W = EventWindow<Event<T>[], unknown>>
  extends BufferOptions, Pick<CommonOptions<Event<T>>, 'onDrop'> {
  /** The most that may be held, what the policy holds included. Beyond it, adds wait. Default: 10,000,000. */
  readonly capacity?: number;
  /** Keeps the events in order of `stamp.startTime`, ties in arrival order. Default: false. */
  readonly sorted?: boolean;
  /** Selects the windows of `takeWindow()`: a policy, or a function that makes one. Default: `selectNextPolicy()`. */
  readonly policy?: Policy<Event<T>, W> | (() => Policy<Event<T>, W>);
}

export type AnyPolicy = Policy<Event<unknown>, unknown>;

export interface EventBufferSettings extends Pick<CommonSettings, 'capacity' | 'onDrop' | 'scheduler'> {
  readonly sorted?: boolean;
  readonly policy?: AnyPolicy | (() => unknown);
}

export const name = 'EventBuffer';

export const eventBufferSpec: OptionSpec<EventBufferSettings> = {
  name,
  positional: ['capacity'],
  rules: {
    capacity: limit,
    sorted: flag,
    policy: /* @__PURE__ */ rule(
      'a policy, such as countingPolicy(3, 1) or policyOf(description), or a function that makes one',
      (value) => typeof value === 'function' || policyRule.read(value, 'policy') !== undefined,
    ),
    onDrop: callback,
    scheduler,
  },
};

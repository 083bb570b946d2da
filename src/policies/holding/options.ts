// What the operators have in common that take any value, and hold it for a while.
import { commonRulesWith, type CommonOptions, type CommonSettings } from '../../options/common.js';
import { oneOf } from '../../options/rules.js';

export type Overflow = 'error' | 'dropOldest' | 'dropNewest' | 'releaseOldest';

export interface HoldingOptions<T> extends CommonOptions<T, 'wait' | 'flush' | 'discard'> {
  /** What happens at `capacity`. The oldest value is the one that arrived first. Default: `'error'`. */
  readonly overflow?: Overflow;
}

export interface HoldingSettings extends CommonSettings {
  readonly overflow?: Overflow;
}

export const holdingRules = {
  overflow: /* @__PURE__ */ oneOf('error', 'dropOldest', 'dropNewest', 'releaseOldest'),
  .../* @__PURE__ */ commonRulesWith(/* @__PURE__ */ oneOf('wait', 'flush', 'discard')),
};

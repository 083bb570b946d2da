import type { OperatorFunction } from 'rxjs';
import { checkArgument } from '../options/argument.js';
import { checkOptions } from '../options/check.js';
import { commonRules, type CommonOptions, type CommonSettings } from '../options/common.js';
import { callback, readInput } from '../options/rules.js';
import type { CorePolicy } from '../policies/core-policy.js';
import type { Policy } from '../policies/policy.js';
import { adopt, policyRule } from '../policies/published.js';
import { operatorFor } from './plan.js';

export type ApplyPolicyOptions<In> = CommonOptions<In>;

const name = 'applyPolicy';

/**
 * Turns a policy into an operator. `createPolicy` is called for each subscription.
 * `options` go before those that the policy was made with.
 *
 * @example
 * events$.pipe(applyPolicy(() => countingPolicy(3, 1)))
 */
export function applyPolicy<In, Out>(
  createPolicy: () => Policy<In, Out>,
  options?: ApplyPolicyOptions<In>,
): OperatorFunction<In, Out> {
  checkArgument(name, 'createPolicy', callback, createPolicy);
  const settings = checkOptions<CommonSettings>({ name, rules: commonRules }, [options]);
  const adopted = (): CorePolicy => adopt(readInput(`${name}: the result of createPolicy`, policyRule, createPolicy()));
  return operatorFor({ stages: [{ settings, createPolicy: adopted }] });
}

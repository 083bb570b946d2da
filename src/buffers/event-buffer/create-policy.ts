import { isObservable } from 'rxjs';
import { PolicyError } from '../../errors/errors.js';
import { checkArgument } from '../../options/argument.js';
import type { CorePolicy } from '../../policies/core-policy.js';
import type { CountingSettings } from '../../policies/counting/options.js';
import { selectNextPolicy } from '../../policies/factories.js';
import type { Policy } from '../../policies/policy.js';
import { adopt, policyRule, remake } from '../../policies/published.js';
import { name, type EventBufferSettings } from './options.js';

/**
 * The policy for one run of the buffer, from a start to a stop. One of ours can't be used after its flush, so it only
 * lends its settings to a new one. A user's own object is all there is, and serves every run.
 */
export function createPolicy({ policy = selectNextPolicy }: EventBufferSettings): CorePolicy {
  const given =
    typeof policy === 'function'
      ? checkArgument(name, 'the result of policy', policyRule, resultOf(policy))
      : (policy as Policy<unknown, unknown>);
  return remake(given) ?? adopt(given);
}

/** An operator is a function too. Called without its source, it gives an Observable or trips over the lack. */
function resultOf(make: () => unknown): unknown {
  try {
    const made = make();
    if (!isObservable(made) && typeof made !== 'function') return made;
  } catch (error) {
    if (!make.length || !(error instanceof TypeError)) throw error;
  }
  throw refused(
    'policy',
    'policy must be a policy, not an operator. Write countingPolicy(…) for countingWindow(…), ' +
      'likewise temporalPolicy or selectNextPolicy, and policyOf(…) for fromPolicy(…).',
  );
}

function refused(path: string, message: string): PolicyError {
  return new PolicyError(`${name}: ${message}`, [{ path, message }]);
}

/** Refuses a policy that is known beforehand never to fill a window within `capacity`. */
export function checkRoom(policy: CorePolicy, capacity: number): void {
  if (policy.type !== 'counting') return;
  const { size, slide = size, aggregate, maxWait = Infinity } = policy.settings as CountingSettings;
  // What it holds before the event that fills a window, and that event.
  const needed = (aggregate ? Math.ceil((size - 1) / slide) : size - 1) + 1;
  if (needed <= capacity || maxWait < Infinity) return;
  throw refused(
    'capacity',
    `the policy can never fill a window within capacity ${capacity}. It needs ${needed} or more.`,
  );
}

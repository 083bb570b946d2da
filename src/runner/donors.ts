// In a change of policy, a rate limit or a dedupe goes on from the one that it replaces: its donor.
import type { CorePolicy } from '../policies/core-policy.js';
import type { Role } from '../policies/policy-type.js';

interface Member {
  readonly policy: CorePolicy;
  readonly role: Role;
}

/**
 * For each successor that can inherit, the next old stage of its type that was fed the same kind of value, if any.
 * From `[window, rateLimit]` to `[other window, rateLimit]` there is one. To `[rateLimit, window]` there is none: the old
 * limit holds windows, and the new one takes events.
 */
export function donorsFor<Old extends Member>(successors: readonly Member[], old: readonly Old[]): (Old | undefined)[] {
  const unclaimed = new Set(old);
  return successors.map((successor) => {
    if (!successor.policy.inherit) return undefined;
    const isAlike = (stage: Old): boolean =>
      stage.policy.type === successor.policy.type &&
      countWindowsBefore(stage, old) === countWindowsBefore(successor, successors);
    const donor = [...unclaimed].find(isAlike);
    if (donor) unclaimed.delete(donor);
    return donor;
  });
}

function countWindowsBefore(member: Member, pipeline: readonly Member[]): number {
  return pipeline.slice(0, pipeline.indexOf(member)).filter(({ role }) => role === 'window').length;
}

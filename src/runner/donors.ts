// In a change of policy, a rate limit or a dedupe goes on from the one that it replaces: its donor.
import type { CorePolicy } from '../policies/core-policy.js';
import type { Role } from '../policies/policy-type.js';

interface Member {
  readonly policy: CorePolicy;
  readonly role: Role;
}

/**
 * For each successor that can inherit, the next old stage of its type behind as many windows, if there is one. What
 * that holds is then of the kind that the successor takes.
 */
export function donorsFor<Old extends Member>(successors: readonly Member[], old: readonly Old[]): (Old | undefined)[] {
  const unclaimed = new Set(old);
  return successors.map((successor) => {
    if (!successor.policy.inherit) return undefined;
    const isAlike = (stage: Old): boolean =>
      stage.policy.type === successor.policy.type && windowsBefore(stage, old) === windowsBefore(successor, successors);
    const donor = [...unclaimed].find(isAlike);
    if (donor) unclaimed.delete(donor);
    return donor;
  });
}

function windowsBefore(member: Member, pipeline: readonly Member[]): number {
  return pipeline.slice(0, pipeline.indexOf(member)).filter(({ role }) => role === 'window').length;
}

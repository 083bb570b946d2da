import { policyError } from '../errors/errors.js';
import { show } from '../errors/show.js';
import { followsPrevious, planOf, type Plan, type StagePlan } from '../operators/plan.js';
import type { CorePolicy } from '../policies/core-policy.js';
import { saverOf } from '../policies/types.js';

/** How an operator is run when its state is saved. It throws a `PolicyError` if that can't be done. */
export function savedPlanOf(operator: unknown, caller: string): Plan {
  const plan = planOf(operator);
  if (!plan) {
    throw policyError(
      `${caller}: it takes an operator of this library with one input, such as batchMap(send), or a pipeline(…) of ` +
        `those; got ${show(operator)}. No other has a state that it can save, so pipe the rest before or after it.`,
    );
  }
  const stages = withDescriptionsWhole(plan.stages).map(unwrapped);
  for (const stage of stages) saverOf(stage.createPolicy());
  return { ...plan, stages };
}

/** `applyPolicy` hides the state of a policy of ours, such as `countingPolicy`, so that runs by itself. */
function unwrapped(stage: StagePlan): StagePlan {
  const createPolicy = (): CorePolicy => {
    const policy = stage.createPolicy();
    return policy.core ?? policy;
  };
  return { ...stage, createPolicy };
}

/**
 * Makes the stages of each description one stage, which another description can take over from. A stage in code that
 * follows a watermark couldn't see into that.
 */
function withDescriptionsWhole(stages: readonly StagePlan[]): readonly StagePlan[] {
  if (stages.some((stage) => !stage.whole && followsPrevious(stage))) return stages;
  return stages.flatMap((stage) => (!stage.whole ? stage : stage.whole.index === 0 ? stage.whole.stage : []));
}

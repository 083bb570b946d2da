import { Runner } from '../runner/runner.js';
import { Stage } from '../runner/stage.js';
import { Clock } from '../time/clock.js';
import type { Plan } from './plan.js';

/** A runner with new policies for a plan's stages, and the clock of the scheduler that one of them names. */
export function startRunner(plan: Plan, emit: (output: unknown) => void): { runner: Runner; clock: Clock } {
  const policies = plan.stages.map((stage) => stage.createPolicy());
  const settings = policies.map((policy, index) => ({ ...policy.settings, ...plan.stages[index]!.settings }));
  const clock = new Clock(settings.find(({ scheduler }) => scheduler)?.scheduler);
  const runner = new Runner(clock, emit);
  runner.supervisor = plan.supervisor;
  const stages = policies.map((policy, index) => new Stage(runner, policy, settings[index]!));
  runner.start(stages);
  runner.relay = plan.createRelay?.(stages);
  return { runner, clock };
}

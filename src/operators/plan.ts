import { Observable, type OperatorFunction } from 'rxjs';
import { policyError } from '../errors/errors.js';
import { labelled } from '../errors/label.js';
import { checkOptions, type OptionSpec } from '../options/check.js';
import type { CommonSettings } from '../options/common.js';
import { extend } from '../options/extend.js';
import type { CorePolicy, Supervisor } from '../policies/core-policy.js';
import type { Arrangement } from '../policies/watermark/event-time-policy.js';
import type { Runner } from '../runner/runner.js';
import type { Stage } from '../runner/stage.js';
import { Driver } from './driver.js';

export interface StagePlan {
  /** They go before those that the policy was made with. */
  readonly settings: CommonSettings;
  /** Called for each subscription. */
  createPolicy(arrangement?: Arrangement): CorePolicy;
  /** Whether it has a watermark, which a later stage can follow. */
  readonly hasWatermark?: boolean;
  /** Whether each key has its own. */
  readonly isPerKey?: boolean;
  /** With `windowStart: 'now'`, which is part of the saved state from the start. */
  readonly startsNow?: boolean;
  /** For a stage of a fixed description: its index there, and all of that as one stage which follows descriptions. */
  readonly whole?: { readonly index: number; readonly stage: StagePlan };
}

/** What an operator of ours runs. */
export interface Plan {
  readonly stages: readonly StagePlan[];
  /** There for a pipeline, so that an operator by itself carries no relay. */
  readonly createRelay?: (stages: readonly Stage[]) => Runner['relay'];
  readonly supervisor?: Supervisor;
  /** There if the operator is more than its stages: it adds the rest to whatever runs those. */
  readonly around?: (running: OperatorFunction<unknown, unknown>) => OperatorFunction<unknown, unknown>;
}

/** A registered symbol, so that our ESM and CommonJS builds know each other's operators. */
const PLAN = /* @__PURE__ */ Symbol.for('rxjs-windowing.plan');

/** Marks an operator as ours, so that `pipeline` can run its stages and `describePolicy` can read them. */
export function withPlan<In, Out>(operator: OperatorFunction<In, Out>, plan: Plan): OperatorFunction<In, Out> {
  return Object.assign(operator, { [PLAN]: plan });
}

/** `undefined` for anything but an operator of ours. */
export function planOf(operator: unknown): Plan | undefined {
  return (operator as { [PLAN]?: Plan } | null | undefined)?.[PLAN];
}

/** The operator that runs a plan. */
export function operatorFor<In, Out>(plan: Plan): OperatorFunction<In, Out> {
  const running: OperatorFunction<unknown, unknown> = (source) =>
    new Observable((subscriber) => new Driver(plan, subscriber).run(source));
  return withPlan(plan.around?.(running) ?? running, plan) as OperatorFunction<In, Out>;
}

/** The operator that runs one policy. It checks the call's arguments here and now. */
export function policyOperator<S extends CommonSettings, In, Out>(
  spec: OptionSpec<S>,
  args: readonly unknown[],
  create: (settings: S) => CorePolicy<In, Out>,
): OperatorFunction<In, Out> {
  const settings = checkOptions(spec, args);
  const stage = {
    settings,
    createPolicy: (arrangement?: Arrangement): CorePolicy =>
      create(arrangement ? extend(settings, arrangement) : settings) as CorePolicy,
    hasWatermark: 'watermark' in spec.rules,
    isPerKey: 'watermark' in settings && settings.watermark === 'key',
    startsNow: 'windowStart' in settings && settings.windowStart === 'now',
  };
  const plan = { stages: [stage] };
  return followsPrevious(stage) ? withPlan(() => refuseToFollow(stage), plan) : operatorFor(plan);
}

export function followsPrevious({ settings }: StagePlan): boolean {
  return 'watermark' in settings && settings.watermark === 'previous';
}

export function refuseToFollow({ settings }: StagePlan): never {
  const fault =
    'watermark "previous" needs a time window or a sort before it, in the same pipeline(…). One inside applyPolicy or live config is none.';
  throw policyError(labelled(settings, fault), 'watermark');
}

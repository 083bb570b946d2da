import type { OperatorFunction } from 'rxjs';
import type { PolicyDescription } from '../config/description.js';
import { fromPolicy } from '../config/from-policy.js';
import { policyError } from '../errors/errors.js';
import type { AnyEvent } from '../events/event.js';
import { planOf, type Plan } from '../operators/plan.js';
import { savedPlanOf } from '../resume/saved-plan.js';
import type { InRecord } from './client.js';
import { StageKeys } from './keys.js';
import type { KafkaSettings } from './options.js';
import type { Layout } from './topics.js';

/** What each partition of a worker runs. */
export interface Job {
  readonly plan: Plan;
  readonly settings: KafkaSettings;
  readonly layout: Layout;
  readEvent(record: InRecord): AnyEvent;
}

/** A policy that can run on Kafka. */
export interface CheckedPolicy {
  readonly plan: Plan;
  /** Throws a `PolicyError` if it is known beforehand not to go with that many partitions. */
  checkKeys(partitions: number): void;
}

export function checkPolicy(
  policy: PolicyDescription | OperatorFunction<never, unknown>,
  settings: KafkaSettings,
): CheckedPolicy {
  const operator = typeof policy === 'function' ? policy : fromPolicy(policy);
  const plan = savedPlanOf(operator, 'runOnKafka');
  const { stages } = planOf(operator)!;
  const policies = stages
    .map((stage) => stage.createPolicy())
    .flatMap((made) => made.innerPolicies?.() ?? made.core ?? made);
  if (policies.some(({ type }) => type === 'batchMap')) {
    throw policyError(
      "runOnKafka: what batchMap sends can't be part of a transaction. Use batchWindow, and send from the output.",
    );
  }
  if (stages[0]!.settings.name === 'toEvent') {
    throw policyError('runOnKafka: it makes the events itself. Leave toEvent out, and give the option time.');
  }
  return {
    plan,
    checkKeys(partitions): void {
      if (needsKeyCheck(settings, partitions)) new StageKeys(policies).checkStages(partitions);
    },
  };
}

/** Whether results are for the whole topic, and so each key must live in one of its partitions. */
export function needsKeyCheck({ perPartition }: KafkaSettings, partitions: number): boolean {
  return partitions > 1 && !perPartition;
}

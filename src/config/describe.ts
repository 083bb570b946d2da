import type { OperatorFunction } from 'rxjs';
import { isTotals } from '../aggregates/totals.js';
import { PolicyError, policyError } from '../errors/errors.js';
import { labelled } from '../errors/label.js';
import { planOf, type StagePlan } from '../operators/plan.js';
import { TYPE_NAMES, TYPES, type Settings } from '../policies/types.js';
import type { PolicyDescription } from './description.js';
import { descriptionOf, type DescribedStage } from './from-policy.js';
import { parsePolicy } from './read/parse.js';

const OPERATOR_TYPES = TYPE_NAMES.filter((type) => !TYPES[type].isOnlyInFiles);

/**
 * The description of one of this library's operators, or of a pipeline. `scheduler` and `onDrop` belong to the runtime and are left
 * out. Any other option that is a function or an Observable can't be data: that throws a `PolicyError` naming it.
 *
 * @example
 * describePolicy(temporalWindow(60_000)) // { type: 'temporal', windowLength: '1m' }
 */
export function describePolicy<In, Out>(operator: OperatorFunction<In, Out>): PolicyDescription {
  const known = descriptionOf.get(operator);
  if (known) return parsePolicy(known);
  const stages = planOf(operator)?.stages.map(describeStage);
  if (!stages) throw notDescribable();
  return parsePolicy(stages.length === 1 ? stages[0] : stages);
}

function notDescribable(): PolicyError {
  const names = OPERATOR_TYPES.map((type) => TYPES[type].spec.name).join(', ');
  return policyError(
    `describePolicy: it takes an operator made by ${names}, by fromPolicy with a fixed description, or a pipeline of those.`,
  );
}

function describeStage(stage: StagePlan): unknown {
  if ('description' in stage) return (stage as DescribedStage).description;
  const settings = stage.settings as Settings;
  const type = OPERATOR_TYPES.find((name) => TYPES[name].spec.name === settings.name);
  if (!type) throw notDescribable();

  const description: Record<string, unknown> = { type };
  for (const [option, value] of Object.entries(settings)) {
    if (option === 'name' || option === 'scheduler' || option === 'onDrop') continue;
    description[option] = option === 'aggregate' ? describeAggregate(value) : asData(value);
    if (description[option] !== undefined) continue;
    const message = `${option} ${whyNoData(option, value)}, which a description can't hold.`;
    throw new PolicyError(`describePolicy: ${labelled(settings, message)}`, [{ path: option, message }]);
  }
  return description;
}

function asData(value: unknown): unknown {
  return typeof value === 'function' || typeof value === 'object' ? undefined : value;
}

function whyNoData(option: string, value: unknown): string {
  if (option === 'aggregate') return 'holds a function';
  return option === 'keyBy' || typeof value === 'function' ? 'is a function' : 'is an Observable';
}

/** Only a count has no selector. */
function describeAggregate(reducer: unknown): unknown {
  if (!isTotals(reducer) || reducer.totals.some(({ of }) => of !== 'count')) return undefined;
  if (reducer.total) return { op: 'count' };
  const names = Object.keys(reducer.result(reducer.create()) as object);
  return Object.fromEntries(names.map((name) => [name, { op: 'count' }]));
}

import type { OperatorFunction } from 'rxjs';
import { policyError } from '../errors/errors.js';
import { labelled } from '../errors/label.js';
import { show } from '../errors/show.js';
import { Relay } from '../runner/relay.js';
import { followsPrevious, operatorFor, planOf, refuseToFollow, type Plan, type StagePlan } from './plan.js';

/**
 * Runs operators of this library one after another, with one timer. It gives what they give when piped, and a stage
 * with `watermark: 'previous'` closes its windows as soon as the stage before it has.
 * A `scheduler` that one stage names serves all.
 *
 * @example
 * events$.pipe(
 *   pipeline(
 *     temporalWindow({ windowLength: '1m', watermark: 'clock', aggregate: countOf() }),
 *     temporalWindow({ windowLength: '1h', watermark: 'previous', aggregate: maxOf((count) => count) }),
 *   ),
 * )
 */
export function pipeline<T, A>(first: OperatorFunction<T, A>): OperatorFunction<T, A>;
export function pipeline<T, A, B>(
  first: OperatorFunction<T, A>,
  second: OperatorFunction<A, B>,
): OperatorFunction<T, B>;
export function pipeline<T, A, B, C>(
  first: OperatorFunction<T, A>,
  second: OperatorFunction<A, B>,
  third: OperatorFunction<B, C>,
): OperatorFunction<T, C>;
export function pipeline<T, A, B, C, D>(
  first: OperatorFunction<T, A>,
  second: OperatorFunction<A, B>,
  third: OperatorFunction<B, C>,
  fourth: OperatorFunction<C, D>,
): OperatorFunction<T, D>;
export function pipeline<T, A, B, C, D, E>(
  first: OperatorFunction<T, A>,
  second: OperatorFunction<A, B>,
  third: OperatorFunction<B, C>,
  fourth: OperatorFunction<C, D>,
  fifth: OperatorFunction<D, E>,
): OperatorFunction<T, E>;
export function pipeline<T, A, B, C, D, E, F>(
  first: OperatorFunction<T, A>,
  second: OperatorFunction<A, B>,
  third: OperatorFunction<B, C>,
  fourth: OperatorFunction<C, D>,
  fifth: OperatorFunction<D, E>,
  sixth: OperatorFunction<E, F>,
): OperatorFunction<T, F>;
export function pipeline<T, A, B, C, D, E, F, G>(
  first: OperatorFunction<T, A>,
  second: OperatorFunction<A, B>,
  third: OperatorFunction<B, C>,
  fourth: OperatorFunction<C, D>,
  fifth: OperatorFunction<D, E>,
  sixth: OperatorFunction<E, F>,
  seventh: OperatorFunction<F, G>,
): OperatorFunction<T, G>;
export function pipeline<T, A, B, C, D, E, F, G, H>(
  first: OperatorFunction<T, A>,
  second: OperatorFunction<A, B>,
  third: OperatorFunction<B, C>,
  fourth: OperatorFunction<C, D>,
  fifth: OperatorFunction<D, E>,
  sixth: OperatorFunction<E, F>,
  seventh: OperatorFunction<F, G>,
  eighth: OperatorFunction<G, H>,
): OperatorFunction<T, H>;
export function pipeline<T, A, B, C, D, E, F, G, H, I>(
  first: OperatorFunction<T, A>,
  second: OperatorFunction<A, B>,
  third: OperatorFunction<B, C>,
  fourth: OperatorFunction<C, D>,
  fifth: OperatorFunction<D, E>,
  sixth: OperatorFunction<E, F>,
  seventh: OperatorFunction<F, G>,
  eighth: OperatorFunction<G, H>,
  ninth: OperatorFunction<H, I>,
): OperatorFunction<T, I>;
export function pipeline<T, A, B, C, D, E, F, G, H, I>(
  first: OperatorFunction<T, A>,
  second: OperatorFunction<A, B>,
  third: OperatorFunction<B, C>,
  fourth: OperatorFunction<C, D>,
  fifth: OperatorFunction<D, E>,
  sixth: OperatorFunction<E, F>,
  seventh: OperatorFunction<F, G>,
  eighth: OperatorFunction<G, H>,
  ninth: OperatorFunction<H, I>,
  ...more: OperatorFunction<never, unknown>[]
): OperatorFunction<T, unknown>;
export function pipeline(...operators: unknown[]): OperatorFunction<unknown, unknown> {
  if (Array.isArray(operators[0])) throw policyError('pipeline: it takes no array. Write pipeline(first, second).');
  if (!operators.length) throw policyError('pipeline: it needs one operator or more.');
  const plans = operators.map(requirePlan);
  const around: Plan['around'] = (running) => plans.reduce((inner, plan) => plan.around?.(inner) ?? inner, running);
  return pipelineOf(
    plans.flatMap(({ stages }) => stages),
    around,
  );
}

/** The operator that runs these stages. */
export function pipelineOf(stages: readonly StagePlan[], around?: Plan['around']): OperatorFunction<unknown, unknown> {
  const firstWatermark = stages.find((stage) => stage.hasWatermark);
  if (firstWatermark && followsPrevious(firstWatermark)) refuseToFollow(firstWatermark);
  const schedulers = new Set(stages.flatMap(({ settings }) => settings.scheduler ?? []));
  if (schedulers.size > 1) {
    throw policyError(
      'pipeline: its stages name different schedulers, and it has one timer. Name one, which serves all.',
    );
  }
  return operatorFor({ stages: followingKeys(stages), createRelay: Relay.of, around });
}

/** Makes each `'previous'` behind a watermark per key one per key too. */
function followingKeys(stages: readonly StagePlan[]): StagePlan[] {
  let isLeaderPerKey = false;
  return stages.map((stage) => {
    if (!isLeaderPerKey || !followsPrevious(stage)) {
      if (stage.hasWatermark) isLeaderPerKey = Boolean(stage.isPerKey);
      return stage;
    }
    if (!('keyBy' in stage.settings)) {
      const fault =
        'behind the watermark "key", "previous" follows each key by itself. It needs a window with keyBy: (_, window) => window.key.';
      throw policyError(labelled(stage.settings, fault), 'keyBy');
    }
    return { ...stage, isPerKey: true, createPolicy: () => stage.createPolicy({ followsKeys: true }) };
  });
}

function requirePlan(operator: unknown, index: number): Plan {
  const plan = planOf(operator);
  if (plan) return plan;
  throw policyError(
    `pipeline: argument ${index + 1} must be an operator of this library, such as selectNext() with its brackets; ` +
      `got ${show(operator)}. Pipe any other operator before or after the pipeline.`,
  );
}

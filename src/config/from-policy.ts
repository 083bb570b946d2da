import {
  materialize,
  of,
  type MonoTypeOperatorFunction,
  type Observable,
  type OperatorFunction,
  type SchedulerLike,
} from 'rxjs';
import { acrossBuilds } from '../errors/builds.js';
import type { InputError } from '../errors/errors.js';
import { hasMethod } from '../errors/show.js';
import type { Event, EventWindow } from '../events/event.js';
import { pipelineOf } from '../operators/pipeline.js';
import { operatorFor, type StagePlan } from '../operators/plan.js';
import { checkOptions, type OptionSpec } from '../options/check.js';
import type { DropReason } from '../options/common.js';
import { callback, scheduler } from '../options/rules.js';
import {
  hasWatermark,
  keyLeaderOf,
  stagesOf,
  type PolicyDescription,
  type StageDescription,
  type WindowDescription,
} from './description.js';
import type {
  ContentOf,
  EventOutputOf,
  Imported,
  ImportedDescription,
  Literal,
  PassingDescription,
  StageTuple,
} from './inference.js';
import { parsePolicy } from './read/parse.js';
import { FollowingPolicy, type FollowingSettings } from './run/following.js';
import { createStagePolicy } from './run/stage.js';

/** What a policy needs that is not data. */
export interface PolicyRuntime {
  /** The source of time. Default: `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
  /** Receives each value that any stage throws away, and for an invalid one the error that it would have caused. */
  onDrop?(value: unknown, reason: DropReason, cause?: InputError): void;
  /** Receives the `PolicyError` of each invalid description, and the error of a stream of them that fails. */
  onInvalid?(error: Error): void;
}

const runtimeSpec: OptionSpec<Pick<FollowingSettings, keyof PolicyRuntime>> = {
  name: 'fromPolicy',
  rules: { scheduler, onDrop: callback, onInvalid: callback },
};

/** A stage of a fixed description. */
export interface DescribedStage extends StagePlan {
  readonly description: StageDescription;
}

/** The description of each operator that was made from a fixed one. */
export const descriptionOf = /* @__PURE__ */ acrossBuilds(
  'descriptionOf',
  /* @__PURE__ */ new WeakMap<object, PolicyDescription>(),
);

/** The operator that any stage but a window describes. Its outputs are its inputs. */
export function fromPolicy<T>(description: PassingDescription, runtime?: PolicyRuntime): MonoTypeOperatorFunction<T>;
/** The operator that a window without an aggregate describes. */
export function fromPolicy<T extends Event<unknown>>(
  description: WindowDescription & { readonly aggregate?: undefined },
  runtime?: PolicyRuntime,
): OperatorFunction<T, EventWindow<T[], unknown>>;
/** The operator that a window describes, with the type of its aggregates. */
export function fromPolicy<T extends Event<unknown>, const D>(
  description: Literal<D, WindowDescription>,
  runtime?: PolicyRuntime,
): OperatorFunction<T, EventWindow<NoInfer<ContentOf<T, D>>, unknown>>;
/** The operator that a window describes. */
export function fromPolicy<T extends Event<unknown>>(
  description: WindowDescription,
  runtime?: PolicyRuntime,
): OperatorFunction<T, EventWindow<unknown, unknown>>;
/** The operator for a pipeline that is written out, with the type of its last windows. */
export function fromPolicy<T, const D, R = EventOutputOf<T, D>>(
  description: Literal<D, StageTuple>,
  runtime?: PolicyRuntime,
): OperatorFunction<T, R>;
/** The operator for an imported JSON file, from inputs `T` to outputs `R`. */
export function fromPolicy<T, R = Event<unknown>, const D extends ImportedDescription = ImportedDescription>(
  description: Imported<D>,
  runtime?: PolicyRuntime,
): OperatorFunction<T, R>;
/**
 * The operator that a policy describes, from inputs `T` to outputs `R`. Data has no static type, so `R` is yours to state.
 *
 * Given a stream of descriptions, it follows them. Events wait for the first. When another takes over, open windows
 * leave as `partial`, delayed values keep their due times, and the watermark carries over.
 *
 * @example
 * events$.pipe(fromPolicy(policyFromJson(text)))
 */
export function fromPolicy<T, R = Event<unknown>>(
  description: PolicyDescription | Observable<unknown>,
  runtime?: PolicyRuntime,
): OperatorFunction<T, R>;
export function fromPolicy(given: unknown, options?: PolicyRuntime): OperatorFunction<unknown, unknown> {
  const { scheduler, onDrop, onInvalid } = checkOptions(runtimeSpec, [options]);
  const following = (descriptions: Observable<unknown>): StagePlan => ({
    // Each stage has its own name and capacity.
    settings: { scheduler, onDrop, capacity: Infinity },
    createPolicy: () => new FollowingPolicy(descriptions.pipe(materialize()), { onDrop, onInvalid }),
  });
  if (hasMethod(given, 'pipe')) return operatorFor({ stages: [following(given as Observable<unknown>)] });

  const description = parsePolicy(given);
  const stages = stagesOf(description);
  const startsNow = stages.some((stage) => 'windowStart' in stage && stage.windowStart === 'now');
  const whole = following(of(description));
  const operator = pipelineOf(
    stages.map((stage, index): DescribedStage => ({
      description: stage,
      settings: { scheduler },
      hasWatermark: hasWatermark(stage),
      isPerKey: keyLeaderOf(stages, index) !== undefined,
      startsNow,
      whole: { index, stage: whole },
      createPolicy: () => createStagePolicy(stages, index, { onDrop }),
    })),
  );
  descriptionOf.set(operator, description);
  return operator;
}

import { policyError } from '../errors/errors.js';
import { hasMethod } from '../errors/show.js';
import type { Event } from '../events/event.js';
import type { Policy } from '../policies/policy.js';
import { publish } from '../policies/published.js';
import { stagesOf, type PolicyDescription, type WindowDescription } from './description.js';
import type { Imported, ImportedDescription, Literal, OutputOf, PassingDescription, StageTuple } from './inference.js';
import { parsePolicy } from './read/parse.js';
import { PipelinePolicy } from './run/pipeline.js';
import { createStagePolicy } from './run/stage.js';

/** A new policy for a description without a window. Its outputs are its inputs. */
export function policyOf<T, const D>(
  description: Literal<D, PassingDescription | readonly PassingDescription[]>,
): Policy<T, NoInfer<T>>;
/** A new policy for a description that is written out, with the type of its windows. */
export function policyOf<T extends Event<unknown>, const D>(
  description: Literal<D, WindowDescription | StageTuple>,
): Policy<T, NoInfer<OutputOf<T, D>>>;
/** A new policy for an imported JSON file, from inputs `T` to outputs `R`. */
export function policyOf<T, R = Event<unknown>, const D extends ImportedDescription = ImportedDescription>(
  description: Imported<D>,
): Policy<T, R>;
/**
 * A new policy for a description, from inputs `T` to outputs `R`, for an `EventBuffer` or `applyPolicy`. It gives what
 * `fromPolicy` gives.
 *
 * @example
 * new EventBuffer({ policy: policyOf(policyFromYaml(text)) })
 */
export function policyOf<T, R = Event<unknown>>(description: PolicyDescription): Policy<T, R>;
export function policyOf(given: unknown): Policy<unknown, unknown> {
  if (hasMethod(given, 'subscribe')) {
    throw policyError('policyOf: it takes one description. To follow an Observable of them, use fromPolicy.');
  }
  const stages = stagesOf(parsePolicy(given));
  return publish(() => {
    const policies = stages.map((_, index) => createStagePolicy(stages, index, {}));
    return policies.length === 1 ? policies[0]! : new PipelinePolicy(policies);
  });
}

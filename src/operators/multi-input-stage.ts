import { policyError } from '../errors/errors.js';
import { labelled } from '../errors/label.js';
import { show } from '../errors/show.js';
import type { CommonSettings } from '../options/common.js';
import { extend } from '../options/extend.js';
import { arrange } from '../policies/arrange.js';
import { isNotice, untagging } from '../policies/multi/arrivals.js';
import { MultiInputPolicy, type InnerPolicy } from '../policies/multi/multi.js';
import type { GroupingSettings } from '../policies/window/options.js';
import { followsPrevious, type StagePlan } from './plan.js';

/** The stage of an operator with several inputs, which `arrivalsOf` feeds. `names` are the inputs', for errors. */
export function multiInputStage<S extends CommonSettings & GroupingSettings>(
  settings: S,
  createInner: (settings: S) => InnerPolicy<unknown>,
  names: readonly string[],
): StagePlan {
  const forTagged = untagging(settings);
  const shownNames = names.map(show);
  const stage: StagePlan = {
    settings: forTagged,
    createPolicy: () =>
      arrange(extend(forTagged, { isNotice }), (given: S) => new MultiInputPolicy(createInner(given), shownNames)),
  };
  if (followsPrevious(stage)) {
    const fault =
      'watermark "previous" follows a stage of a pipeline, and an operator with several inputs can\'t be in one. Use "events", with a maxOutOfOrder that covers how far an input is out of order.';
    throw policyError(labelled(settings, fault), 'watermark');
  }
  return stage;
}

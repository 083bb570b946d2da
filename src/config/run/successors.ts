import { TYPES } from '../../policies/types.js';
import type { Successor } from '../../runner/placed-stage.js';
import { identityOf, type StageDescription } from '../description.js';
import { aggregatesIn } from '../ops.js';
import { createStagePolicy, type Runtime } from './stage.js';

/** New policies for checked descriptions, with what a change of policy needs to know of each. */
export function successorsOf(stages: readonly StageDescription[], runtime: Runtime): Successor[] {
  return stages.map((description, index) => {
    const { role, fields } = TYPES[description.type];
    const keyBy = 'keyBy' in description ? description.keyBy : fields['keyBy']?.path?.byDefault;
    return {
      policy: createStagePolicy(stages, index, runtime),
      role,
      description,
      identity: identityOf(description),
      keyIdentity: identityOf(keyBy ?? null),
      aggregateIdentity: identityOf(aggregatesIn('aggregate' in description ? description.aggregate : undefined)),
    };
  });
}

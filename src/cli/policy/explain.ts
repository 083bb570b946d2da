import {
  hasWatermark,
  identityOf,
  keyLeaderOf,
  isWindow,
  stagesOf,
  type PolicyDescription,
  type StageDescription,
} from '../../config/description.js';
import { aggregatesIn, MEASURES } from '../../config/ops.js';
import { show } from '../../errors/show.js';
import { listed } from '../../errors/words.js';
import { nameOfPath, type Sentences } from '../../policies/policy-type.js';
import { TYPES } from '../../policies/types.js';
import type { WatermarkFields } from '../../policies/watermark/fields.js';

const OVERFLOWS = {
  error: 'more is an error',
  dropOldest: 'then the oldest is dropped',
  dropNewest: 'then new ones are dropped',
  releaseOldest: 'then the oldest leaves early',
};
const ENDS = { wait: 'leaves at its time', flush: 'leaves at once', discard: 'is discarded' };

/** What a policy does, in plain words: a sentence on each line. */
export function explain(description: PolicyDescription): string {
  const stages = stagesOf(description).map((stage, index, all) =>
    [...sentencesOf(stage), adviceOnWatermark(stage, all.slice(0, index))].filter(Boolean),
  );
  if (stages.length === 1) return stages[0]!.join('\n');
  const steps = stages.map((sentences, i) => `${i + 1}. ${sentences.join('\n   ')}`);
  return [`A pipeline of ${stages.length} policies. Each takes the output of the one before.`, ...steps].join('\n');
}

/** The warnings that running it would give at the start. */
export function doubtsAbout(description: PolicyDescription): string[] {
  return stagesOf(description).flatMap((stage) => TYPES[stage.type].spec.doubt?.(stage as never) ?? []);
}

function sentencesOf(stage: StageDescription): Sentences {
  const name = stage.id && `Its name is ${show(stage.id)}.`;
  if (stage.active !== false) return [...TYPES[stage.type].explain(stage), ...grouping(stage), ...limits(stage), name];
  const instead = isWindow(stage) ? 'each event is a window of its own' : 'events pass straight through';
  return [`This ${stage.type} policy is switched off: ${instead}.`, ...grouping(stage), name];
}

/** Advises `'previous'` where a stage waits for later events, although one before it knows that time has passed. */
function adviceOnWatermark(stage: StageDescription, before: readonly StageDescription[]): string | undefined {
  const leader = before.filter(hasWatermark).at(-1);
  if (!leader || !hasWatermark(stage)) return undefined;
  const { watermark = 'events', maxOutOfOrder, idleTimeout } = stage as WatermarkFields;
  const leaders = leader as WatermarkFields;
  const leaderKnowsMore = isWindow(leader) || (leaders.watermark ?? 'events') !== 'events' || leaders.idleTimeout;
  if (!leaderKnowsMore) return undefined;
  // Behind a watermark for each key, only a stage with the same keys can follow.
  const keyLeader = keyLeaderOf(before, before.lastIndexOf(leader));
  const hasSameKeys = 'keyBy' in stage && 'keyBy' in leader && identityOf(stage.keyBy) === identityOf(leader.keyBy);
  const canFollow = keyLeader ? hasSameKeys && watermark !== 'previous' : watermark === 'events';
  if (!canFollow) return undefined;
  const replaced = [maxOutOfOrder && 'maxOutOfOrder', idleTimeout && 'idleTimeout'].filter((name) => name) as string[];
  const instead = replaced.length ? ` in place of ${listed(replaced)}` : '';
  return `With watermark: previous${instead}, it would go on as soon as the stage before it does.`;
}

function grouping(stage: StageDescription): Sentences {
  if (!isWindow(stage)) return [];
  const results = aggregatesIn(stage.aggregate).map(([name, part]) => {
    const result =
      part.op === 'count'
        ? 'the number of events'
        : `the ${MEASURES[part.op].words(part)} of ${nameOfPath(part.field)}`;
    return name === undefined ? result : `${show(name)} (${result})`;
  });
  return [
    stage.keyBy && `Each value of ${nameOfPath(stage.keyBy)} has its own windows.`,
    `A window holds ${listed(results) || 'its events'}.`,
  ];
}

function limits(stage: StageDescription): Sentences {
  const { ifInvalid, capacity, atComplete, atError } = stage;
  const overflow = ('overflow' in stage && stage.overflow) || 'error';
  return [
    ifInvalid === 'drop' && "An input that it can't use is dropped.",
    capacity === 'Infinity'
      ? 'There is no limit to what it holds.'
      : capacity !== undefined && `It holds at most ${capacity} at a time; ${OVERFLOWS[overflow]}.`,
    atComplete && `When the input ends, what is held ${ENDS[atComplete]}.`,
    atError && `When the input fails, what is held ${ENDS[atError]}.`,
  ];
}

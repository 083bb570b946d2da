// The saved form of stages that other stages can take over from. It has their descriptions, so that it can be resumed
// under those whatever is to follow.
import type { SavedKey, Saver } from '../policies/saving/saver.js';
import type { Handover, Reached } from './handover.js';
import type { PlacedStage, Successor } from './placed-stage.js';
import { placesOf, type Place } from './places.js';
import type { Runner } from './runner.js';
import { RunnerState, type SavedStage } from './saved.js';
import type { Stage } from './stage.js';

interface SavedPlacedStage extends Omit<SavedStage, 'keys'> {
  readonly serial: number;
  readonly description: unknown;
  readonly latestGone: number;
  readonly overtakenUpTo?: number;
}

/** Nothing else of a watermark outlasts a description that has none. */
type SavedReached = Pick<Reached, 'place' | 'value' | 'newKeys'>;

const NOT_OUTLASTING = {
  byEvents: -Infinity,
  silentSince: Infinity,
  likeness: { keyIdentity: '', aggregateIdentity: '' },
} as const;

export interface SavedHandover {
  readonly current: readonly SavedPlacedStage[];
  /** Delays of earlier descriptions that still run out, each with its place in the pipeline. */
  readonly retired: readonly (SavedPlacedStage & { readonly counts: Place['counts'] })[];
  /** While no stage has a watermark: those of the last description that had any. */
  readonly reached: readonly SavedReached[];
  readonly latestInput: number;
  readonly sourceMark: number;
  readonly startedAt: number | undefined;
}

/** A key of a stage, after that stage's serial. */
type StageKey = readonly [serial: number, key: unknown];

/** `successorsOf` makes new stages for the descriptions of a pipeline's. */
export function handoverSaver(
  handover: Handover,
  runner: Runner,
  successorsOf: (descriptions: readonly unknown[]) => Successor[],
): Saver<SavedHandover> {
  const state = new RunnerState(runner);
  const stages = (): readonly PlacedStage[] => runner.stages as readonly PlacedStage[];
  let tracked: readonly PlacedStage[] = [];
  return {
    shared: () => saveStanding(handover, state, runner.startedAt),
    keys: () => stages().flatMap((stage) => ofStage(stage, state.saverOf(stage).keys())),
    changedKeys(): SavedKey[] {
      const replaced = tracked.filter((stage) => !stages().includes(stage));
      tracked = stages();
      return [
        ...replaced.flatMap((stage) => ofStage(stage, allAsGone(state.saverOf(stage)))),
        ...tracked.flatMap((stage) => ofStage(stage, state.saverOf(stage).changedKeys())),
      ];
    },
    restore({ shared, keys }): void {
      runner.startedAt = shared.startedAt;
      if (!shared.current.length) return;
      resumeStanding(handover, runner, shared, successorsOf);
      const all = [...shared.current, ...shared.retired];
      const bySerial = new Map(all.map((saved) => [saved.serial, { ...saved, keys: [] as SavedKey[] }]));
      for (const saved of keys) {
        const [serial, key] = saved.key as StageKey;
        bySerial.get(serial)!.keys.push({ ...saved, key });
      }
      state.restore({ stages: stages().map(({ serial }) => bySerial.get(serial)!) });
    },
  };
}

function ofStage({ serial }: PlacedStage, keys: readonly SavedKey[]): SavedKey[] {
  return keys.map((saved) => ({ ...saved, key: [serial, saved.key] satisfies StageKey }));
}

/** Each key that a stage may have been saved with, and no state. */
function allAsGone(saver: Saver): SavedKey[] {
  return [...saver.changedKeys(), ...saver.keys()].map(({ key }) => ({ key }));
}

function saveStanding(handover: Handover, state: RunnerState, startedAt: number | undefined): SavedHandover {
  const { current, retired, reached, latestInput, sourceMark, overtaken } = handover.standing();
  const save = (stage: PlacedStage): SavedPlacedStage => {
    const { serial, description, latestGone } = stage;
    return { serial, description, latestGone, overtakenUpTo: overtaken.get(stage), ...state.sharedOf(stage) };
  };
  const hasWatermark = current.some(({ policy }) => policy.eventTime);
  return {
    current: current.map(save),
    retired: retired.map((delay) => ({ ...save(delay), counts: delay.place.counts })),
    reached: hasWatermark ? [] : reached.map(({ place, value, newKeys }) => ({ place, value, newKeys })),
    latestInput,
    sourceMark,
    startedAt,
  };
}

function resumeStanding(
  handover: Handover,
  runner: Runner,
  saved: SavedHandover,
  successorsOf: (descriptions: readonly unknown[]) => Successor[],
): void {
  const successors = successorsOf(saved.current.map(({ description }) => description));
  const places = placesOf(successors);
  const overtaken = new Map<Stage, number>();
  const current = saved.current.map((placing, index) => {
    const stage = handover.createStage(runner, successors[index]!, { ...placing, place: places[index]! });
    if (placing.overtakenUpTo !== undefined) overtaken.set(stage, placing.overtakenUpTo);
    return stage;
  });
  const retired = saved.retired.map(({ description, counts, ...placing }) => {
    // It takes no input, so what stood before it doesn't matter.
    const place = { counts, windowsBefore: '' };
    return handover.createStage(runner, successorsOf([description])[0]!, { ...placing, place });
  });
  const reached = saved.reached.map((old) => ({ ...old, ...NOT_OUTLASTING }));
  handover.resume({ ...saved, current, retired, reached, overtaken });
}

import type { Named } from '../../errors/label.js';
import { checkOptions } from '../../options/check.js';
import type { CommonSettings } from '../../options/common.js';
import { extend } from '../../options/extend.js';
import { isRecord } from '../../options/rules.js';
import { arrange } from '../../policies/arrange.js';
import type { CorePolicy } from '../../policies/core-policy.js';
import type { Condition } from '../../policies/filter/condition.js';
import { StatelessPolicy } from '../../policies/stateless.js';
import { TYPES, type Settings } from '../../policies/types.js';
import { hasWatermark, isWindow, keyLeaderOf, type Fields, type StageDescription } from '../description.js';
import type { Reader } from '../path.js';
import { reducerFrom } from './aggregates.js';
import { predicateFrom, type ContentReaders } from './conditions.js';
import { fieldCallback, forOwner, keyingOf, measureReader, type KeyPaths, type PathOwner } from './paths.js';

/** What a policy needs that is not data. */
export interface Runtime extends Pick<CommonSettings, 'onDrop'> {
  /** How conditions read a content, where its values have no types of their own. */
  readonly comparedReader?: ContentReaders;
}

/** A new policy for the stage at `index` of checked descriptions. */
export function createStagePolicy(stages: readonly StageDescription[], index: number, runtime: Runtime): CorePolicy {
  const description = stages[index]!;
  const { type, active = true, ...given } = description;
  const { spec, role, create } = TYPES[type];
  if (!active && role !== 'window') return new StatelessPolicy((input) => input);

  const owner = { name: spec.name, id: description.id, takesAnyValue: role === 'delay' || role === 'gate' };
  const fromPaths = callbacksOf(description, stages.slice(0, index), owner, runtime);
  const literals = Object.fromEntries(Object.entries(given).filter(([name]) => !(name in fromPaths)));
  if (literals['capacity'] === 'Infinity') literals['capacity'] = Infinity;
  const required = spec.required?.filter((name) => !(name in fromPaths));
  // The parser has found the conflicts. `onDrop` has been checked and guarded by whoever gave the runtime.
  const checked = checkOptions({ ...spec, required, conflicts: undefined }, [literals]);
  const settings: Settings = extend(checked, { ...fromPaths, onDrop: runtime.onDrop });
  if (hasWatermark(description)) {
    const followsKeys = (keyLeaderOf(stages, index) ?? description) !== description;
    return arrange(extend(settings, { followsKeys }), create as never);
  }
  if (active) return create(settings);
  const { name, id, keyBy, aggregate, ifInvalid, onDrop } = settings;
  return TYPES.selectNext.create({ name, id, keyBy, aggregate, ifInvalid, onDrop });
}

/** The settings that are functions in code, and that the description gives by paths. */
function callbacksOf(
  description: StageDescription,
  before: readonly StageDescription[],
  owner: PathOwner,
  runtime: Runtime,
): Fields {
  const windowsKeyBy = before.filter(isWindow).at(-1)?.keyBy;
  const callbacks: Record<string, unknown> = {};
  for (const [name, { kind, path: use }] of Object.entries(TYPES[description.type].fields)) {
    const value = (description as unknown as Fields)[name] ?? use?.byDefault;
    if (value === undefined) continue;
    if (kind === 'aggregate') {
      callbacks[name] = reducerFrom(value as Fields, sharedReaders(owner, windowsKeyBy));
    } else if (kind === 'key') {
      callbacks[name] = keyingOf(value as string | string[], windowsKeyBy, use!, owner);
    } else if (kind === 'condition') {
      callbacks[name] = forOwner(owner, predicateFrom(value as Condition, windowsKeyBy, runtime.comparedReader));
    } else if (kind === 'path') {
      callbacks[name] = fieldCallback(value as string, use!, owner);
    } else if (use && isRecord(value)) {
      callbacks[name] = fieldCallback(value['field'] as string, use, owner);
    }
  }
  return callbacks;
}

/** Aggregates that read one path share a reader, and so its one warning. */
function sharedReaders(owner: Named, windowsKeyBy: KeyPaths | undefined): (path: string) => Reader {
  const readers = new Map<string, Reader>();
  return (path) => {
    if (!readers.has(path)) readers.set(path, measureReader(path, windowsKeyBy, owner));
    return readers.get(path)!;
  };
}

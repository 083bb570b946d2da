import { isRecord } from '../options/rules.js';
import { TYPES, type StageDescription, type WindowDescription } from '../policies/types.js';
import type { WatermarkFields } from '../policies/watermark/fields.js';

export type { StageDescription, WindowDescription };

/**
 * A policy as data, or an array of them: a pipeline. As the parsers return it, it is canonical: durations are
 * strings with units, instants are ISO 8601, and no default is filled in.
 */
export type PolicyDescription = StageDescription | readonly StageDescription[];

/** Fields by name. */
export type Fields = Readonly<Record<string, unknown>>;

export function stagesOf(description: PolicyDescription): readonly StageDescription[] {
  return [description].flat();
}

export function isWindow(stage: StageDescription): stage is WindowDescription {
  return TYPES[stage.type].role === 'window';
}

/** One that is switched off has none. */
export function hasWatermark(stage: StageDescription): boolean {
  return stage.active !== false && 'watermark' in TYPES[stage.type].fields;
}

/** The stage with a watermark for each key that the one at `index` is, or follows; `undefined` if there is none. */
export function keyLeaderOf(stages: readonly StageDescription[], index: number): StageDescription | undefined {
  if (!hasWatermark(stages[index]!)) return undefined;
  const watermarkOf = (stage: StageDescription | undefined): unknown =>
    (stage as WatermarkFields | undefined)?.watermark;
  const leaders = stages
    .slice(0, index + 1)
    .filter((stage) => hasWatermark(stage) && watermarkOf(stage) !== 'previous');
  return watermarkOf(leaders.at(-1)) === 'key' ? leaders.at(-1) : undefined;
}

/** The same text for equal descriptions, in whatever order their aggregates are named. */
export function identityOf(description: unknown): string {
  return JSON.stringify(description, (_, value: unknown) =>
    isRecord(value) ? Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)) : value,
  );
}

import { isRecord } from '../options/rules.js';
import { TYPES, type StageDescription, type WindowDescription } from '../policies/types.js';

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

/** The same text for equal descriptions, in whatever order their aggregates are named. */
export function identityOf(description: unknown): string {
  return JSON.stringify(description, (_, value: unknown) =>
    isRecord(value) ? Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)) : value,
  );
}

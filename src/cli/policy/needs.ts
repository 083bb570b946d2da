import { isWindow, type Fields, type StageDescription } from '../../config/description.js';
import { aggregatesIn, MEASURES } from '../../config/ops.js';
import { predicateFrom } from '../../config/run/conditions.js';
import { isRecord } from '../../options/rules.js';
import { fieldConditionsIn, operandsOf, type Condition, type FieldCondition } from '../../policies/filter/condition.js';
import { TYPES } from '../../policies/types.js';
import { comparedReader } from '../read/records/compared.js';

/** What a policy does with a field of the recorded events. */
export type Role = 'number' | 'key' | 'instant' | 'value';

/** What a policy needs of a recording. */
export interface Needs {
  /** By path. */
  readonly roles: ReadonlyMap<string, Role>;
  /** The paths that conditions test, each with whether one of them compares it with a number. */
  readonly compared: ReadonlyMap<string, { readonly withNumber: boolean }>;
  /** Whether a filter keeps a content from the first window. */
  isFilteredOut(content: unknown): boolean;
  /** Whether the events come out whole, so that the other fields matter too. */
  readonly keepsContent: boolean;
  /** Whether the policy drops an event whose number is none, so that the run goes on. */
  readonly dropsInvalid: boolean;
  /** The zone of a calendar that isn't UTC's, which makes it likely that the times are local. */
  readonly calendarZone: string | undefined;
}

/** Where a field has several roles, the last of these decides how it is read. */
const PRECEDENCE: readonly Role[] = ['value', 'key', 'instant', 'number'];

export function needsOf(stages: readonly StageDescription[]): Needs {
  // The stages after the first window read windows, not the recording.
  const window = stages.find(isWindow);
  const readers = stages.slice(0, window && stages.indexOf(window) + 1);
  const tests = readers.flatMap(conditionsOf).flatMap(fieldConditionsIn);
  const filters = readers.filter(({ type }) => type === 'filter').flatMap(conditionsOf);
  const passes = predicateFrom({ all: filters }, undefined, comparedReader);
  const uses = [...readers.flatMap(usesOf), ...tests.map(({ field }): [string, Role] => [field, 'value'])];
  const roles = new Map(uses.sort(([, a], [, b]) => PRECEDENCE.indexOf(a) - PRECEDENCE.indexOf(b)));
  return {
    roles,
    compared: comparedIn(tests),
    isFilteredOut: (content) => !passes(content, undefined),
    keepsContent: !window?.aggregate || roles.has('.'),
    dropsInvalid: window?.ifInvalid === 'drop',
    calendarZone: stages.map(localZoneOf).find(Boolean),
  };
}

function conditionsOf(stage: StageDescription): Condition[] {
  if (stage.active === false) return [];
  return Object.entries(TYPES[stage.type].fields)
    .filter(([name, { kind }]) => kind === 'condition' && name in stage)
    .map(([name]) => (stage as unknown as Fields)[name] as Condition);
}

function comparedIn(tests: readonly FieldCondition[]): Needs['compared'] {
  const numeric = tests.filter((test) => operandsOf(test).some((operand) => typeof operand === 'number'));
  const numericPaths = new Set(numeric.map(({ field }) => field));
  return new Map(tests.map(({ field }) => [field, { withNumber: numericPaths.has(field) }]));
}

function localZoneOf(stage: StageDescription): string | undefined {
  if (stage.type !== 'calendar' || stage.active === false || !stage.timeZone) return undefined;
  // UTC has other names, such as Etc/UTC.
  const { timeZone } = new Intl.DateTimeFormat('en-US', { timeZone: stage.timeZone }).resolvedOptions();
  return timeZone === 'UTC' ? undefined : stage.timeZone;
}

function usesOf(stage: StageDescription): [path: string, Role][] {
  const uses: [string, Role][] = [];
  if (isWindow(stage)) {
    for (const [, part] of aggregatesIn(stage.aggregate)) {
      if (part.op !== 'count') uses.push([part.field, MEASURES[part.op].reads]);
    }
  } else if (stage.active === false) {
    return uses;
  }
  for (const [name, { kind, path: use }] of Object.entries(TYPES[stage.type].fields)) {
    const value = (stage as unknown as Fields)[name] ?? use?.byDefault;
    const paths = kind === 'key' || kind === 'path' ? [value ?? []].flat() : isRecord(value) ? [value['field']] : [];
    if (use) for (const path of paths) uses.push([path as string, use.reads]);
  }
  return uses;
}

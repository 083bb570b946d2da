import { isWindow, type Fields, type StageDescription, type WindowDescription } from '../../config/description.js';
import { isOneAggregate } from '../../config/schema.js';
import { isRecord } from '../../options/rules.js';
import { TYPES } from '../../policies/types.js';
import type { AggregateDescription } from '../../policies/window/fields.js';

/** What a policy does with a field of the recorded events. */
export type Role = 'number' | 'key' | 'instant' | 'value';

/** What a policy needs of a recording. */
export interface Needs {
  /** By path. */
  readonly roles: ReadonlyMap<string, Role>;
  /** Whether the events come out whole, so that the other fields matter too. */
  readonly keepsContent: boolean;
  /** Whether the policy drops an event whose number is none, so that the run goes on. */
  readonly dropsInvalid: boolean;
  /** The zone of a calendar that isn't UTC's, which makes it likely that the times are local. */
  readonly calendarZone: string | undefined;
}

/** Where a field has several roles, the last of these decides how it is read. */
const PRECEDENCE: readonly Role[] = ['value', 'key', 'instant', 'number'];

/** A window's aggregates, each with its name if it has one. */
export function aggregatesOf({ aggregate }: WindowDescription): [name: string | undefined, AggregateDescription][] {
  if (!aggregate) return [];
  return isOneAggregate(aggregate) ? [[undefined, aggregate as AggregateDescription]] : Object.entries(aggregate);
}

export function needsOf(stages: readonly StageDescription[]): Needs {
  // The stages after the first window read windows, not the recording.
  const window = stages.find(isWindow);
  const uses = stages.slice(0, window && stages.indexOf(window) + 1).flatMap(usesOf);
  const roles = new Map(uses.sort(([, a], [, b]) => PRECEDENCE.indexOf(a) - PRECEDENCE.indexOf(b)));
  return {
    roles,
    keepsContent: !window?.aggregate || roles.has('.'),
    dropsInvalid: window?.ifInvalid === 'drop',
    calendarZone: stages.map(localZoneOf).find(Boolean),
  };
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
    for (const [, part] of aggregatesOf(stage)) {
      if (part.op !== 'count') uses.push([part.field, part.op === 'first' || part.op === 'last' ? 'value' : 'number']);
    }
  } else if (stage.active === false) {
    return uses;
  }
  for (const [name, { kind, path: use }] of Object.entries(TYPES[stage.type].fields)) {
    const value = (stage as unknown as Fields)[name];
    const paths = kind === 'key' ? [value ?? []].flat() : isRecord(value) ? [value['field']] : [];
    if (use) for (const path of paths) uses.push([path as string, use.reads]);
  }
  return uses;
}

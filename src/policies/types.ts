// The table of policy types. Policy files, their JSON Schema, `check` and saved state all follow from its rows.
import { policyError } from '../errors/errors.js';
import type { CommonSettings } from '../options/common.js';
import { batchMapSaver } from './batch-map/saved.js';
import { batchType, type BatchDescription } from './batch/type.js';
import { calendarType, type CalendarDescription } from './calendar/type.js';
import type { CorePolicy } from './core-policy.js';
import { countingType, selectNextType, type CountingDescription, type SelectNextDescription } from './counting/type.js';
import { dedupeType, type DedupeDescription } from './dedupe/type.js';
import { delayType, type DelayDescription } from './delay/type.js';
import type { EarlyPolicy } from './early/early.js';
import { earlySaver } from './early/saved.js';
import { filterType, type FilterDescription } from './filter/type.js';
import { asOfJoinSaver, joinSaver } from './join/saved.js';
import type { MultiInputPolicy } from './multi/multi.js';
import { multiSaver } from './multi/saved.js';
import { pauseSaver } from './pause/saved.js';
import type { PerKeyPolicy } from './per-key/per-key.js';
import { perKeySaver } from './per-key/saved.js';
import type { FieldSpec, PolicyType } from './policy-type.js';
import { rateLimitType, type RateLimitDescription } from './rate-limit/type.js';
import { recentSaver } from './recent/saved.js';
import { NO_KEYS, type Saver } from './saving/saver.js';
import { usersSaver } from './saving/users.js';
import { sessionType, type SessionDescription } from './session/type.js';
import { sortType, type SortDescription } from './sort/type.js';
import { temporalType, type TemporalDescription } from './temporal/type.js';
import { trailingType, type TrailingDescription } from './trailing/type.js';

export type WindowDescription =
  | CountingDescription
  | SelectNextDescription
  | TemporalDescription
  | CalendarDescription
  | SessionDescription
  | TrailingDescription
  | BatchDescription;

/** One policy: a stage of a pipeline, or the whole of a file. Its fields are the options of its operator. */
export type StageDescription =
  WindowDescription | SortDescription | DelayDescription | FilterDescription | RateLimitDescription | DedupeDescription;

export type TypeName = StageDescription['type'];

const ROWS = {
  counting: countingType,
  temporal: temporalType,
  selectNext: selectNextType,
  delay: delayType,
  session: sessionType,
  calendar: calendarType,
  trailing: trailingType,
  batch: batchType,
  sort: sortType,
  filter: filterType,
  rateLimit: rateLimitType,
  dedupe: dedupeType,
} satisfies Record<TypeName, unknown>;

/** Checked options by name. */
export type Settings = CommonSettings & Readonly<Record<string, unknown>>;

/** A row, for code that treats all alike. */
export interface AnyType extends Omit<PolicyType<StageDescription, Settings, CorePolicy>, 'fields'> {
  readonly fields: Readonly<Record<string, FieldSpec>>;
}

export const TYPES = ROWS as unknown as Readonly<Record<TypeName, AnyType>>;
export const TYPE_NAMES = Object.keys(TYPES) as TypeName[];

/** The savers of the policies that exist only in code. */
const CODE_ONLY: Readonly<Record<string, (policy: never) => Saver>> = {
  recent: recentSaver,
  pause: pauseSaver,
  batchMap: batchMapSaver,
  multi: (policy: MultiInputPolicy<unknown>) => multiSaver(policy, saverOf(policy.inner)),
  early: (policy: EarlyPolicy<unknown>) => earlySaver(policy, saverOf(policy.inner)),
  perKey: (policy: PerKeyPolicy<unknown, unknown>) => perKeySaver(policy, saverOf),
  intervalJoin: joinSaver,
  asOfJoin: asOfJoinSaver,
  own: usersSaver,
  stateless: () => ({ ...NO_KEYS, shared: () => null, restore(): void {} }),
};

export function saverOf(policy: CorePolicy<never>): Saver {
  if (policy.createSaver) return policy.createSaver();
  const saver = TYPES[policy.type as TypeName]?.saver ?? CODE_ONLY[policy.type];
  if (!saver) throw policyError("The state of policyOf(a list) can't be saved. Use fromPolicy(that list).");
  return saver(policy as never);
}

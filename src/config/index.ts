export { describePolicy } from './describe.js';
// A program that emits declarations has to be able to name what a description narrows to.
export type { BatchDescription } from '../policies/batch/type.js';
export type { CalendarDescription } from '../policies/calendar/type.js';
export type { CountingDescription, SelectNextDescription } from '../policies/counting/type.js';
export type { DedupeDescription } from '../policies/dedupe/type.js';
export type { DelayDescription } from '../policies/delay/type.js';
export type { Condition } from '../policies/filter/condition.js';
export type { FilterDescription } from '../policies/filter/type.js';
export type { RateLimitDescription } from '../policies/rate-limit/type.js';
export type { SessionDescription } from '../policies/session/type.js';
export type { SortDescription } from '../policies/sort/type.js';
export type { TemporalDescription } from '../policies/temporal/type.js';
export type { TrailingDescription } from '../policies/trailing/type.js';
export type { AggregateDescription } from '../policies/window/fields.js';
export type { PolicyDescription, StageDescription } from './description.js';

export { fromPolicy } from './from-policy.js';
export { policyOf } from './policy-of.js';
export { policyFromJson, policyToJson } from './read/json.js';
export { parsePolicy } from './read/parse.js';
export { policyFromYaml, policyToYaml } from './read/yaml.js';

export { BufferStoppedError, InputError, LimitExceededError, PolicyError, type PolicyIssue } from './errors/errors.js';
export type { Duration } from './time/duration.js';
export type { Instant } from './time/instant.js';
export type { DropReason } from './options/common.js';

export { createEvent, deriveEvent } from './events/create.js';
export { isEvent, type Event, type Event as StampedEvent, type EventWindow, type Stamp } from './events/event.js';
export { eventFromJson } from './events/from-json.js';

export type { Aggregate } from './aggregates/aggregate.js';
export { allOf } from './aggregates/all.js';
export { distinctCountOf } from './aggregates/distinct-count.js';
export { firstOf, lastOf } from './aggregates/ends.js';
export { increaseOf, timeWeightedMeanOf } from './aggregates/look-back.js';
export { countOf, maxOf, meanOf, minOf, sumOf } from './aggregates/numeric.js';
export { quantileOf } from './aggregates/quantile.js';
export { stddevOf } from './aggregates/stddev.js';
export { topOf } from './aggregates/top.js';

export { countingPolicy, selectNextPolicy, temporalPolicy, type WindowPolicy } from './policies/factories.js';
export type { Policy, PolicyHost } from './policies/policy.js';
export type { CalendarWindowOptions } from './policies/calendar/options.js';
export type { CountingWindowOptions, SelectNextOptions } from './policies/counting/options.js';
export type { DelayLineOptions } from './policies/delay/options.js';
export type { JoinedEvent } from './policies/join/join.js';
export type { AsOfJoinOptions, IntervalJoinOptions } from './policies/join/options.js';
export type { RecentOptions } from './policies/recent/options.js';
export type { SessionWindowOptions } from './policies/session/options.js';
export type { SortByTimeOptions } from './policies/sort/options.js';
export type { TemporalWindowOptions } from './policies/temporal/options.js';
export type { TrailingWindowOptions } from './policies/trailing/options.js';

export { applyPolicy, type ApplyPolicyOptions } from './operators/apply-policy.js';
export { asOfJoin } from './operators/as-of-join.js';
export { calendarWindow } from './operators/calendar-window.js';
export { contents } from './operators/contents.js';
export { countingWindow } from './operators/counting-window.js';
export { delayLine } from './operators/delay-line.js';
export { intervalJoin } from './operators/interval-join.js';
export { multiTemporalWindow, type MultiTemporalWindowOptions } from './operators/multi-temporal-window.js';
export { pipeline } from './operators/pipeline.js';
export { recent } from './operators/recent.js';
export { selectNext } from './operators/select-next.js';
export { sessionWindow } from './operators/session-window.js';
export { sortByTime } from './operators/sort-by-time.js';
export { temporalWindow } from './operators/temporal-window.js';
export { toEvent, type ToEventOptions } from './operators/to-event.js';
export { trailingWindow } from './operators/trailing-window.js';
export type { WindowOperator } from './operators/window-operator.js';

export * from './buffers/index.js';
export * from './tasks/index.js';

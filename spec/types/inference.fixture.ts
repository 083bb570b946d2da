// Never run: inference.spec.ts compiles it. Every callback here is written without an annotation unless it stands alone.
import { map, type Observable } from 'rxjs';
import {
  allOf,
  applyPolicy,
  calendarWindow,
  contents,
  countingPolicy,
  countingWindow,
  countOf,
  createEvent,
  delayLine,
  deriveEvent,
  eventFromJson,
  firstOf,
  isEvent,
  lastOf,
  maxOf,
  meanOf,
  minOf,
  multiTemporalWindow,
  pipeline,
  recent,
  selectNext,
  selectNextPolicy,
  sessionWindow,
  sortByTime,
  stddevOf,
  sumOf,
  temporalPolicy,
  temporalWindow,
  toEvent,
  trailingWindow,
  type Aggregate,
  type ApplyPolicyOptions,
  type CalendarWindowOptions,
  type CountingWindowOptions,
  type DelayLineOptions,
  type DropReason,
  type Event,
  type EventWindow,
  type InputError,
  type MultiTemporalWindowOptions,
  type Policy,
  type RecentOptions,
  type SelectNextOptions,
  type SessionWindowOptions,
  type SortByTimeOptions,
  type StampedEvent,
  type TemporalWindowOptions,
  type ToEventOptions,
  type TrailingWindowOptions,
} from '../../src/index.js';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
type Proof<Wanted, Got> = Same<Wanted, Got> extends true ? [] : [got: Got];

/** Each compiles only if the type is exactly the one wanted: not wider, not narrower, and not `any`. */
declare function is<Wanted>(): <Got>(value: Got, ...proof: Proof<Wanted, Got>) => void;
declare function emits<Wanted>(): <Got>(stream: Observable<Got>, ...proof: Proof<Wanted, Got>) => void;

interface Reading {
  device: string;
  celsius: number;
}
type Readings = Event<Reading>[];

declare const readings: Observable<Reading>;
declare const numbers: Observable<Event<number>>;
declare const unknownValue: unknown;
declare const ownPolicy: Policy<Reading, string>;
declare const ownAggregate: Aggregate<Reading, Set<string>, string[]>;
const events = readings.pipe(toEvent());

// The assertions themselves can fail.
// @ts-expect-error: wider
emits<Event<unknown>>()(numbers);
// @ts-expect-error: any
is<number>()(JSON.parse('1'));

// Events
is<StampedEvent<number>>()(createEvent(Math.PI));
is<Event<number>>()(deriveEvent(Math.PI, [createEvent('a')]));
is<Event<unknown>>()(eventFromJson('1'));
if (isEvent(unknownValue)) is<Event<unknown>>()(unknownValue);
emits<Event<Reading>>()(readings.pipe(toEvent((r) => r.celsius)));
emits<Event<Reading>>()(readings.pipe(toEvent({ time: (r) => r.device, meta: (r) => ({ device: r.device }) })));
emits<Reading>()(events.pipe(contents()));
emits<Reading[]>()(events.pipe(countingWindow(3), contents()));
emits<Reading[]>()(events.pipe(recent(3), contents()));
emits<number>()(events.pipe(countingWindow({ size: 3, aggregate: countOf() }), contents()));

// Operators that pass values on
emits<Reading>()(readings.pipe(delayLine('1s')));
emits<Reading>()(
  readings.pipe(
    delayLine({ delay: (r) => r.celsius, keyBy: (r) => r.device, cancel: readings.pipe(map((r) => r.device)) }),
  ),
);
emits<Event<Reading>>()(events.pipe(sortByTime({ maxOutOfOrder: 5, onDrop: (e) => is<Event<Reading>>()(e) })));
emits<Readings>()(events.pipe(recent('1m')));
emits<EventWindow<Readings>>()(events.pipe(countingWindow(3), sortByTime(5), delayLine(5)));

// Windows
emits<EventWindow<Readings>>()(events.pipe(countingWindow(3, 1)));
emits<EventWindow<Readings>>()(events.pipe(countingWindow<Reading>(3)));
emits<EventWindow<Readings>>()(events.pipe(selectNext()));
emits<EventWindow<Readings>>()(events.pipe(temporalWindow('1m', '10s')));
emits<EventWindow<Readings>>()(events.pipe(sessionWindow('1m')));
emits<EventWindow<Readings>>()(events.pipe(calendarWindow({ unit: 'day' })));
emits<EventWindow<Readings, string>>()(events.pipe(countingWindow({ size: 3, keyBy: (r) => r.device })));
emits<EventWindow<Readings, number>>()(events.pipe(sessionWindow({ gap: 3, keyBy: (_, e) => e.stamp.startTime })));
events.pipe(temporalWindow({ windowLength: 3, onDrop: (e) => is<Event<Reading>>()(e) }));
readings.pipe(delayLine({ onDrop: (_, reason) => is<DropReason>()(reason) }));

// Aggregates
emits<EventWindow<number | null, string>>()(
  events.pipe(calendarWindow({ unit: 'day', keyBy: (r) => r.device, aggregate: meanOf((r) => r.celsius) })),
);
emits<
  EventWindow<{
    n: number;
    sum: number;
    min: number | null;
    spread: number | null;
    first: string | null;
    inner: { max: number | null; last: number | null };
  }>
>()(
  events.pipe(
    temporalWindow({
      windowLength: 3,
      aggregate: allOf({
        n: countOf(),
        sum: sumOf((r) => r.celsius),
        min: minOf((r) => r.celsius),
        spread: stddevOf((r) => r.celsius),
        first: firstOf((r, e) => r.device + e.stamp.startTime),
        inner: allOf({ max: maxOf((r) => r.celsius), last: lastOf((r) => r.celsius) }),
      }),
    }),
  ),
);
emits<EventWindow<Set<string>>>()(events.pipe(sessionWindow({ gap: 3, aggregate: ownAggregate })));
emits<EventWindow<number>>()(
  events.pipe(
    sessionWindow({
      gap: 3,
      aggregate: {
        empty: 0,
        lift: (r) => r.celsius,
        combine: (a: number, b: number) => a + b,
        result: (a: number) => a,
      },
    }),
  ),
);

// Made first and used later
const summary = allOf({ n: countOf(), mean: meanOf((r: Reading) => r.celsius) });
const perDevice = countingWindow({ size: 3, keyBy: (r: Reading) => r.device });
emits<EventWindow<{ n: number; mean: number | null }>>()(events.pipe(countingWindow({ size: 3, aggregate: summary })));
emits<EventWindow<Readings, string>>()(events.pipe(perDevice));

// Chains: the second window's callbacks see the first one's key and result
emits<EventWindow<number, string>>()(
  events.pipe(
    temporalWindow({ windowLength: '1m', keyBy: (r) => r.device, aggregate: countOf() }),
    temporalWindow({ windowLength: '1h', keyBy: (_, minute) => minute.key, aggregate: sumOf((n) => n) }),
  ),
);
emits<EventWindow<EventWindow<Readings>[]>>()(events.pipe(countingWindow(3), temporalWindow(5)));

// The last span
emits<EventWindow<Readings>>()(events.pipe(trailingWindow('10m')));
emits<EventWindow<number | null, string>>()(
  events.pipe(trailingWindow({ span: 5, keyBy: (r) => r.device, aggregate: maxOf((r) => r.celsius) })),
);
emits<Readings>()(events.pipe(recent<Event<Reading>>(5)));
emits<Readings>()(events.pipe(recent({ span: 5, every: 1, onDrop: (e) => is<Event<Reading>>()(e) })));
emits<number>()(events.pipe(recent({ span: 5, aggregate: countOf() })));
emits<Set<string>>()(events.pipe(recent({ span: 5, aggregate: ownAggregate })));
emits<{ n: number; max: number | null }>()(
  events.pipe(recent({ span: 5, aggregate: allOf({ n: countOf(), max: maxOf((r) => r.celsius) }) })),
);
emits<number | null>()(
  readings.pipe(
    toEvent(),
    recent({ span: 5, every: 1, aggregate: meanOf((r) => r.celsius) }),
    map((mean) => mean),
  ),
);
emits<string | null>()(
  events.pipe(
    selectNext({ keyBy: (r) => r.device }),
    recent({ span: 5, aggregate: lastOf((_, window) => window.key) }),
  ),
);
// @ts-expect-error: the aggregate is for other content
numbers.pipe(recent({ span: 5, aggregate: ownAggregate }));

// Several inputs
emits<EventWindow<{ a: Readings; b: Event<number>[] }>>()(
  multiTemporalWindow({ a: events, b: numbers }, { windowLength: 3 }),
);
emits<EventWindow<[Readings, Event<number>[]], string>>()(
  multiTemporalWindow([events, numbers], { windowLength: 3, keyBy: (c) => (typeof c === 'number' ? '' : c.device) }),
);

// Policies
emits<EventWindow<Readings>>()(events.pipe(applyPolicy(() => countingPolicy(3))));
emits<EventWindow<Readings>>()(events.pipe(applyPolicy(() => temporalPolicy('1m'))));
emits<EventWindow<Readings>>()(events.pipe(applyPolicy(() => selectNextPolicy())));
emits<string>()(readings.pipe(applyPolicy(() => ownPolicy)));

// Pipelines: each stage's callbacks see what the one before gives
emits<Reading>()(readings.pipe(pipeline(delayLine((r) => r.celsius))));
emits<EventWindow<number, string>>()(
  events.pipe(
    pipeline(
      temporalWindow({ windowLength: '1m', keyBy: (r) => r.device, aggregate: countOf() }),
      delayLine({ keyBy: (minute) => minute.key }),
      temporalWindow({ windowLength: '1h', watermark: 'previous', keyBy: (_, m) => m.key, aggregate: sumOf((n) => n) }),
    ),
  ),
);
emits<number | null>()(
  readings.pipe(
    pipeline(
      toEvent((r) => r.celsius),
      pipeline(sortByTime(5), sessionWindow({ gap: 3, aggregate: meanOf((r) => r.celsius) })),
      contents(),
    ),
  ),
);
emits<number>()(
  readings.pipe(
    pipeline(
      applyPolicy(() => ownPolicy),
      toEvent(),
      selectNext({ aggregate: sumOf((text) => text.length) }),
      contents(),
    ),
  ),
);

// A list as keyBy gives a tuple
type Pair = [string, number];
declare const pairs: Observable<Pair>;
const byDevice = (r: Reading): string => r.device;
emits<EventWindow<Readings, [string, string]>>()(
  events.pipe(temporalWindow({ windowLength: 3, keyBy: [byDevice, byDevice] })),
);
emits<Reading>()(readings.pipe(delayLine({ keyBy: [(r) => r.device, (r) => r.celsius], cancel: pairs })));

// Times in other units, and invalid inputs
emits<Event<Reading>>()(readings.pipe(toEvent({ time: (r) => BigInt(r.celsius), endTime: () => 5n, timeUnit: 'ns' })));
events.pipe(sortByTime({ ifInvalid: 'drop', onDrop: (_, __, cause) => is<InputError | undefined>()(cause) }));

// Options that are written apart from the call
declare const options: {
  apply: ApplyPolicyOptions<Reading>;
  calendar: CalendarWindowOptions<Reading>;
  counting: CountingWindowOptions<Reading>;
  delay: DelayLineOptions<Reading>;
  multi: MultiTemporalWindowOptions<readonly [typeof events]>;
  recent: RecentOptions<Event<Reading>>;
  next: SelectNextOptions<Reading>;
  session: SessionWindowOptions<Reading>;
  sort: SortByTimeOptions<Event<Reading>>;
  temporal: TemporalWindowOptions<Reading>;
  stamp: ToEventOptions<Reading>;
  trailing: TrailingWindowOptions<Reading>;
};
emits<string>()(readings.pipe(applyPolicy(() => ownPolicy, options.apply)));
emits<Event<Reading>>()(readings.pipe(delayLine(options.delay), toEvent(options.stamp), sortByTime(options.sort)));
emits<Readings>()(events.pipe(recent(options.recent)));
emits<Reading[]>()(events.pipe(calendarWindow(options.calendar), contents()));
emits<Reading[]>()(events.pipe(countingWindow(options.counting), contents()));
emits<Reading[]>()(events.pipe(selectNext(options.next), contents()));
emits<Reading[]>()(events.pipe(sessionWindow(options.session), contents()));
emits<Reading[]>()(events.pipe(temporalWindow(options.temporal), contents()));
emits<Reading[]>()(events.pipe(trailingWindow(options.trailing), contents()));
emits<[Readings]>()(multiTemporalWindow([events], options.multi).pipe(contents()));

// What must not compile
// @ts-expect-error: a stage needs what the one before gives
events.pipe(pipeline(contents(), countingWindow(3)));
// @ts-expect-error: a count has no fields
events.pipe(pipeline(selectNext({ aggregate: countOf() }), selectNext({ keyBy: (n) => n.device })));
// @ts-expect-error: cancel must carry the parts in their order
readings.pipe(delayLine({ keyBy: [(r) => r.celsius, (r) => r.device], cancel: pairs }));
// @ts-expect-error: no such unit
readings.pipe(toEvent({ time: (r) => r.celsius, timeUnit: 'min' }));
// @ts-expect-error: windows need events
readings.pipe(countingWindow(3));
// @ts-expect-error: so does sorting
readings.pipe(sortByTime(3));
// @ts-expect-error: and each of several inputs
multiTemporalWindow([events, readings], 3);
// @ts-expect-error: a sum needs numbers
events.pipe(countingWindow({ size: 3, aggregate: sumOf((r) => r.device) }));
// @ts-expect-error: no such field
events.pipe(countingWindow({ size: 3, keyBy: (r) => r.colour }));
// @ts-expect-error: an aggregate of other content
numbers.pipe(countingWindow({ size: 3, aggregate: summary }));
// @ts-expect-error: a misspelt option
events.pipe(countingWindow({ size: 3, slid: 3 }));
// @ts-expect-error: only delayLine waits
events.pipe(temporalWindow({ windowLength: 3, atComplete: 'wait' }));
// @ts-expect-error: a calendar has no windowShift
events.pipe(calendarWindow({ unit: 'day', windowShift: 3 }));
// @ts-expect-error: several inputs have no aggregate
multiTemporalWindow([events], { windowLength: 3, aggregate: countOf() });
// @ts-expect-error: cancel must carry keys
readings.pipe(delayLine({ keyBy: (r) => r.device, cancel: numbers }));

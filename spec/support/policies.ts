// Random operators of every type, in code, over events whose content is an `Item`.
import fc from 'fast-check';
import { NEVER, type OperatorFunction } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import * as lib from '../../src/index.js';
import { listOf } from './events.js';
import { between, maybe } from './property.js';

type Options = Record<string, unknown>;

/** An operator's name and its options, where callbacks and `aggregate` are names from the tables below. */
export type Recipe = readonly [operator: string, options: Options];

/** A later stage sees windows, whose content is no `Item`. */
const keyOf = (content, event): unknown => String(event.key ?? content?.key);
const numberOf = (content, event): number | null =>
  content?.id % 5 === 4 ? null : (content?.id ?? event.stamp.endTime);

const KEYS = {
  inherited: (content, event) => event.key ?? content?.key,
  one: keyOf,
  two: [keyOf, (content) => (content?.id ?? 0) % 2],
};

const idOf = (content, event): number => Math.abs(content?.id ?? event.stamp.endTime);

const SELECTORS = {
  digit: (content, event) => idOf(content, event) % 4,
  fifth: (content, event) => idOf(content, event) % 5 === 4,
  seventh: (content, event) => idOf(content, event) % 7 === 6,
};

const measures = {
  sum: lib.sumOf(numberOf),
  min: lib.minOf(numberOf),
  max: lib.maxOf(numberOf),
  mean: lib.meanOf(numberOf),
};
const others = { stddev: lib.stddevOf(numberOf), first: lib.firstOf(numberOf), last: lib.lastOf(numberOf) };
const digitOf = (content, event): unknown => numberOf(content, event) && numberOf(content, event)! % 3;
const keeping = {
  quantile: lib.quantileOf(numberOf, [0.25, 0.9]),
  distinctCount: lib.distinctCountOf(digitOf),
  top: lib.topOf(digitOf, 2),
};
const collected = {
  ...listOf(),
  inPlace: { create: () => [], add: (all, one) => (all.push(...one), all) },
};

export const AGGREGATES = {
  count: lib.countOf(),
  ...measures,
  ...others,
  ...keeping,
  totals: lib.allOf({ n: lib.countOf(), ...measures }),
  mixed: lib.allOf({ ...measures, ...others }),
  keepingAmongOthers: lib.allOf({ ...keeping, ...others, sum: measures.sum }),
  ordered: listOf(),
  inPlace: collected,
  orderedAmongOthers: lib.allOf({ list: collected, ...measures, last: others.last }),
};

const optional = (model: Record<string, fc.Arbitrary<unknown>>): fc.Arbitrary<Options> =>
  fc.record(model, { requiredKeys: [], noNullPrototype: true });
const merged = (operator: string, ...parts: fc.Arbitrary<Options>[]): fc.Arbitrary<Recipe> =>
  fc.tuple(...parts).map((options) => [operator, Object.assign({}, ...options)]);

const keyed = optional({ keyBy: fc.constantFrom('one', 'two', 'inherited') });
const aggregated = optional({ aggregate: fc.constantFrom(...Object.keys(AGGREGATES)) });
const empties = fc.oneof(
  fc.constant({}),
  optional({ forgetAfter: between(1, 40) }).map((more) => ({ ...more, emitEmpty: true })),
);
const early = fc.oneof(fc.constant({}), optional({ emitEarly: fc.oneof(fc.constant(0), between(1, 12)) }));
const overflowing = fc.oneof(
  fc.constant({}),
  fc.record({ capacity: between(1, 4), overflow: fc.constantFrom('dropOldest', 'dropNewest', 'releaseOldest') }),
);
const lateness = optional({ allowedLateness: between(0, 25) });

export const ownWatermark: fc.Arbitrary<Options> = fc.oneof(
  optional({ maxOutOfOrder: between(0, 25), maxFuture: between(20, 200) }),
  fc.record({ maxOutOfOrder: between(0, 25), idleTimeout: between(1, 10) }),
  fc.record({ maxOutOfOrder: between(0, 25), watermark: fc.constant('clock') }),
);

export const keyWatermark: fc.Arbitrary<Options> = fc
  .tuple(
    fc.constantFrom('one', 'two'),
    optional({ maxOutOfOrder: between(0, 25), idleTimeout: between(1, 10), forgetAfter: between(1, 40) }),
  )
  .map(([keyBy, more]) => ({ ...more, keyBy, watermark: 'key' }));

/** They go only with temporal and calendar windows, and not with `allowedLateness`. */
export const LOOKING_BACK = lib.allOf({
  increase: lib.increaseOf(digitOf as typeof numberOf),
  mean: lib.timeWeightedMeanOf(numberOf),
  ...keeping,
});

/** By type. `watermark` gives the watermark options of those that have them. */
export function recipes(watermark = ownWatermark): Record<string, fc.Arbitrary<Recipe>> {
  return {
    delay: merged(
      'delayLine',
      fc.record({ delay: between(0, 30), since: maybe(fc.constant('eventTime')) }),
      fc.oneof(
        keyed,
        fc.record({ keyBy: fc.constant('one'), ifPending: fc.constant('keep') }),
        fc.record({ keyBy: fc.constant('one'), maxWait: between(0, 40) }),
      ),
      overflowing,
    ),
    rateLimit: merged('rateLimit', fc.record({ limit: between(1, 4), per: between(1, 30) }), keyed, overflowing),
    // An event is equal to no other, so without `keyBy` nothing would be skipped.
    dedupe: merged('dedupe', fc.record({ within: between(1, 30), keyBy: fc.constantFrom('one', 'two', 'inherited') })),
    batch: merged(
      'batchWindow',
      fc.oneof(
        fc.record({ size: between(1, 6) }),
        fc.record({ weightOf: fc.constant('digit'), maxWeight: between(1, 6) }),
      ),
      optional({ maxWait: between(0, 20), closeBefore: fc.constant('seventh'), closeAfter: fc.constant('fifth') }),
      keyed,
      aggregated,
    ),
    counting: merged(
      'countingWindow',
      fc.record({ size: between(1, 6) }),
      fc.oneof(optional({ slide: between(1, 8) }), optional({ maxWait: between(0, 20) })),
      keyed,
      aggregated,
    ),
    selectNext: merged('selectNext', keyed, aggregated),
    temporal: merged(
      'temporalWindow',
      fc.record({ windowLength: between(1, 30) }),
      optional({ windowShift: between(1, 20), windowStart: fc.oneof(between(-50, 20), fc.constant('now')) }),
      keyed,
      empties,
      early,
      lateness,
      aggregated,
      watermark,
    ),
    calendar: merged(
      'calendarWindow',
      fc.constant({ unit: 'hour' }),
      keyed,
      empties,
      early,
      lateness,
      aggregated,
      watermark,
    ),
    session: merged(
      'sessionWindow',
      fc.record({ gap: between(1, 15) }),
      optional({ maxLength: between(1, 30) }),
      keyed,
      early,
      aggregated,
      watermark,
    ),
    trailing: merged('trailingWindow', fc.record({ span: between(1, 40) }), keyed, aggregated, watermark),
    sort: merged('sortByTime', watermark),
    filter: merged(
      'filter',
      between(0, 9).map((id) => ({ where: { not: { field: 'id', gte: id, lt: 2 * id } } })),
    ),
  };
}

/** One stage with a watermark of its own, and up to three of any type, which may follow it. */
export const pipelines: fc.Arbitrary<Recipe[]> = fc
  .tuple(
    fc.oneof(...['temporal', 'session', 'trailing', 'sort'].map((type) => recipes()[type]!)),
    fc.array(fc.oneof(...Object.values(recipes(fc.oneof(ownWatermark, fc.constant({ watermark: 'previous' }))))), {
      minLength: 1,
      maxLength: 3,
    }),
  )
  .map(([first, rest]) => [first, ...rest]);

/** A stage with a watermark for each key, maybe a delay or a rate limit, and a stage that follows it. */
export const keyPipelines: fc.Arbitrary<Recipe[]> = fc
  .tuple(
    fc.oneof(...['temporal', 'session', 'trailing'].map((type) => recipes(keyWatermark)[type]!)),
    fc.array(
      fc.oneof(
        merged('delayLine', fc.record({ delay: between(0, 30) })),
        merged('rateLimit', fc.record({ limit: between(1, 3), per: between(1, 20) })),
      ),
      { maxLength: 1 },
    ),
    fc.oneof(
      ...['temporal', 'session'].map(
        (type) => recipes(fc.constant({ watermark: 'previous', keyBy: 'inherited' }))[type]!,
      ),
    ),
  )
  .map(([first, between, last]) => [first, ...between, last]);

export function operatorOf(
  [name, { keyBy, aggregate, ...options }]: Recipe,
  more: Options = {},
): OperatorFunction<unknown, unknown> {
  // It has no operator in code.
  if (name === 'filter') return fromPolicy({ type: name, ...options } as never, more);
  const keys = keyBy && KEYS[keyBy as string];
  const forValues = (select) => (event) => select(event.content, event);
  const takesAnyValue = ['delayLine', 'rateLimit', 'dedupe'].includes(name);
  const selectors = ['weightOf', 'closeBefore', 'closeAfter'].filter((option) => option in options);
  const given = {
    ...options,
    ...Object.fromEntries(selectors.map((option) => [option, SELECTORS[options[option] as string]])),
    ...(keys && { keyBy: !takesAnyValue ? keys : Array.isArray(keys) ? keys.map(forValues) : forValues(keys) }),
    ...(aggregate ? { aggregate: AGGREGATES[aggregate as string] } : {}),
    ...(options['watermark'] === 'marks' && { watermark: NEVER }),
  };
  return lib[name]({ ...given, ...more });
}

/** Numbers to nine digits, so that sums may differ in their last ones. */
export function rounded<T>(value: T): T {
  return JSON.parse(JSON.stringify(value, (_, part) => (typeof part === 'number' ? +part.toPrecision(9) : part)));
}

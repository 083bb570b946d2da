// Policies in canonical form, written from the manual and not from the product's tables.
import fc from 'fast-check';
import { formatDuration } from '../../src/time/format-duration.js';

export type Fields = Record<string, unknown>;
type Model = Record<string, fc.Arbitrary<unknown>>;

/** Text that an object or YAML might take for something else. */
export const awkward = fc.constantFrom(
  ...['__proto__', 'constructor', 'prototype', 'toString', 'valueOf', 'hasOwnProperty', 'toJSON', 'getTime', 'then'],
  ...['op', 'field', 'type', 'null', '~', 'true', 'no', '007', '1e3', '0x10', '<<', '*a', '&a', '- a', 'a: b', ' a '],
  ...['#', '"', '\\', '{', '}', '\n', 'a\r\nb', '\t', '---', '\uFEFF', '\u00A0', '\0', 'größe', '温度'],
);
const text = fc.oneof(awkward, fc.string(), fc.string({ unit: 'binary', maxLength: 5 }));
const name = text.map((word) => word.replaceAll('.', '')).filter(Boolean);
export const path = fc.oneof(
  fc.constant('.'),
  fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('.')),
);

const key = fc.oneof(path, fc.array(path, { minLength: 1, maxLength: 3 }));

const whole = fc.oneof(fc.integer({ min: 1, max: 100_000 }), fc.integer({ min: 1, max: 1e13 }));
const length = whole.map(formatDuration);
const span = fc.oneof(
  length,
  fc.integer({ min: 1, max: 1e13 }).map((nanoseconds) => formatDuration(nanoseconds / 1e6)),
);
const wait = fc.oneof(span, fc.constantFrom('0s', 'Infinity'));
const date = (min: string, max: string): fc.Arbitrary<string> =>
  fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true }).map((day) => day.toISOString());

const fraction = fc.integer({ min: 0, max: 1000 }).map((thousandths) => thousandths / 1000);
const oneAggregate = fc.oneof(
  fc.constant({ op: 'count' }),
  fc.record({
    op: fc.constantFrom('sum', 'min', 'max', 'mean', 'stddev', 'first', 'last', 'distinctCount'),
    field: path,
  }),
  fc.record({ op: fc.constantFrom('increase', 'timeWeightedMean'), field: path }),
  fc.record({ op: fc.constant('quantile'), field: path, q: fc.oneof(fraction, fc.array(fraction, { minLength: 1 })) }),
  fc.record({ op: fc.constant('top'), field: path, n: whole }),
);
const aggregate = fc.oneof(
  oneAggregate,
  fc.array(fc.tuple(text, oneAggregate), { minLength: 1, maxLength: 3 }).map((parts) => Object.fromEntries(parts)),
);

export function conditionOf(field: fc.Arbitrary<string>, operand: fc.Arbitrary<unknown>): fc.Arbitrary<Fields> {
  const few = (item: fc.Arbitrary<unknown>): fc.Arbitrary<unknown[]> => fc.array(item, { minLength: 1, maxLength: 3 });
  const bound = operand.filter((value) => typeof value !== 'boolean');
  const test = fc.oneof(
    fc.tuple(fc.constantFrom('eq', 'ne'), operand),
    fc.tuple(fc.constantFrom('gt', 'gte', 'lt', 'lte'), bound),
    fc.tuple(fc.constant('in'), few(operand)),
    fc.tuple(fc.constant('is'), fc.constantFrom('number', 'text', 'boolean', 'missing')),
  );
  const onField = fc
    .tuple(field, fc.array(test, { minLength: 1, maxLength: 2 }))
    .map(([name, tests]): Fields => ({ field: name, ...Object.fromEntries(tests) }));
  const around = (inner: fc.Arbitrary<Fields>): fc.Arbitrary<Fields> =>
    fc.oneof(onField, fc.record({ all: few(inner) }), fc.record({ any: few(inner) }), fc.record({ not: inner }));
  return around(around(onField));
}

/** JSON has no -0. */
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);

const condition = conditionOf(path, fc.oneof(text, number, fc.boolean()));
const overflow = fc.constantFrom('error', 'dropOldest', 'dropNewest', 'releaseOldest');

const common = (...atEnd: string[]): Model => ({
  id: text,
  active: fc.boolean(),
  ifInvalid: fc.constantFrom('error', 'drop'),
  capacity: fc.oneof(whole, fc.constant('Infinity')),
  atComplete: fc.constantFrom('flush', 'discard', ...atEnd),
  atError: fc.constantFrom('flush', 'discard', ...atEnd),
});
const grouping = { ...common(), keyBy: key, aggregate };
const watermark = {
  watermark: fc.constantFrom('events', 'clock'),
  maxOutOfOrder: wait,
  idleTimeout: wait,
  maxFuture: wait,
};
const grid = { ...grouping, ...watermark, emitEmpty: fc.boolean(), allowedLateness: wait };

/** For each type, its required fields and its optional ones. */
export const MODELS: Record<string, [required: Model, optional: Model]> = {
  counting: [{ size: whole }, { ...grouping, slide: whole, maxWait: wait }],
  selectNext: [{}, grouping],
  temporal: [
    { windowLength: length },
    {
      ...grid,
      windowShift: length,
      windowStart: fc.oneof(date('-001000-01-01', '+020000-01-01'), fc.constant('now')),
      windowOffset: fc.integer().map(formatDuration),
    },
  ],
  calendar: [
    { unit: fc.constantFrom('hour', 'day', 'week', 'month', 'year') },
    {
      ...grid,
      count: fc.integer({ min: 1, max: 10_000 }),
      timeZone: fc.constantFrom('UTC', 'Europe/Copenhagen', 'Asia/Kolkata'),
      anchor: fc
        .tuple(date('1900-01-01', '2100-01-01'), fc.constantFrom(10, 16, 19))
        .map(([time, length]) => time.slice(0, length)),
    },
  ],
  session: [{ gap: span }, { ...grouping, ...watermark }],
  trailing: [{ span }, { ...grouping, ...watermark }],
  sort: [{}, { ...common(), ...watermark }],
  filter: [{ where: condition }, common()],
  // Any other limit would do in place of `size`.
  batch: [
    { size: whole },
    {
      ...grouping,
      maxWait: wait,
      weightOf: path,
      maxWeight: fc.oneof(whole, fc.constant(0.25)),
      closeBefore: condition,
      closeAfter: condition,
    },
  ],
  rateLimit: [
    { limit: whole, per: span },
    { ...common('wait'), keyBy: key, overflow },
  ],
  dedupe: [{ within: fc.oneof(span, fc.constant('Infinity')) }, { ...common(), keyBy: key }],
  delay: [
    {},
    {
      ...common('wait'),
      delay: fc.oneof(wait, fc.record({ field: path })),
      since: fc.oneof(fc.constant('eventTime'), fc.record({ field: path })),
      keyBy: key,
      ifPending: fc.constantFrom('replace', 'keep'),
      maxWait: wait,
      overflow,
    },
  ],
};

/** A policy whose fields are each right by themselves. */
export const looseStage: fc.Arbitrary<Fields> = fc.oneof(
  ...Object.entries(MODELS).map(([type, [required, optional]]) =>
    fc.record<Fields>(
      { type: fc.constant(type), ...required, ...optional },
      { requiredKeys: ['type', ...Object.keys(required)] },
    ),
  ),
);

export const stage = looseStage.map((loose) => {
  const fields = { ...loose };
  if ('maxWait' in fields) delete fields['slide'];
  if (fields['watermark'] === 'clock') delete fields['idleTimeout'];
  if (fields['emitEmpty']) delete fields['keyBy'];
  if (!fields['keyBy']) delete fields['ifPending'];
  if (!fields['keyBy'] && fields['type'] === 'delay') delete fields['maxWait'];
  if (!fields['weightOf']) delete fields['maxWeight'];
  if (!fields['maxWeight']) delete fields['weightOf'];
  if (/"op":"(increase|timeWeightedMean)"/.test(JSON.stringify(fields['aggregate'] ?? {}))) {
    delete fields[fields['type'] === 'temporal' || fields['type'] === 'calendar' ? 'allowedLateness' : 'aggregate'];
  }
  return fields;
});

export const policy = fc.oneof(stage, fc.array(stage, { minLength: 1, maxLength: 3 }));

export const fieldName = fc.constantFrom(
  ...new Set(Object.values(MODELS).flatMap((models) => models.flatMap((model) => Object.keys(model)))),
);

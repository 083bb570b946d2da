// The operator of each sample in spec/samples/state. Add to these, and never change one: users have saved its state.
import { concat, NEVER, of, timer, map, type OperatorFunction } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import * as lib from '../../src/index.js';
import { listOf } from '../support/events.js';
import type { Create } from './support.js';

export interface Reading {
  readonly key: string;
  readonly value: number | null;
}

type Case = Create<lib.Event<Reading>, unknown>;
type Options = Record<string, unknown>;

const keyBy = ({ key }: Reading): string => key;
const valueOf = ({ value }: Reading): number | null => value;
const keyOfEvent = ({ content }: lib.Event<Reading>): string => content.key;
const sum = lib.sumOf(valueOf);

const inCode =
  (name: string, options: Options): Case =>
  (wiring) =>
    lib[name]({ ...options, ...wiring });
const described =
  (description: unknown): Case =>
  (wiring) =>
    fromPolicy(description as never, wiring);
const piped =
  (...stages: Case[]): Case =>
  (wiring) =>
    lib.pipeline(...(stages.map((stage) => stage(wiring)) as [OperatorFunction<unknown, unknown>]));

const OPERATORS: Record<string, Case> = {
  countingWindow: inCode('countingWindow', { size: 4, slide: 2, keyBy }),
  selectNext: inCode('selectNext', { keyBy }),
  batchWindow: inCode('batchWindow', { maxWeight: 12, weightOf: (reading) => reading.value ?? 0, maxWait: 30, keyBy }),
  temporalWindow: inCode('temporalWindow', { windowLength: 20, windowShift: 10, maxOutOfOrder: 5, keyBy }),
  calendarWindow: inCode('calendarWindow', {
    unit: 'day',
    timeZone: 'Asia/Kolkata',
    anchor: '2026-01-01T06:00',
    aggregate: sum,
  }),
  sessionWindow: inCode('sessionWindow', { gap: 12, maxOutOfOrder: 5, idleTimeout: 15, keyBy }),
  trailingWindow: inCode('trailingWindow', { span: 20, maxOutOfOrder: 5, keyBy }),
  sortByTime: inCode('sortByTime', { maxOutOfOrder: 10 }),
  recent: inCode('recent', { span: 20, every: 9 }),
  delayLine: inCode('delayLine', { delay: 15 }),
  rateLimit: inCode('rateLimit', { limit: 2, per: 30, keyBy: keyOfEvent }),
  dedupe: inCode('dedupe', { within: 30, keyBy: keyOfEvent }),
  pauseWhile: (wiring) => {
    const resumed = timer(new Date(40), wiring.scheduler).pipe(map(() => false));
    return lib.pauseWhile({ paused: concat(of(true), resumed), ...wiring });
  },
  // It answers at multiples of 20, so a batch that is sent again is done at the same time.
  batchMap: ({ scheduler, onDrop }) => {
    const send = (values: unknown[]) => timer(20 - (scheduler.now() % 20), scheduler).pipe(map(() => values));
    return lib.batchMap(send, { size: 2, maxWait: 5, scheduler, onDrop });
  },
  applyPolicy: (wiring) =>
    lib.applyPolicy(() => {
      let count = 0;
      return {
        push: () => void count++,
        flush: (host) => host.emit(count),
        save: () => ({ count }),
        restore: (saved) => void ({ count } = saved as { count: number }),
      };
    }, wiring),
};

const DESCRIPTIONS: Record<string, Options> = {
  counting: { size: 4, maxWait: 30, keyBy: 'key' },
  selectNext: {},
  batch: { size: 4, maxWait: 20 },
  temporal: {
    windowLength: 20,
    windowStart: 'now',
    keyBy: ['key'],
    aggregate: { n: { op: 'count' }, top: { op: 'top', field: 'value', n: 1 } },
  },
  calendar: { unit: 'hour', aggregate: { op: 'mean', field: 'value' } },
  session: { gap: 12, keyBy: 'key' },
  trailing: { span: 20, maxOutOfOrder: 5, aggregate: { op: 'sum', field: 'value' } },
  sort: { maxOutOfOrder: 10 },
  delay: { delay: 15, keyBy: 'key', maxWait: 20 },
  filter: { where: { field: 'key', eq: 'a' } },
  rateLimit: { limit: 2, per: 30 },
  dedupe: { within: 30, keyBy: 'key' },
};

const AGGREGATES = {
  count: lib.countOf(),
  sum,
  min: lib.minOf(valueOf),
  max: lib.maxOf(valueOf),
  mean: lib.meanOf(valueOf),
  stddev: lib.stddevOf(valueOf),
  first: lib.firstOf(valueOf),
  last: lib.lastOf(valueOf),
  quantile: lib.quantileOf(valueOf, [0.25, 0.5]),
  distinctCount: lib.distinctCountOf(valueOf),
  top: lib.topOf(valueOf, 2),
  increase: lib.increaseOf(valueOf),
  timeWeightedMean: lib.timeWeightedMeanOf(valueOf),
  totals: lib.allOf({ n: lib.countOf(), sum, max: lib.maxOf(valueOf) }),
  mixed: lib.allOf({ sum, last: lib.lastOf(valueOf), list: listOf() }),
  own: listOf(),
};

/** In a window that saves what an aggregate has read from each event, which has a form of its own. */
const ofAll = lib.allOf(
  Object.fromEntries(
    'count sum min max mean stddev first last quantile distinctCount top totals mixed own'
      .split(' ')
      .map((name) => [name, AGGREGATES[name]]),
  ),
);

const tens = { windowLength: 10, aggregate: sum };
const fivesByKey = { type: 'temporal', windowLength: 5, keyBy: 'key', watermark: 'key' };
const tensBehindDelay = (delay: number) => [
  { type: 'delay', delay },
  { type: 'temporal', windowLength: 10, maxOutOfOrder: 5 },
];

/** The first description until the time 12, and then the second. */
const changing =
  (first: unknown, second: unknown): Case =>
  (wiring) => {
    const { scheduler } = wiring;
    const change = timer(new Date(12), scheduler).pipe(map(() => second));
    return fromPolicy(scheduler.now() < 12 ? concat(of(first), change, NEVER) : of(second), wiring);
  };

const OPTIONS: Record<string, Case> = {
  'watermark-key': inCode('temporalWindow', { ...tens, keyBy, watermark: 'key', idleTimeout: 12, forgetAfter: 40 }),
  'watermark-clock': inCode('temporalWindow', { ...tens, watermark: 'clock', maxOutOfOrder: 8 }),
  emitEarly: inCode('temporalWindow', { windowLength: 40, aggregate: sum, keyBy, emitEarly: 15 }),
  'emitEarly-session': inCode('sessionWindow', { gap: 12, aggregate: sum, keyBy, emitEarly: 15 }),
  emitEmpty: inCode('temporalWindow', { ...tens, keyBy, emitEmpty: true, forgetAfter: 25 }),
  allowedLateness: inCode('temporalWindow', { ...tens, allowedLateness: 30 }),
  'allowedLateness-emitEmpty': inCode('temporalWindow', { ...tens, keyBy, allowedLateness: 30, emitEmpty: true }),
  'look-back-between-windows': inCode('temporalWindow', {
    windowLength: 3,
    windowShift: 10,
    maxOutOfOrder: 15,
    aggregate: AGGREGATES.timeWeightedMean,
  }),
  maxLength: inCode('sessionWindow', { gap: 12, maxLength: 25, maxOutOfOrder: 10, emitEarly: 15, aggregate: ofAll }),
  'counting-aggregate': inCode('countingWindow', { size: 6, slide: 2, aggregate: ofAll }),
  'counting-skipping': inCode('countingWindow', { size: 2, slide: 4 }),
  'recent-aggregate': inCode('recent', { span: 20, aggregate: sum }),
  pipeline: piped(
    inCode('temporalWindow', tens),
    inCode('delayLine', { delay: 15 }),
    inCode('temporalWindow', { windowLength: 40, watermark: 'previous' }),
  ),
  'pipeline-by-key': piped(
    inCode('temporalWindow', { ...tens, keyBy, watermark: 'key' }),
    inCode('temporalWindow', { windowLength: 40, watermark: 'previous', keyBy: (_, window) => window.key }),
  ),
  'retired-delay': changing(tensBehindDelay(40), tensBehindDelay(2)),
  'retired-delay-by-key': changing([{ type: 'delay', delay: 40 }, fivesByKey], fivesByKey),
  'watermark-outlasting': (wiring) => {
    const [windows, { scheduler }] = [{ type: 'temporal', windowLength: 10 }, wiring];
    // In between there is no stage with a watermark.
    const later = timer(new Date(27), scheduler).pipe(map(() => windows));
    const between = concat(timer(new Date(24), scheduler).pipe(map(() => ({ type: 'delay', delay: 0 }))), later);
    return fromPolicy(scheduler.now() < 24 ? concat(of(windows), between) : later, wiring);
  },
};

const named = <T>(prefix: string, table: Record<string, T>, create: (row: T, name: string) => Case) =>
  Object.entries(table).map(([name, row]) => [`${prefix}-${name}`, create(row, name)] as const);

export const CASES: Readonly<Record<string, Case>> = Object.fromEntries([
  ...named('operator', OPERATORS, (create) => create),
  ...named('type', DESCRIPTIONS, (fields, type) => described({ type, ...fields })),
  ...named('aggregate', AGGREGATES, (aggregate) =>
    inCode('temporalWindow', { windowLength: 30, windowShift: 15, aggregate }),
  ),
  ...named('with', OPTIONS, (create) => create),
]);

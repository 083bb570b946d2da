// The table of ops: the aggregates of a policy file. The parser, the JSON Schema, `check` and the command's reading
// of a recording all follow from its rows.
import { DistinctCount } from '../aggregates/distinct-count.js';
import { End } from '../aggregates/ends.js';
import { Increase, TimeWeightedMean } from '../aggregates/look-back.js';
import { fractions, Quantile } from '../aggregates/quantile.js';
import type { Reducer } from '../aggregates/reducer.js';
import type { Selection } from '../aggregates/selection.js';
import { StandardDeviation } from '../aggregates/stddev.js';
import type { Likeness } from '../aggregates/tally.js';
import { places, Top } from '../aggregates/top.js';
import { Totals } from '../aggregates/totals.js';
import { listed } from '../errors/words.js';
import { isRecord, type Rule } from '../options/rules.js';
import type { AggregateDescription, GroupingFields } from '../policies/window/fields.js';
import type { Fields } from './description.js';
import { steadyKey, ValueTable } from './run/value-table.js';

/** An aggregate of a field, which is any but a count. */
export type Measure = Exclude<AggregateDescription, { readonly op: 'count' }>;

/** What an op needs beside its field. */
export interface Parameter {
  readonly name: string;
  readonly kind: 'fractions' | 'count';
  readonly rule: Rule<unknown>;
  /** What an editor shows beside it. */
  readonly help: string;
}

interface Row<D> {
  /** Whether it computes with the field, tells its values apart as it would keys, or takes them as they come. */
  readonly reads: 'number' | 'key' | 'value';
  readonly parameter?: Parameter;
  /** Its result depends on the key's last value before the window. */
  readonly looksBack?: boolean;
  create(selection: Selection, description: D): Reducer;
  /** Completes "the … of FIELD". */
  words(description: D): string;
}

/** In a file, objects and arrays compare by their value. */
const BY_VALUE: Likeness = { createTable: () => new ValueTable(), detach: steadyKey };

function total(of: 'sum' | 'min' | 'max' | 'mean', words: string): Row<unknown> {
  return { reads: 'number', create: (selection) => new Totals([{ of, selection }]), words: () => words };
}

function end(which: 'first' | 'last'): Row<unknown> {
  return { reads: 'value', create: (selection) => new End(which, selection), words: () => `${which} value` };
}

const ROWS: { readonly [Op in Measure['op']]: Row<Measure & { readonly op: Op }> } = {
  sum: total('sum', 'sum'),
  min: total('min', 'lowest value'),
  max: total('max', 'highest value'),
  mean: total('mean', 'mean'),
  stddev: {
    reads: 'number',
    create: (selection) => new StandardDeviation(selection),
    words: () => 'standard deviation',
  },
  first: end('first'),
  last: end('last'),
  quantile: {
    reads: 'number',
    parameter: {
      name: 'q',
      kind: 'fractions',
      rule: fractions,
      help: 'From 0 to 1: 0.5 is the median. A list gives a list.',
    },
    create: (selection, { q }) => new Quantile(selection, q),
    words({ q }) {
      const all = [q].flat().map(String);
      return `${listed(all)} ${all.length === 1 ? 'quantile' : 'quantiles'}`;
    },
  },
  distinctCount: {
    reads: 'key',
    create: (selection) => new DistinctCount(selection, BY_VALUE),
    words: () => 'number of different values',
  },
  top: {
    reads: 'key',
    parameter: { name: 'n', kind: 'count', rule: places, help: 'How many of the most frequent values to give.' },
    create: (selection, { n }) => new Top(selection, n, BY_VALUE),
    words: ({ n }) => (n === 1 ? 'most frequent value' : `${n} most frequent values`),
  },
  increase: {
    reads: 'number',
    looksBack: true,
    create: (selection) => new Increase(selection),
    words: () => 'increase',
  },
  timeWeightedMean: {
    reads: 'number',
    looksBack: true,
    create: (selection) => new TimeWeightedMean(selection),
    words: () => 'time-weighted mean',
  },
};

export const MEASURES: Readonly<Record<Measure['op'], Row<Measure>>> = ROWS;
export const MEASURE_OPS = Object.keys(MEASURES) as Measure['op'][];
export const OPS = ['count', ...MEASURE_OPS] as const;
export const LOOK_BACK_OPS = MEASURE_OPS.filter((op) => MEASURES[op].looksBack);
export const PARAMETERS = MEASURE_OPS.flatMap((op) => MEASURES[op].parameter ?? []);

/** Whether an aggregate's description is of one aggregate, and not of several by name. A name may be "op". */
export function isOneAggregate(value: Fields): boolean {
  return Object.entries(value).some(([name, part]) => /^(op|field)$/i.test(name) && part !== null && !isRecord(part));
}

/** The aggregates of a window's checked `aggregate`, each with its name if it has one. */
export function aggregatesIn(
  aggregate: GroupingFields['aggregate'],
): [name: string | undefined, AggregateDescription][] {
  if (!aggregate) return [];
  return isOneAggregate(aggregate) ? [[undefined, aggregate as AggregateDescription]] : Object.entries(aggregate);
}

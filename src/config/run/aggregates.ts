import { reducerOfAll } from '../../aggregates/all.js';
import type { Reducer } from '../../aggregates/reducer.js';
import { Selection } from '../../aggregates/selection.js';
import { Totals } from '../../aggregates/totals.js';
import type { AggregateDescription } from '../../policies/window/fields.js';
import type { Fields } from '../description.js';
import { isOneAggregate, MEASURES } from '../ops.js';
import type { Reader } from '../path.js';

type ReaderOf = (path: string) => Reader;

/** The aggregate that a description stands for: one, or several by name. */
export function reducerFrom(description: Fields, readerOf: ReaderOf): Reducer {
  if (isOneAggregate(description)) return oneFrom(description as AggregateDescription, readerOf);
  const parts = Object.entries(description as Record<string, AggregateDescription>);
  return reducerOfAll(parts.map(([name, part]) => [name, oneFrom(part, readerOf)]));
}

function oneFrom(description: AggregateDescription, readerOf: ReaderOf): Reducer {
  if (description.op === 'count') return new Totals([{ of: 'count' }]);
  const { op, field } = description;
  return MEASURES[op].create(new Selection(`${op}Of`, readerOf(field), field), description);
}

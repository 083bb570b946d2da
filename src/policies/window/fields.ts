import type { FieldSpec } from '../policy-type.js';

/** One aggregate. `field` is a dotted path into the content, or `'.'` for the content itself. */
export type AggregateDescription =
  | { readonly op: 'count' }
  | { readonly op: 'sum' | 'min' | 'max' | 'mean' | 'stddev' | 'first' | 'last'; readonly field: string }
  | { readonly op: 'distinctCount' | 'increase' | 'timeWeightedMean'; readonly field: string }
  | { readonly op: 'quantile'; readonly field: string; readonly q: number | readonly number[] }
  | { readonly op: 'top'; readonly field: string; readonly n: number };

export interface GroupingFields {
  /** A dotted path, or a list of them. */
  readonly keyBy?: string | readonly string[];
  /** One aggregate, or several by name. */
  readonly aggregate?: AggregateDescription | Readonly<Record<string, AggregateDescription>>;
}

export const KEY_HELP =
  'A dotted path to the key in the content, or a list of them. Behind windows with the same keyBy, it is their key.';

export const groupingFields: Record<keyof GroupingFields, FieldSpec> = {
  keyBy: {
    kind: 'key',
    help: KEY_HELP,
    path: { reads: 'key', ifMissing: 'goes to the window whose key is undefined' },
  },
  aggregate: { kind: 'aggregate', help: 'One aggregate, or several by name.' },
};

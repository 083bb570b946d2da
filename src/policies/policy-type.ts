// A policy as data: what a policy file needs to know of a type, beyond its operator's options.
import { show } from '../errors/show.js';
import type { OptionSpec } from '../options/check.js';
import type { CorePolicy } from './core-policy.js';
import type { Saver } from './saving/saver.js';

/**
 * What a stage does with its inputs: groups events into windows, hands them on in order, hands any values on later, or
 * is a gate, which lets any values through as they come, unless it skips them or makes them wait their turn.
 */
export type Role = 'window' | 'sort' | 'delay' | 'gate';

/** How a field is spelled in a file. A list is a choice of words. */
export type Kind =
  | 'duration'
  | 'instant'
  | 'count'
  | 'amount'
  | 'flag'
  | 'text'
  | 'date'
  | 'key'
  | 'path'
  | 'aggregate'
  | 'condition'
  | readonly string[];

/** What an option that is a function in code does with a path in a file. */
export interface PathUse {
  /** What the value at the path is. */
  readonly reads: 'key' | 'instant' | 'number' | 'value';
  /** Completes the warning "Each such event …", for one that lacks the path. */
  readonly ifMissing: string;
  /** What stands in for a value that is missing. */
  readonly fallback?: unknown;
  /** Whether `null`, as from an empty cell, is missing too. */
  readonly isNullMissing?: boolean;
  /** The path that is read if the field is left out. */
  readonly byDefault?: string;
}

export interface FieldSpec {
  readonly kind: Kind;
  /** What an editor shows beside it. */
  readonly help: string;
  /** For the kinds `'key'` and `'path'`, and where `{ "field": path }` may stand in place of a literal. */
  readonly path?: PathUse;
}

/** Sentences in plain words. Those that don't apply are left out as `false`, `''` or `undefined`. */
export type Sentences = (string | false | undefined)[];

/** One row of the table of types. `D` is its description, `S` its settings and `P` its policy. */
export interface PolicyType<D, S, P extends CorePolicy<never>> {
  readonly role: Role;
  /** It has no operator in code. */
  readonly isOnlyInFiles?: boolean;
  readonly spec: OptionSpec<S>;
  /** Each option that is data, in the order in which they are written. */
  readonly fields: { readonly [Name in Exclude<keyof D, 'type'>]-?: FieldSpec };
  create(settings: S): P;
  saver(policy: P): Saver;
  /** How it selects, for `check`. Grouping and limits are said alike for all types. */
  explain(description: D): Sentences;
}

export interface CommonFields<AtEnd = 'flush' | 'discard'> {
  /** A name that errors and warnings carry. */
  readonly id?: string;
  /** False switches the policy off and keeps the shape of its output. Default: true. */
  readonly active?: boolean;
  readonly ifInvalid?: 'error' | 'drop';
  readonly capacity?: number | 'Infinity';
  readonly atComplete?: AtEnd;
  readonly atError?: AtEnd;
}

const AT_END = ['wait', 'flush', 'discard'];

/** A type's own fields, between those that every type has. */
export function withCommonFields<Own>(own: Own): Own & Record<keyof CommonFields, FieldSpec> {
  return {
    id: { kind: 'text', help: 'A name that errors and warnings carry.' },
    active: { kind: 'flag', help: 'False switches the policy off and keeps the shape of its output.' },
    ...own,
    ifInvalid: {
      kind: ['error', 'drop'],
      help: "Whether an input that can't be used fails the stream, or is dropped. Default: error.",
    },
    capacity: { kind: 'count', help: 'The most that may be held, over all keys. Default: 10,000,000.' },
    atComplete: { kind: AT_END, help: 'What becomes of held values when the source completes.' },
    atError: { kind: AT_END, help: 'What becomes of held values when the source fails.' },
  };
}

/** A path, or a list of them, as a sentence names it. */
export function nameOfPath(path: string | readonly string[]): string {
  return [path]
    .flat()
    .map((one) => (one === '.' ? 'the content' : show(one)))
    .join(' with ');
}

// A condition as data. Nothing in it is ever evaluated.

/** What a field is compared with. */
export type Operand = number | string | boolean;

/** Tests of one field, all of which must hold. Values of different types are never equal, greater or less. */
export interface FieldCondition {
  /** A dotted path into the content, or `'.'` for the content itself. */
  readonly field: string;
  readonly eq?: Operand;
  /** The negation of `eq`, so it holds for a field that is missing. */
  readonly ne?: Operand;
  readonly gt?: number | string;
  readonly gte?: number | string;
  readonly lt?: number | string;
  readonly lte?: number | string;
  readonly in?: readonly Operand[];
  /** `'missing'` holds for `null` too. */
  readonly is?: 'number' | 'text' | 'boolean' | 'missing';
}

export type Condition =
  | FieldCondition
  | { readonly all: readonly Condition[] }
  | { readonly any: readonly Condition[] }
  | { readonly not: Condition };

export const ORDERINGS = ['gt', 'gte', 'lt', 'lte'] as const;
/** The tests that have operands. */
export const COMPARISONS = ['eq', 'ne', ...ORDERINGS, 'in'] as const;
export const TESTS = [...COMPARISONS, 'is'] as const;
export const VALUE_TYPES = ['number', 'text', 'boolean', 'missing'] as const satisfies readonly ValueType[];

export type Test = (typeof TESTS)[number];
export type ValueType = NonNullable<FieldCondition['is']>;

/** `undefined` for a value of any other type, such as an object. */
export function typeOf(value: unknown): ValueType | undefined {
  if (value === null || value === undefined) return 'missing';
  if (typeof value === 'string') return 'text';
  if (typeof value === 'number') return 'number';
  return typeof value === 'boolean' ? 'boolean' : undefined;
}

/** The conditions on single fields that a condition is made of. */
export function fieldConditionsIn(condition: Condition): FieldCondition[] {
  if ('field' in condition) return [condition];
  if ('not' in condition) return fieldConditionsIn(condition.not);
  return ('all' in condition ? condition.all : condition.any).flatMap(fieldConditionsIn);
}

export function operandsOf(condition: FieldCondition): Operand[] {
  return COMPARISONS.flatMap((test) => condition[test] ?? []);
}

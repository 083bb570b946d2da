import { ORDERINGS, typeOf, type Condition, type FieldCondition, type Operand, type ValueType } from './condition.js';

/** It receives an input's content, and the input. */
export type Predicate = (content: unknown, input: unknown) => boolean;

/**
 * Gives the function that reads a path. `comparedAs` is the type of the operand that the value is compared with, if
 * any, which serves a source whose values have no types of their own, such as CSV.
 */
export type FieldReaders = (path: string, comparedAs?: ValueType) => (content: unknown, input: unknown) => unknown;

const ORDERS: Record<(typeof ORDERINGS)[number], (value: Operand, bound: Operand) => boolean> = {
  gt: (value, bound) => value > bound,
  gte: (value, bound) => value >= bound,
  lt: (value, bound) => value < bound,
  lte: (value, bound) => value <= bound,
};

/** The function that tells whether an input meets a checked condition. */
export function compileCondition(condition: Condition, readerOf: FieldReaders): Predicate {
  const compile = (part: Condition): Predicate => compileCondition(part, readerOf);
  if ('all' in condition) return every(condition.all.map(compile));
  if ('any' in condition) return some(condition.any.map(compile));
  if ('not' in condition) return not(compile(condition.not));
  return every(testsOf(condition, readerOf));
}

function testsOf(condition: FieldCondition, readerOf: FieldReaders): Predicate[] {
  const { field, eq, ne, in: choices, is } = condition;
  const tests: Predicate[] = [];
  if (eq !== undefined) tests.push(isAmong([eq], field, readerOf));
  if (ne !== undefined) tests.push(not(isAmong([ne], field, readerOf)));
  if (choices) tests.push(isAmong(choices, field, readerOf));
  for (const ordering of ORDERINGS) {
    const bound = condition[ordering];
    if (bound === undefined) continue;
    const read = readerOf(field, typeOf(bound));
    const isInOrder = ORDERS[ordering];
    tests.push((content, input) => {
      const value = read(content, input);
      return typeof value === typeof bound && isInOrder(value as Operand, bound);
    });
  }
  if (is) {
    const read = readerOf(field);
    tests.push((content, input) => typeOf(read(content, input)) === is);
  }
  return tests;
}

/** The field is read once for each type among the operands. */
function isAmong(operands: readonly Operand[], field: string, readerOf: FieldReaders): Predicate {
  const types = [...new Set(operands.map(typeOf))];
  return some(
    types.map((type): Predicate => {
      const read = readerOf(field, type);
      const wanted = new Set<unknown>(operands.filter((operand) => typeOf(operand) === type));
      return (content, input) => wanted.has(read(content, input));
    }),
  );
}

function every(parts: readonly Predicate[]): Predicate {
  return parts.length === 1 ? parts[0]! : (content, input): boolean => parts.every((holds) => holds(content, input));
}

function some(parts: readonly Predicate[]): Predicate {
  return parts.length === 1 ? parts[0]! : (content, input): boolean => parts.some((holds) => holds(content, input));
}

function not(holds: Predicate): Predicate {
  return (content, input) => !holds(content, input);
}

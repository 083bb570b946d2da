// Checks a condition, and gives it in canonical form. Names may be spelled in any way; operands are taken as written.
// Its depth has been checked with the rest of the policy's.
import { listed } from '../../errors/words.js';
import type { Fault } from '../../options/check.js';
import { isRecord, oneOf, refusal, rule, type Rule } from '../../options/rules.js';
import { TESTS, VALUE_TYPES, type Test } from '../../policies/filter/condition.js';
import type { Fields } from '../description.js';
import { path } from '../path.js';
import { byRealName, unknownName, wordOf } from './names.js';
import { textOf } from './scalars.js';

const CONNECTIVES = ['all', 'any', 'not'];
const NAMES = ['field', ...TESTS, ...CONNECTIVES];

/** A condition's outer shape. What is inside is judged by `canonicalCondition`. */
export const condition: Rule<unknown> = {
  ...rule('a condition such as { "field": "status", "gte": 500 }', isRecord),
  advice(value) {
    if (Array.isArray(value)) return 'Put several in { "all": [...] } or { "any": [...] }.';
    return typeof value === 'string' ? 'A condition is data: no expression is evaluated.' : undefined;
  },
};

const isOrdered = (value: unknown): boolean => typeof value === 'string' || Number.isFinite(value);
const bound = rule('a finite number or text', isOrdered);
const operand: Rule<unknown> = {
  ...rule('a finite number, text, true or false', (value) => isOrdered(value) || typeof value === 'boolean'),
  advice(value) {
    if (value === null) return 'Test for null with "is": "missing", and for the opposite put that in "not".';
    return Array.isArray(value) ? 'For one of several values, use "in".' : undefined;
  },
};
const isList = (value: unknown): boolean => Array.isArray(value) && value.length > 0;
const operands = rule('a list of one or more values', isList);
const conditions = rule('a list of one or more conditions', isList);
const valueType = oneOf(...VALUE_TYPES);

/** `at` is where the condition stands, such as `where`, and the path of each fault begins with it. */
export function canonicalCondition(value: Fields, at: string, fault: Fault): Fields {
  const faultAt: Fault = (name, message) => fault(`${at}.${name}`, message);
  const given = byRealName(value, NAMES, faultAt);
  // Elsewhere null stands for a field that is not set. Here it would be meant as an operand.
  for (const [written, part] of Object.entries(value)) {
    const test = wordOf(written, ['eq', 'ne']);
    if (test && part === null) given.set(test, null);
  }
  const unknown = [...given.keys()].filter((name) => !NAMES.includes(name));
  for (const name of unknown) faultAt(name, unknownName(name, NAMES));

  const names = NAMES.filter((name) => given.has(name));
  // A name that is misspelt may be the one that is missing.
  const flaw = unknown.length ? undefined : flawOfShape(names);
  if (flaw) fault(at, flaw);
  return Object.fromEntries(names.map((name) => [name, canonicalPart(name, given.get(name), `${at}.${name}`, fault)]));
}

/** What is wrong with a condition that has these names. */
function flawOfShape(names: readonly string[]): string | undefined {
  const connective = names.find((name) => CONNECTIVES.includes(name));
  if (connective && names.length > 1) {
    const others = listed(names.filter((name) => name !== connective));
    return `${connective} can't stand beside ${others}. Make each a condition of its own, in { "all": [...] }.`;
  }
  if (connective) return undefined;
  if (!names.length) return 'a condition needs field with a test, or one of all, any and not.';
  if (!names.includes('field')) return `field is missing: it must be ${path.expected}.`;
  return names.length === 1 ? `field needs a test beside it: ${listed(TESTS, 'or')}.` : undefined;
}

function canonicalPart(name: string, value: unknown, at: string, fault: Fault): unknown {
  const meets = (by: Rule<unknown>, part: unknown, partAt = at, partName = name): boolean => {
    const isRight = by.read(part, partName) !== undefined;
    if (!isRight) fault(partAt, refusal(partName, by, part));
    return isRight;
  };
  const checked = (by: Rule<unknown>, part: unknown, partAt = at, partName = name): unknown =>
    // JSON has no -0.
    meets(by, part, partAt, partName) && part === 0 ? 0 : part;
  const inner = (part: unknown, partAt: string, partName: string): unknown =>
    meets(condition, part, partAt, partName) ? canonicalCondition(part as Fields, partAt, fault) : part;

  switch (name as Test | 'field' | 'all' | 'any' | 'not') {
    case 'field':
      return checked(path, textOf(value));
    case 'eq':
    case 'ne':
      return checked(operand, value);
    case 'is':
      return checked(valueType, wordOf(value, VALUE_TYPES) ?? value);
    case 'in':
      if (!meets(operands, value)) return value;
      return Array.from(value as unknown[], (item, i) => checked(operand, item, `${at}[${i}]`, 'an item of in'));
    case 'all':
    case 'any':
      if (!meets(conditions, value)) return value;
      return Array.from(value as unknown[], (item, i) => inner(item, `${at}[${i}]`, `an item of ${name}`));
    case 'not':
      return inner(value, at, name);
    default:
      return checked(bound, value);
  }
}

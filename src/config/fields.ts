import { flag, isRecord, rule, type Rule } from '../options/rules.js';
import type { FieldSpec, Kind } from '../policies/policy-type.js';
import { TYPE_NAMES, TYPES, type TypeName } from '../policies/types.js';
import { path, paths } from './path.js';
import { condition } from './read/condition.js';

export interface Field extends FieldSpec {
  /** What its value must be: the operator's own rule, wherever the operator takes data. */
  readonly rule: Rule<unknown>;
  readonly isRequired: boolean;
  /** Whether `{ "field": path }` may stand in place of a literal. */
  readonly takesPath: boolean;
}

/** Every option that is data. Those that are not, such as `scheduler` and `cancel`, have no place in a file. */
export const FIELD_NAMES = [...new Set(TYPE_NAMES.flatMap((type) => Object.keys(TYPES[type].fields)))];

/** For the kinds that are functions in code. */
const RULES_IN_FILES = new Map<Kind, Rule<unknown>>([
  ['key', paths],
  ['path', path],
  ['condition', condition],
]);

/** The fields of a type, in the order in which they are written. */
export function fieldsOf(type: TypeName): Map<string, Field> {
  const { spec, fields } = TYPES[type];
  return new Map(
    Object.entries(fields).map(([name, field]) => {
      const takesPath = !RULES_IN_FILES.has(field.kind) && field.path !== undefined;
      const inCode = name === 'active' ? flag : spec.rules[name]!;
      const rule = RULES_IN_FILES.get(field.kind) ?? dataRule(name, inCode, takesPath);
      return [name, { ...field, rule, takesPath, isRequired: spec.required?.includes(name) ?? false }];
    }),
  );
}

/** An option's rule, less the functions and Observables that only code can give. */
function dataRule(name: string, inCode: Rule<unknown>, takesPath: boolean): Rule<unknown> {
  const expected = inCode.expected
    .replace(', a Date or', ' or')
    .replace(/, or (a function|an Observable)$/, takesPath ? ', or { "field": "a.b" }' : '');
  return rule(expected, (value) => {
    // A Date is the only object that is data.
    const isData = typeof value !== 'function' && !isRecord(value);
    return isData && inCode.read(name === 'capacity' && value === 'Infinity' ? Infinity : value, name) !== undefined;
  });
}

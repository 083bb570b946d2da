// The one schema of a policy. It judges what `read/spelling.ts` has made canonical, and policy.schema.json is
// generated from it.
import * as v from 'valibot';
import { isRecord, oneOf, refusal, rule, type Rule } from '../options/rules.js';
import type { StageDescription } from './description.js';
import { fieldsOf, type Field } from './fields.js';
import { isOneAggregate, MEASURE_OPS, MEASURES, OPS, PARAMETERS, type Parameter } from './ops.js';
import { path } from './path.js';
import { durationAdvice, opAdvice } from './read/advice.js';

/** What the generator of the JSON Schema is told about a value that a rule judges. */
export interface Leaf {
  readonly name: string;
  readonly kind: Field['kind'] | Parameter['kind'];
  readonly rule: Rule<unknown>;
}

function leaf(name: string, kind: Leaf['kind'], by: Rule<unknown>): v.GenericSchema {
  const schema = v.custom(
    (value) => by.read(value, name) !== undefined,
    ({ input }) => refusal(name, by, input) + (kind === 'duration' ? durationAdvice(name, input) : ''),
  );
  return Object.assign(schema, { leaf: { name, kind, rule: by } satisfies Leaf });
}

/** Unknown names have been reported already, all of them, with advice. So here a fault is a missing name. */
function object(entries: v.ObjectEntries, expected: (name: string) => string): v.GenericSchema {
  return v.strictObject(entries, (issue) => {
    const name = String(issue.path?.[0].key);
    return `${name} is missing: it must be ${expected(name)}.`;
  });
}

/**
 * One of several schemas, chosen by the shape of the value, so that a fault is reported within the one that was meant.
 * Only the generator reads `shapes`, which lists them all. `byName` stands for an object of such values.
 */
function byShape(
  shapes: (v.GenericSchema | { readonly byName: v.GenericSchema })[],
  choose: (value: unknown) => v.GenericSchema,
): v.GenericSchema {
  return Object.assign(v.lazy(choose), { shapes });
}

const op = { ...oneOf(...OPS), advice: opAdvice };
const field = leaf('field', 'path', path);
const pathObject = object({ field }, () => path.expected);
const counted = v.strictObject({ op: v.literal('count') }, 'the op "count" takes no field.');
const plainOps = MEASURE_OPS.filter((name) => !MEASURES[name].parameter);
const measured = object({ op: leaf('op', plainOps, op), field }, () => path.expected);
const parameterLeaf = ({ name, kind, rule }: Parameter): v.GenericSchema => leaf(name, kind, rule);
const schemasByOp = new Map<unknown, v.GenericSchema>([
  ['count', counted],
  ...MEASURE_OPS.map((name) => [name, measureSchema(name)] as const),
]);
/** An op that is missing or misspelt may be any, so it needs nothing else. */
const unknownOp = object(
  {
    op: leaf('op', OPS, op),
    field: v.optional(field),
    ...Object.fromEntries(PARAMETERS.map((parameter) => [parameter.name, v.optional(parameterLeaf(parameter))])),
  },
  () => op.expected,
);
const noAggregate = leaf(
  'an aggregate',
  'aggregate',
  rule('an object such as { "op": "count" } or { "op": "mean", "field": "a.b" }', () => false),
);

function measureSchema(name: (typeof MEASURE_OPS)[number]): v.GenericSchema {
  const { parameter } = MEASURES[name];
  if (!parameter) return measured;
  const entries = { op: leaf('op', [name], op), field, [parameter.name]: parameterLeaf(parameter) };
  return object(entries, (missing) => (missing === 'field' ? path : parameter.rule).expected);
}

const oneAggregate = byShape([...new Set(schemasByOp.values())], (value) =>
  isRecord(value) ? (schemasByOp.get(value['op']) ?? unknownOp) : noAggregate,
);

const aggregate = byShape([oneAggregate, { byName: oneAggregate }], (value) => {
  const names = isRecord(value) ? Object.keys(value) : [];
  if (!names.length) return noAggregate;
  // Not `v.record`, which passes over names such as "constructor".
  return isOneAggregate(value as Record<string, unknown>)
    ? oneAggregate
    : v.strictObject(Object.fromEntries(names.map((name) => [name, oneAggregate])));
});

function fieldSchema(name: string, { kind, rule, takesPath }: Field): v.GenericSchema {
  if (kind === 'aggregate') return aggregate;
  const literal = leaf(name, kind, rule);
  return takesPath ? byShape([literal, pathObject], (value) => (isRecord(value) ? pathObject : literal)) : literal;
}

export function stageSchema(type: StageDescription['type']): v.GenericSchema {
  const fields = fieldsOf(type);
  const entries: v.ObjectEntries = { $schema: v.optional(v.string()), type: v.literal(type) };
  for (const [name, field] of fields) {
    const schema = fieldSchema(name, field);
    entries[name] = field.isRequired ? schema : v.optional(schema);
  }
  return object(entries, (name) => fields.get(name)!.rule.expected);
}

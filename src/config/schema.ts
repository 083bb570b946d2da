// The one schema of a policy. It judges what `read/spelling.ts` has made canonical, and policy.schema.json is
// generated from it.
import * as v from 'valibot';
import { isRecord, oneOf, refusal, rule, type Rule } from '../options/rules.js';
import type { StageDescription } from './description.js';
import { fieldsOf, OPS, type Field } from './fields.js';
import { path } from './path.js';
import { durationAdvice } from './read/advice.js';

/** What the generator of the JSON Schema is told about a value that a rule judges. */
export type Leaf = Pick<Field, 'kind' | 'rule'> & { readonly name: string };

function leaf(name: string, kind: Field['kind'], by: Rule<unknown>): v.GenericSchema {
  const schema = v.custom(
    (value) => by.read(value, name) !== undefined,
    ({ input }) => refusal(name, by, input) + (kind === 'duration' ? durationAdvice(input) : ''),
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

const op = oneOf(...OPS);
const field = leaf('field', 'path', path);
const pathObject = object({ field }, () => path.expected);
const counted = v.strictObject({ op: v.literal('count') }, 'the op "count" takes no field.');
const measure = leaf('op', OPS.slice(1), op);
const measured = object({ op: measure, field }, () => path.expected);
/** An op that is missing or misspelt may be a count, which needs no field. */
const unknownOp = object({ op: measure, field: v.optional(field) }, () => op.expected);
const noAggregate = leaf(
  'an aggregate',
  'aggregate',
  rule('an object such as { "op": "count" } or { "op": "mean", "field": "a.b" }', () => false),
);

const oneAggregate = byShape([counted, measured], (value) =>
  !isRecord(value)
    ? noAggregate
    : value['op'] === 'count'
      ? counted
      : op.read(value['op'], 'op')
        ? measured
        : unknownOp,
);

/** Whether an aggregate's description is of one aggregate, and not of several by name. A name may be "op". */
export function isOneAggregate(value: Readonly<Record<string, unknown>>): boolean {
  return Object.entries(value).some(([name, part]) => /^(op|field)$/i.test(name) && part !== null && !isRecord(part));
}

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

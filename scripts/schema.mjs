// Generates policy.schema.json from the schema of the built package. With --check, fails if the file is out of date.
import { toJsonSchema } from '@valibot/to-json-schema';
import { readFileSync, writeFileSync } from 'node:fs';
import { format } from 'prettier';
import * as v from 'valibot';
import { LOOK_BACK_OPS, PARAMETERS } from '../dist/esm/config/ops.js';
import { MAX_PATH_LENGTH, PATH } from '../dist/esm/config/path.js';
import { MAX_STAGES } from '../dist/esm/config/read/limits.js';
import { LOOK_BACK_TYPES } from '../dist/esm/config/read/look-back.js';
import { stageSchema } from '../dist/esm/config/schema.js';
import { ORDERINGS, VALUE_TYPES } from '../dist/esm/policies/filter/condition.js';
import { TYPE_NAMES, TYPES } from '../dist/esm/policies/types.js';

/** What an editor shows beside the fields of an aggregate or a path. A policy's own have their help in its type's row. */
const HELP = {
  field: 'A dotted path into the content, or "." for the content itself.',
  op: 'What to work out from the field.',
  ...Object.fromEntries(PARAMETERS.map(({ name, help }) => [name, help])),
};

const UNIT = '(ns|[uµ]s|ms|milliseconds?|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)';
const DURATION = `((\\d+(\\.\\d+)? *${UNIT} *)+|P(\\d+[WD])+|P(\\d+[WD])*T(\\d+(\\.\\d+)?[HMS])+)`;
const NOT_ZERO = '(?=.*[1-9])';
const WHOLE_MS = '(?!.*\\.(\\d*[1-9]\\d* *ms|\\d{3,}[1-9]\\d* *s))';
/** A month and a day that it can have. */
const DATE = '-(?!02-3|(0[469]|11)-31)(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])';
const TIME_OF_DAY = '[T ]([01]\\d|2[0-3])(:[0-5]\\d){1,2}';
const PATH_SCHEMA = { type: 'string', pattern: PATH.source, maxLength: MAX_PATH_LENGTH };

const FRACTION = { type: 'number', minimum: 0, maximum: 1 };
const CONDITION = { $ref: '#/definitions/condition' };

const listOf = (items) => ({ type: 'array', items, minItems: 1 });

function conditionSchema() {
  const ofType = (...types) => ({ anyOf: types.map((type) => ({ type })) });
  const operand = ofType('number', 'string', 'boolean');
  const object = (properties, required) => ({ type: 'object', properties, required, additionalProperties: false });
  const connective = (name, description, schema) => object({ [name]: { description, ...schema } }, [name]);
  const ordering = { description: 'A bound, which only a value of its type can meet.', ...ofType('number', 'string') };
  const tests = {
    eq: { description: 'The field has this value, and its type.', ...operand },
    ne: { description: 'The negation of eq.', ...operand },
    ...Object.fromEntries(ORDERINGS.map((name) => [name, ordering])),
    in: { description: 'The field has one of these values.', ...listOf(operand) },
    is: { description: 'The type of the field. Null is missing too.', enum: VALUE_TYPES },
  };
  return {
    anyOf: [
      { ...object({ field: { description: HELP.field, ...PATH_SCHEMA }, ...tests }, ['field']), minProperties: 2 },
      connective('all', 'Each of these holds.', listOf(CONDITION)),
      connective('any', 'At least one of these holds.', listOf(CONDITION)),
      connective('not', 'This does not hold.', { allOf: [CONDITION] }),
    ],
  };
}

/** The JSON Schema of a value that an option's rule judges. The rule is asked where its bounds are. */
function leafSchema({ name, kind, rule }) {
  const takes = (value) => rule.read(value, name) !== undefined;
  const orEndless = takes('Infinity') ? [{ const: 'Infinity' }] : [];
  switch (kind) {
    case 'duration': {
      const bound = takes(-1) ? {} : takes(0) ? { minimum: 0 } : { exclusiveMinimum: 0 };
      const before = (takes(-1) ? '-?' : '') + (takes(0) ? '' : NOT_ZERO) + (takes(0.5) ? '' : WHOLE_MS);
      return {
        anyOf: [
          { type: 'string', pattern: `^${before}${DURATION}$` },
          { type: takes(0.5) ? 'number' : 'integer', ...bound },
          ...orEndless,
        ],
      };
    }
    case 'count': {
      const powersOfTen = Array.from({ length: 15 }, (_, i) => 10 ** i);
      const maximum = takes(1e100) ? undefined : [...powersOfTen, Number.MAX_SAFE_INTEGER].findLast(takes);
      const whole = { type: 'integer', minimum: 1, maximum };
      return orEndless.length ? { anyOf: [whole, ...orEndless] } : whole;
    }
    case 'amount':
      return { type: 'number', exclusiveMinimum: 0 };
    case 'instant':
      return {
        anyOf: [
          { type: 'string', pattern: `^(\\d{4}|[+-]\\d{6})${DATE}([T ]\\d\\d:\\d\\d.*)?$` },
          { type: 'integer' },
          { const: 'now' },
        ],
      };
    case 'date':
      return { type: 'string', pattern: `^\\d{4}${DATE}(${TIME_OF_DAY})?$` };
    case 'path':
      return PATH_SCHEMA;
    case 'key':
      return { anyOf: [PATH_SCHEMA, { type: 'array', items: PATH_SCHEMA, minItems: 1 }] };
    case 'fractions':
      return { anyOf: [FRACTION, listOf(FRACTION)] };
    case 'condition':
      // Draft 7 ignores what stands beside a $ref, such as the field's help.
      return { allOf: [CONDITION] };
    case 'flag':
      return { type: 'boolean' };
    case 'text':
      return { type: 'string' };
    default:
      return { enum: kind.filter(takes) };
  }
}

/** The conflicts between options that JSON Schema can state. */
const CONFLICTS = {
  ifPending: { required: ['keyBy'] },
  idleTimeout: { properties: { watermark: { enum: ['events', 'key'] } } },
  watermark: { anyOf: [{ properties: { watermark: { not: { const: 'key' } } } }, { required: ['keyBy'] }] },
};

/** What else holds for a type as a whole. */
const OF_TYPE = {
  delay: { dependencies: { maxWait: ['keyBy'] } },
  batch: {
    dependencies: { weightOf: ['maxWeight'], maxWeight: ['weightOf'] },
    anyOf: ['size', 'maxWait', 'maxWeight', 'closeBefore', 'closeAfter'].map((limit) => ({ required: [limit] })),
  },
};

const LOOKS_BACK = { type: 'object', required: ['op'], properties: { op: { enum: LOOK_BACK_OPS } } };
const NO_LOOK_BACK = { properties: { aggregate: { $ref: '#/definitions/noLookBack' } } };
const NO_LATENESS = {
  properties: { allowedLateness: { anyOf: [{ const: 0 }, { type: 'string', pattern: '^[^1-9]*0[^1-9]*$' }] } },
};

/** Where an op that looks back may stand. */
const lookBackRule = (type) => (LOOK_BACK_TYPES.includes(type) ? { anyOf: [NO_LOOK_BACK, NO_LATENESS] } : NO_LOOK_BACK);

/** A schema with its choices of shape as unions. They are built here so that no bundle carries the code for them. */
function withUnions(schema) {
  const { shapes, byName, entries, wrapped } = schema;
  if (shapes) return v.union(shapes.map(withUnions));
  if (byName) return v.pipe(v.record(v.string(), withUnions(byName)), v.minEntries(1));
  if (wrapped) return v.optional(withUnions(wrapped));
  if (!entries) return schema;
  return v.strictObject(Object.fromEntries(Object.entries(entries).map(([name, part]) => [name, withUnions(part)])));
}

const definitions = {};
for (const type of TYPE_NAMES) {
  const stage = toJsonSchema(withUnions(stageSchema(type)), {
    overrideSchema: ({ valibotSchema: { leaf } }) => leaf && { description: HELP[leaf.name], ...leafSchema(leaf) },
  });
  const dependencies = Object.entries(CONFLICTS).filter(
    ([name]) => name in stage.properties && (name !== 'watermark' || 'keyBy' in stage.properties),
  );
  if (stage.properties.aggregate) dependencies.push(['aggregate', lookBackRule(type)]);
  dependencies.push(...Object.entries(OF_TYPE[type]?.dependencies ?? {}));
  definitions[type] = {
    ...stage,
    ...OF_TYPE[type],
    ...(dependencies.length && { dependencies: Object.fromEntries(dependencies) }),
  };
  for (const [name, { help }] of Object.entries(TYPES[type].fields)) stage.properties[name].description = help;
  if (stage.properties.aggregate) {
    definitions.aggregate = definitions[type].properties.aggregate;
    definitions[type].properties.aggregate = { $ref: '#/definitions/aggregate' };
  }
  delete definitions[type].$schema;
}

const policy = { $ref: '#/definitions/policy' };
const pipeline = { $ref: '#/definitions/pipeline' };
const schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'rxjs-windowing policy',
  description: 'A policy, an array of them (a pipeline), or an object with either under each name.',
  anyOf: [policy, pipeline, { $ref: '#/definitions/policiesByName' }],
  definitions: {
    // Chosen by type, so that an editor reports faults within the type that was meant.
    policy: {
      type: 'object',
      required: ['type'],
      properties: { type: { enum: TYPE_NAMES } },
      allOf: TYPE_NAMES.map((type) => ({
        if: { required: ['type'], properties: { type: { const: type } } },
        then: { $ref: `#/definitions/${type}` },
      })),
    },
    pipeline: { type: 'array', items: policy, minItems: 1, maxItems: MAX_STAGES },
    policiesByName: {
      type: 'object',
      properties: { $schema: { type: 'string' } },
      additionalProperties: { anyOf: [policy, pipeline] },
      // It has a name beside $schema.
      not: { propertyNames: { const: '$schema' } },
    },
    ...definitions,
    noLookBack: { type: 'object', not: LOOKS_BACK, additionalProperties: { not: LOOKS_BACK } },
    condition: conditionSchema(),
  },
};

const file = new URL('../policy.schema.json', import.meta.url);
const text = await format(JSON.stringify(schema), { parser: 'json', printWidth: 120 });
if (!process.argv.includes('--check')) {
  writeFileSync(file, text);
} else if (readFileSync(file, 'utf8') !== text) {
  console.error('policy.schema.json is out of date. Run: npm run schema');
  process.exitCode = 1;
}

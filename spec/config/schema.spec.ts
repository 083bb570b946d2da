import Ajv from 'ajv';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parsePolicy } from '../../src/config/index.js';
import { PolicyError } from '../../src/index.js';
import { forAll } from '../support/property.js';
import { throughJson } from '../support/runner.js';
import { fieldName, looseStage, MODELS, policy, stage, type Fields } from './arbitraries.js';

const schema = JSON.parse(readFileSync(join(__dirname, '../../policy.schema.json'), 'utf8'));
const bySchema = new Ajv({ strictRequired: false }).compile(schema);

function byParser(value: unknown): boolean {
  try {
    return !!parsePolicy(value);
  } catch (error) {
    if (error instanceof PolicyError) return false;
    throw error;
  }
}

const VALUES: Record<string, unknown[]> = {
  durations: ['1s', '1d2h3m4.5s', '-1s', '0.5ms', '1.0005s', 'Infinity', '1 month', 7, 1.5, -7, 10_001],
  words: [
    '',
    '.',
    'a.b',
    'a..b',
    'x'.repeat(1001),
    'day',
    'clock',
    'wait',
    'flush',
    'keep',
    'dropOldest',
    'eventTime',
    'now',
  ],
  dates: ['2026-01-31', '2026-13-01', '2026-02-30', '2026-04-31', '2026-01-31T10:00:00.000Z'],
  localTimes: ['2026-01-31T06:00', '2026-01-31 23:59:59', '2026-01-31T06:00Z', '2026-02-30T06:00', '06:00'],
  objects: [true, [], {}, { field: 'a' }, { field: '' }, { field: 'a', colour: 'b' }, ['a', 'b.c'], ['a', '']],
  aggregates: [
    { op: 'count' },
    { op: 'sum' },
    { op: 'sum', field: 'a' },
    { op: 'count', field: 'a' },
    { op: 'median', field: 'a' },
  ].flatMap((one) => [one, { n: one }, { op: one }, { n: { m: one } }]),
};
const values = Object.values(VALUES).flat();

/** Whether a field is spelled as in a canonical file, and can be judged by JSON Schema. */
function isComparable(name: string, value: unknown): boolean {
  if (name === 'timeZone') return typeof value !== 'string' && !Number.isInteger(value);
  return !(Number.isInteger(value) && (name === 'id' || name === 'keyBy'));
}
/** JSON Schema can't compare two fields. */
const comparesFields = (fields: Fields): boolean => 'maxWait' in fields && 'slide' in fields;

describe('policy.schema.json and parsePolicy', () => {
  it('both take every canonical policy', () => {
    forAll(policy, (description) => expect([bySchema(description), byParser(description)]).toEqual([true, true]), 500);
  });

  it('agree on each value in each field of each type', () => {
    const names = new Set(Object.values(MODELS).flatMap((models) => models.flatMap((model) => Object.keys(model))));
    const disagreements = Object.entries(MODELS).flatMap(([type, [required]]) => {
      const [least] = fc.sample(fc.record(required), { seed: 1, numRuns: 1 });
      return [...names]
        .flatMap((name) =>
          values.filter((value) => isComparable(name, value)).map((value) => ({ type, ...least, [name]: value })),
        )
        .filter((description) => bySchema(description) !== byParser(description));
    });
    expect(disagreements).toEqual([]);
  });

  it('agree on what an op needs, and on where one may look back', () => {
    const aggregates = [
      { op: 'increase', field: 'a' },
      { op: 'sum', field: 'a', q: 0.5 },
      ...[undefined, 0.5, 95, [], [0, 1], [2]].map((q) => ({ op: 'quantile', field: 'a', q })),
      ...[undefined, 0, 3, 1.5].map((n) => ({ op: 'top', field: 'a', n })),
    ].flatMap((one) => [one, { n: one }, { op: one }]);
    const windows = [
      { type: 'selectNext' },
      ...[undefined, 0, '0s', '0.5s', 'Infinity'].map((allowedLateness) => ({
        type: 'calendar',
        unit: 'day',
        allowedLateness,
      })),
    ];
    const files = windows.flatMap((window) => aggregates.map((aggregate) => throughJson({ ...window, aggregate })));
    expect(files.filter((file) => bySchema(file) !== byParser(file))).toEqual([]);
  });

  it('agree on conditions', () => {
    const tests = [
      {},
      { eq: 1 },
      { eq: null },
      { gt: true },
      { in: [] },
      { in: ['a', false] },
      { is: 'text' },
      { is: 'list' },
    ];
    const files = [
      ...tests.map((test) => ({ field: 'a', ...test })),
      { eq: 1, ne: 2 },
      { all: [] },
      { field: 'a', not: { field: 'a', eq: 1 } },
    ]
      .flatMap((one) => [one, { not: { any: [one] } }])
      .map((where) => ({ type: 'filter', where }));
    expect(files.filter((file) => bySchema(file) !== byParser(file))).toEqual([]);
  });

  it('agree on policies with a field changed, added or removed, or in conflict', () => {
    const changed = fc
      .tuple(stage, fieldName, fc.constantFrom(undefined, ...values))
      .filter(([, name, value]) => isComparable(name, value))
      .map(([fields, name, value]): Fields => JSON.parse(JSON.stringify({ ...fields, [name]: value })));
    const verdicts = { true: 0, false: 0 };
    forAll(
      fc.tuple(fc.oneof(changed, looseStage), fc.boolean()),
      ([fields, isPipeline]) => {
        fc.pre(!comparesFields(fields));
        const file = isPipeline ? [{ type: 'sort' }, fields] : fields;
        verdicts[`${byParser(file)}`]++;
        expect(bySchema(file)).toBe(byParser(file));
      },
      1500,
    );
    expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(400);
  });

  it.each([
    [{ $schema: './policy.schema.json', type: 'sort' }, true],
    [Array(100).fill({ type: 'sort' }), true],
    [Array(101).fill({ type: 'sort' }), false],
    [[], false],
    [[[{ type: 'sort' }]], false],
    [{}, false],
    [{ type: 'tumbling' }, false],
    [{ type: 'sort', colour: 'red' }, false],
    [{ type: 'sort', capacity: 0 }, false],
    [{ type: 'counting', size: 0 }, false],
    [{ type: 'counting', size: 2 ** 53 }, false],
    [{ type: 'batch' }, false],
    [{ type: 'batch', keyBy: 'a' }, false],
    [{ type: 'batch', maxWait: '1s' }, true],
    [{ type: 'batch', weightOf: 'a', maxWeight: 0.5 }, true],
    [{ type: 'batch', weightOf: 'a', maxWeight: 0 }, false],
    [{ type: 'batch', closeBefore: { field: 'a', eq: 1 } }, true],
    [{ type: 'batch', closeAfter: { field: 'a', eq: 1 } }, true],
    [{ type: 'rateLimit', limit: 1 }, false],
    [{ type: 'rateLimit', limit: 1, per: '0s' }, false],
    [{ type: 'dedupe' }, false],
    [{ type: 'dedupe', within: '0s' }, false],
    [{ type: 'session', gap: '0s' }, false],
    [{ type: 'temporal', windowLength: '0s' }, false],
    ['sort', false],
  ])('agree on the whole of a file (%#)', (file, isValid) => {
    expect([bySchema(file), byParser(file)]).toEqual([isValid, isValid]);
  });
});

it.each([
  [{ $schema: './policy.schema.json', a: { type: 'sort' }, b: [{ type: 'sort' }] }, true],
  [{ type: { type: 'sort' } }, true],
  [{ $schema: './policy.schema.json' }, false],
  [{ a: { type: 'sort' }, b: { type: 'counting' } }, false],
  [{ a: [] }, false],
  [{ a: { b: { type: 'sort' } } }, false],
  [{ type: 'sort', a: { type: 'sort' } }, false],
])('the schema judges the policies by name %j', (file, isValid) => {
  expect(bySchema(file)).toBe(isValid);
});

it('the schema explains every field to an editor', () => {
  const unexplained = Object.keys(MODELS).flatMap((type) =>
    Object.entries(schema.definitions[type].properties as Record<string, Fields>)
      .filter(([name, field]) => !['$schema', 'type'].includes(name) && !field['description'] && !field['$ref'])
      .map(([name]) => `${type}.${name}`),
  );
  expect(unexplained).toEqual([]);
});

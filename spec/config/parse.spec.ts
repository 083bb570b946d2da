import { deleteGlobalConfig, setGlobalConfig } from 'valibot';
import fc from 'fast-check';
import {
  parsePolicy,
  policyFromJson,
  policyFromYaml,
  policyToJson,
  policyToYaml,
  type PolicyDescription,
} from '../../src/config/index.js';
import { forAll } from '../support/property.js';
import { policy } from './arbitraries.js';
import { refusalOf } from './support.js';

const pathsOf = (value: unknown): string[] => refusalOf(() => parsePolicy(value)).issues.map(({ path }) => path);

describe('the canonical form', () => {
  it.each([
    [0, '0s'],
    [0.5, '0.5ms'],
    [250, '250ms'],
    [1500, '1.5s'],
    ['90 seconds', '1m30s'],
    ['PT36H', '1d12h'],
    ['2w', '14d'],
    [2e9, '23d3h33m20s'],
    [Infinity, 'Infinity'],
    [Number.MAX_VALUE, 'Infinity'],
  ])('spells the duration %p as %p', (delay, spelled) => {
    expect(parsePolicy({ type: 'delay', delay })).toStrictEqual({ type: 'delay', delay: spelled });
  });

  it.each([86_400_000, '86400000', '1970-01-02', '1970-01-02T01:00+01:00', new Date(86_400_000)])(
    'spells the instant %p in ISO 8601',
    (windowStart) => {
      expect(parsePolicy({ type: 'temporal', windowLength: 1, windowStart })).toMatchObject({
        windowStart: '1970-01-02T00:00:00.000Z',
      });
    },
  );

  it('fills in no default, and leaves out $schema and what is unset', () => {
    const given = { $schema: './policy.schema.json', type: 'counting', size: 2, slide: null, id: undefined };
    expect(parsePolicy(given)).toStrictEqual({ type: 'counting', size: 2 });
  });

  it('shares nothing with what it was given', () => {
    const given = [{ type: 'selectNext', aggregate: { n: { op: 'count' } } }];
    const parsed = parsePolicy(given);
    given[0]!.aggregate.n.op = 'sum';
    expect(parsed).toEqual([{ type: 'selectNext', aggregate: { n: { op: 'count' } } }]);
  });

  it('is what the writers write', () => {
    const description = { windowLength: 90_000, type: 'temporal' } as const;
    expect(policyToJson(description)).toBe('{\n  "type": "temporal",\n  "windowLength": "1m30s"\n}\n');
    expect(policyToYaml(description)).toBe('type: temporal\nwindowLength: 1m30s\n');
  });

  it.each([policyToJson, policyToYaml])('is never written for a wrong policy (%p)', (write) => {
    expect(() => write({ type: 'counting', size: 0 })).toThrow('size must be a whole number above 0; got 0.');
  });

  it.each<[string, (description: PolicyDescription) => unknown]>([
    ['parsing', parsePolicy],
    ['JSON and back', (description) => policyFromJson(policyToJson(description))],
    ['YAML and back', (description) => policyFromYaml(policyToYaml(description))],
    ['JSON read as YAML', (description) => policyFromYaml(policyToJson(description))],
  ])('is unchanged by %s', (_, trip) => {
    forAll(
      policy,
      (description) => {
        expect(trip(description as unknown as PolicyDescription)).toEqual(description);
      },
      200,
    );
  });

  it('is reached in one step from any duration', () => {
    const duration = fc.oneof(fc.double({ min: 0, noNaN: true }), fc.double({ min: 1, max: 1e16, noNaN: true }));
    forAll(
      duration,
      (delay) => {
        const once = parsePolicy({ type: 'delay', delay });
        expect(parsePolicy(once)).toEqual(once);
      },
      1000,
    );
  });
});

describe('faults', () => {
  it.each([
    [5, '', 'a policy must be an object with a "type"; got 5.'],
    [[], '', 'A pipeline must have from 1 to 100 policies; got 0.'],
    [[[{ type: 'sort' }]], '[0]', 'a policy must be an object'],
    [{}, 'type', 'type is missing'],
    [{ type: 'sesion' }, 'type', 'Did you mean "session"?'],
    [{ type: 'counting' }, 'size', 'size is missing: it must be a whole number above 0.'],
    [{ type: 'counting', size: 1.5 }, 'size', 'got 1.5.'],
    [{ type: 'counting', size: 2, slide: 1, maxWait: '1s' }, 'maxWait', 'needs slide to equal size'],
    [{ type: 'counting', size: 2, Size: 3 }, 'size', 'size is given twice'],
    [{ type: 'counting', size: 2, gap: '1s' }, 'gap', 'no option of the type counting, only of session.'],
    [{ type: 'temporal', windowLength: 1, windowShfit: null }, 'windowShfit', 'Did you mean "windowShift"?'],
    [{ type: 'temporal', windowLength: '1 month' }, 'windowLength', 'got "1 month".'],
    [{ type: 'temporal', windowLength: 1, windowStart: '01/02/2026' }, 'windowStart', 'ISO 8601'],
    [{ type: 'temporal', windowLength: 1, windowStart: { getTime: 1 } }, 'windowStart', 'ISO 8601'],
    [{ type: 'temporal', windowLength: 1, windowStart: '20260105' }, 'windowStart', 'a date, or epoch ms'],
    [{ type: 'calendar', unit: 'day', timeZone: 'Mars/Olympus' }, 'timeZone', 'an IANA time zone'],
    [{ type: 'calendar', unit: 'day', windowLength: '1h' }, 'windowLength', 'only of temporal.'],
    [{ type: 'session', gap: 0 }, 'gap', 'above 0'],
    [{ type: 'sort', active: 'maybe' }, 'active', 'true or false'],
    [{ type: 'sort', scheduler: {} }, 'scheduler', 'unknown option "scheduler".'],
    [{ type: 'sort', watermark: 'wall' }, 'watermark', 'must be "events" or "clock" or "previous"; got "wall".'],
    [{ type: 'delay', delay: 'a.b' }, 'delay', 'or { "field": "a.b" }; got "a.b".'],
    [{ type: 'delay', delay: () => 1 }, 'delay', 'must be a duration'],
    [{ type: 'delay', since: {} }, 'since.field', 'field is missing'],
    [{ type: 'delay', ifPending: 'keep' }, 'ifPending', 'ifPending needs keyBy.'],
    [{ type: 'selectNext', keyBy: 'a..b' }, 'keyBy', 'a dotted path'],
    [{ type: 'selectNext', aggregate: {} }, 'aggregate', 'such as { "op": "count" }'],
    [{ type: 'selectNext', aggregate: { op: 'sum' } }, 'aggregate.field', 'field is missing'],
    [{ type: 'selectNext', aggregate: { op: 'cuont' } }, 'aggregate.op', 'got "cuont".'],
    [{ type: 'selectNext', aggregate: { field: 'a' } }, 'aggregate.op', 'op is missing'],
    [{ type: 'selectNext', aggregate: { op: 'count', field: 'a' } }, 'aggregate.field', 'takes no field'],
    [{ type: 'selectNext', aggregate: { n: 'count' } }, 'aggregate.n', 'such as { "op": "count" }'],
  ])('%j has one, at %p', (value, path, message) => {
    expect(refusalOf(() => parsePolicy(value)).issues).toEqual([{ path, message: expect.stringContaining(message) }]);
  });

  it('are all listed, through a pipeline', () => {
    expect(
      pathsOf([
        { type: 'counting', size: 0, slide: 'x', colour: 1 },
        { type: 'sort' },
        { type: 'session', aggregate: { a: { op: 'median', field: '' }, b: { op: 'sum', feild: 'x' } } },
      ]).sort(),
    ).toEqual([
      '[0].colour',
      '[0].size',
      '[0].slide',
      '[2].aggregate.a.field',
      '[2].aggregate.a.op',
      '[2].aggregate.b.feild',
      '[2].aggregate.b.field',
      '[2].gap',
    ]);
  });

  it("are all there whatever an app's own global settings of valibot say", () => {
    setGlobalConfig({ abortEarly: true, abortPipeEarly: true });
    try {
      expect(pathsOf({ type: 'counting', size: 0, slide: 0 })).toEqual(['size', 'slide']);
    } finally {
      deleteGlobalConfig();
    }
  });

  it('include a conflict beside an unrelated fault', () => {
    expect(pathsOf({ type: 'temporal', windowLength: 0, watermark: 'key' })).toEqual(['windowLength', 'watermark']);
  });

  it('leave out a conflict with a field that is wrong or missing', () => {
    expect(pathsOf({ type: 'delay', keyBy: '', ifPending: 'keep' })).toEqual(['keyBy']);
    expect(pathsOf({ type: 'counting', slide: 2, maxWait: 5 })).toEqual(['size']);
  });

  it('have a line each in the message, with the id', () => {
    const { message } = refusalOf(() => parsePolicy([{ type: 'counting', id: 'batch', size: 0 }, 1]));
    expect(message.split('\n')).toEqual([
      'policy "batch": [0].size: size must be a whole number above 0; got 0.',
      'policy: [1]: a policy must be an object with a "type"; got 1.',
    ]);
  });

  it('are cut short in the message, and never in issues', () => {
    const { message, issues } = refusalOf(() => parsePolicy(Array(30).fill({})));
    expect(issues).toHaveLength(30);
    expect(message.split('\n').slice(20)).toEqual(['… and 10 more.']);
  });

  it.each([parsePolicy, policyFromJson, policyFromYaml])('include wrong options to %p', (read) => {
    expect(() => read('{}', { durationUnit: 's' as 'ms' })).toThrow('durationUnit must be "ms" or "ns"; got "s".');
  });
});

import { describePolicy, fromPolicy, parsePolicy, policyFromYaml } from '../../src/config/index.js';
import { at, outputsOf, refusalOf } from './support.js';

const counting = (size: number, aggregate: object): never => ({ type: 'counting', size, aggregate }) as never;
const faultsOf = (policy: unknown): string[] =>
  refusalOf(() => parsePolicy(policy)).issues.map(({ path, message }) => `${path}: ${message}`);

describe('the ops that keep values', () => {
  it('give what their aggregates give', () => {
    const policy = counting(4, {
      median: { op: 'quantile', field: 'ms', q: 0.5 },
      ends: { op: 'quantile', field: 'ms', q: [0, 1] },
      pages: { op: 'distinctCount', field: 'page' },
      top: { op: 'top', field: 'page', n: 1 },
    });
    const visits = [...'abba'].map((page, time) => at(time, { page, ms: 10 * time }));
    expect(outputsOf(policy, visits)).toEqual([
      '0-3 {"median":15,"ends":[0,30],"pages":2,"top":[{"value":"a","count":2}]}',
    ]);
  });

  it('compare objects and arrays by their value', () => {
    const policy = counting(3, { n: { op: 'distinctCount', field: '.' }, top: { op: 'top', field: '.', n: 1 } });
    expect(outputsOf(policy, [at(0, [2]), at(1, { a: 1 }), at(2, { a: 1 })])).toEqual([
      '0-2 {"n":2,"top":[{"value":{"a":1},"count":2}]}',
    ]);
  });

  it('are read in any spelling, and described in the canonical one', () => {
    const policy = policyFromYaml(`
      type: counting
      size: 2
      aggregate:
        a: { Q: [.5, "0.95"], op: Quantile, field: ms }
        b: { op: distinct_count, field: 7 }
        c: { op: TOP, field: page, n: 3 }`);
    const expected = counting(2, {
      a: { op: 'quantile', field: 'ms', q: [0.5, 0.95] },
      b: { op: 'distinctCount', field: '7' },
      c: { op: 'top', field: 'page', n: 3 },
    });
    expect(policy).toEqual(expected);
    expect(describePolicy(fromPolicy(policy))).toEqual(expected);
  });

  it.each([
    [{ op: 'quantile', field: 'a' }, /^aggregate.q: q is missing: it must be a number from 0 to 1/],
    [{ op: 'quantile', field: 'a', q: 95 }, /^aggregate.q: .* write 0.95\.$/],
    [{ op: 'top', field: 'a' }, /^aggregate.n: n is missing/],
    [{ op: 'top', field: 'a', n: 0 }, /^aggregate.n: n must be a whole number above 0/],
    [{ op: 'distinctCount' }, /^aggregate.field: field is missing/],
    [{ op: 'mean', field: 'a', q: 0.5 }, /^aggregate.q: the op "mean" takes no q: only "quantile" does/],
    [{ op: 'p95', field: 'a' }, /^aggregate.op: .* Use "quantile", with q/],
  ])('refuse %j', (aggregate, fault) => {
    expect(faultsOf(counting(2, aggregate))).toEqual([expect.stringMatching(fault)]);
  });
});

describe.each(['increase', 'timeWeightedMean'])('the op %s, which looks back,', (op) => {
  const aggregate = { op, field: 'a' };
  const grids = [
    { type: 'temporal', windowLength: '1m' },
    { type: 'calendar', unit: 'day' },
  ];

  it.each(grids)('goes with the type $type', (grid) => {
    const policy = { ...grid, aggregate, allowedLateness: '0s' };
    expect(parsePolicy(policy)).toEqual(policy);
  });

  it.each([{ type: 'counting', size: 2 }, { type: 'selectNext' }, { type: 'session', gap: 5 }])(
    'is refused on the type $type, alone or among others',
    (window) => {
      const fault = expect.stringMatching(`^aggregate: the op "${op}" .* Use the type "temporal" or "calendar"`);
      expect(faultsOf({ ...window, aggregate })).toEqual([fault]);
      expect(faultsOf({ ...window, aggregate: { n: { op: 'count' }, op: aggregate } })).toEqual([fault]);
    },
  );

  it.each(grids)('is refused beside the allowedLateness of the type $type', (grid) => {
    expect(faultsOf({ ...grid, aggregate, allowedLateness: '1s' })).toEqual([
      expect.stringMatching(`^allowedLateness: .* "${op}" .* Use maxOutOfOrder`),
    ]);
  });
});

it('the ops that look back sum up the steps within a window', () => {
  const aggregate = { up: { op: 'increase', field: '.' }, mean: { op: 'timeWeightedMean', field: '.' } } as const;
  expect(outputsOf({ type: 'temporal', windowLength: 10, aggregate }, [at(0, 4), at(2, 8), at(4, 6)])).toEqual([
    '0-10 {"up":10,"mean":6} partial',
  ]);
});

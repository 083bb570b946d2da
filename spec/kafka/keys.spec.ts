import { PolicyError } from '../../src/index';
import { expectError, thrownBy } from '../support/errors';
import { Bench, COUNTS, jobOf } from './support';

const UNKEYED = { ...COUNTS, keyBy: undefined };
const FILTER = { type: 'filter', where: { field: 'device', ne: 'test' } };

describe('keys over several partitions', () => {
  it.each<object>([UNKEYED, { type: 'counting', size: 2 }, [COUNTS, { type: 'counting', size: 2 }]])(
    'refuses a stage that groups without keyBy: %j',
    (policy) =>
      expectError(
        thrownBy(() => jobOf(policy)),
        PolicyError,
        'no keyBy',
        '3 partitions',
        'perPartition',
      ),
  );

  it.each<object>([{ type: 'sort', maxOutOfOrder: 0 }, FILTER, { type: 'delay', delay: 1 }])(
    'needs none for %j',
    (policy) => {
      const bench = new Bench(jobOf(policy));
      for (const at of [1, 10]) bench.take({ device: 'a', at }, { key: null });
      expect(bench.contents()[0]).toEqual({ device: 'a', at: 1 });
    },
  );

  it.each([
    [1, false, undefined],
    [3, true, 0],
  ])('needs none with %d partitions and perPartition %s', (partitions, perPartition, inMeta) => {
    const bench = new Bench(jobOf(UNKEYED, { perPartition }, partitions));
    for (const at of [1, 10_000]) bench.take({ device: 'a', at });
    expect(bench.contents()).toEqual([1]);
    expect(bench.written).toMatchObject([{ partition: 0, key: null }]);
    expect(JSON.parse(bench.written[0]!.value as string).stamp.meta?.partition).toBe(inMeta);
  });

  it.each([
    ['device', 'a b', 'a b'],
    ['device', 7, '7'],
    [['device', 'site'], 'a', '["a","x"]'],
  ])('spells the key by %j of %j as %s, in and out', (keyBy, device, key) => {
    const bench = new Bench(jobOf({ ...COUNTS, keyBy }));
    for (const at of [1, 10_000]) bench.take({ device, site: 'x', at }, { key: Buffer.from(key) });
    bench.commit();
    expect(bench.written).toMatchObject([{ topic: 'out', key, partition: undefined }]);
  });

  it.each([
    ['b', 'the record has the key "b"'],
    ['"a"', 'text as it is'],
    [null, 'the record has no key'],
  ])('stops at the record key %j where keyBy gives "a", with drops too', (key, words) => {
    const bench = new Bench(jobOf(COUNTS, { drops: 'drops' }));
    const error = thrownBy(() => bench.take({ device: 'a', at: 1 }, { key })) as Error;
    expectError(error.cause, PolicyError, 'offset 0', 'keyBy gives "a"', words);
  });

  it('minds no key of a record that is filtered out first', () => {
    const bench = new Bench(jobOf([FILTER, COUNTS]));
    bench.take({ device: 'test', at: 1 }, { key: null });
    expect(bench.partition.position).toBe(1);
    expect(() => bench.take({ device: 'a', at: 1 }, { key: null })).toThrow('has no key');
  });

  it('stops at a later stage with another key', () => {
    const first = { ...COUNTS, aggregate: { n: { op: 'count' } } };
    const bench = new Bench(jobOf([first, { type: 'counting', size: 1, keyBy: 'n' }]));
    bench.take({ device: 'a', at: 1 });
    expect(() => bench.take({ device: 'a', at: 10_000 })).toThrow('keyBy gives 1, but the window has the key "a"');
  });
});

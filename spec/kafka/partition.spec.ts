import fc from 'fast-check';
import { Subject } from 'rxjs';
import { fromPolicy, type PolicyDescription } from '../../src/config';
import { InputError, LimitExceededError, toEvent } from '../../src/index';
import { UnusableRecord } from '../../src/kafka/faults';
import { expectError, thrownBy } from '../support/errors';
import { between, forAll, upTo } from '../support/property';
import { Bench, COUNTS, jobOf, NOW } from './support';

const IDLING = { ...COUNTS, idleTimeout: '5s' };

function benchWith(policy: object, ...times: number[]): Bench {
  const bench = new Bench(jobOf(policy));
  for (const at of times) bench.take({ device: 'a', at });
  return bench;
}

describe('a partition', () => {
  it.each<object>([
    { ...COUNTS, aggregate: undefined, maxOutOfOrder: '2s', allowedLateness: '3s' },
    { ...COUNTS, windowShift: '5s', watermark: 'key' },
    { type: 'session', gap: '3s', keyBy: 'device' },
    [
      { type: 'sort', maxOutOfOrder: '2s' },
      { type: 'counting', size: 3, slide: 2, keyBy: 'device' },
    ],
  ])('gives what one process gives, wherever it commits and crashes: %j', (policy) => {
    const step = fc.tuple(
      fc.constantFrom('a', 'b', 'c'),
      between(-4000, 0),
      fc.constantFrom('', '', 'commit', 'crash'),
    );
    forAll(
      upTo(50, step),
      (steps) => {
        const values = steps.map(([device, delay], index) => ({ device, at: 5000 + index * 1000 + delay }));
        const expected: unknown[] = [];
        const source = new Subject<{ at: number }>();
        const operator = fromPolicy(policy as PolicyDescription, { onDrop: () => {} });
        const subscription = source
          .pipe(toEvent({ time: ({ at }) => at }), operator)
          .subscribe((output) => expected.push(JSON.parse(JSON.stringify(output))));
        for (const value of values) source.next(value);
        subscription.unsubscribe();

        const bench = benchWith(policy);
        for (const [index, [, , then]] of steps.entries()) {
          while (bench.partition.position <= index) bench.take(values[bench.partition.position]!);
          if (then === 'commit') bench.commit();
          if (then === 'crash') bench.restart();
        }
        for (const value of values.slice(bench.partition.position)) bench.take(value);
        expect(bench.outputs()).toEqual(expected);
      },
      50,
    );
  });

  it('commits what has changed, and nothing if nothing has', () => {
    const bench = benchWith(COUNTS);
    expect(bench.commit()).toBeUndefined();
    for (let device = 0; device < 100; device++) bench.take({ device, at: 1 });
    expect(bench.commit()).toHaveLength(101);
    bench.restart();
    bench.take({ device: 7, at: 2 });
    expect(bench.commit()).toEqual([expect.stringContaining('7'), 'head']);
    bench.partition.sawEnd(101, NOW);
    expect(bench.commit()).toBeUndefined();
  });

  it("commits an offset that only a transaction's marker has moved", () => {
    const bench = benchWith(COUNTS, 1);
    bench.commit();
    bench.partition.reach(2);
    expect(bench.commit()).toEqual(['head']);
    bench.restart();
    expect(bench.partition.position).toBe(2);
  });

  it('has a watermark from its first event on', () => {
    expect(benchWith(COUNTS).partition.watermark).toBeUndefined();
    expect(benchWith({ ...COUNTS, maxOutOfOrder: '1s' }, 5000).partition.watermark).toBe(4000);
  });

  it('stays before an unreadable record, and names it', () => {
    const bench = benchWith(COUNTS, 1);
    const error = thrownBy(() => bench.take({}, { value: Buffer.from('{') }));
    expect(error).toBeInstanceOf(UnusableRecord);
    expectError((error as Error).cause, InputError, 'partition 0, offset 1 of in', 'name a topic for drops');
    expect(bench.partition.position).toBe(1);
  });

  it('names the record at which its policy fails', () => {
    const bench = benchWith({ ...COUNTS, aggregate: undefined, capacity: 2 }, 1, 2);
    expectError(
      thrownBy(() => bench.take({ device: 'a', at: 3 })),
      LimitExceededError,
      'partition 0, offset 2 of in',
    );
  });

  it('sets a late record aside as it came', () => {
    const bench = new Bench(jobOf(COUNTS, { drops: 'drops' }));
    bench.take({ device: 'a', at: 20_000 });
    const value = Buffer.from('{ "device": "a", "at": 1.0 }');
    bench.take({ device: 'a' }, { value });
    expect(bench.outbox.take()).toEqual({
      records: [{ topic: 'drops', key: 'a', value, headers: [{ 'drop-reason': 'late' }, { 'drop-source': 'in:0:1' }] }],
      counts: { records: 2, outputs: 0, drops: 1 },
    });
  });
});

describe("a partition's clock", () => {
  it("follows the records' timestamps in a backlog, however old", () => {
    const bench = benchWith(IDLING, 1000, 4000);
    bench.commit();
    bench.restart();
    bench.partition.sawEnd(5, NOW);
    for (const at of [7000, 9000]) bench.take({ device: 'a', at });
    expect(bench.contents()).toEqual([]);
    bench.take({ device: 'a', at: 11_000 });
    expect(bench.contents()).toEqual([4]);
  });

  it('counts a silence between two records of a backlog', () => {
    const bench = benchWith(IDLING, 1000);
    bench.take({ device: 'a', at: 2000 }, { timestamp: 60_000 });
    expect(bench.outbox.counts.drops).toBe(1);
    expect(bench.contents()).toEqual([1]);
  });

  it("follows the system's at the partition's end", () => {
    const bench = benchWith(IDLING, 9000);
    bench.partition.sawEnd(1, 13_999);
    expect(bench.contents()).toEqual([]);
    bench.partition.sawEnd(1, 14_000);
    expect(bench.contents()).toEqual([1]);
  });

  it('comes to an end that lies behind a gap in the offsets', () => {
    const bench = benchWith(IDLING, 9000);
    bench.partition.sawEnd(2, NOW);
    expect(bench.contents()).toEqual([]);
    bench.partition.reach(2);
    expect(bench.contents()).toEqual([1]);
  });

  it("is not moved by a timestamp past the system's time", () => {
    const bench = benchWith(IDLING, 1000);
    bench.take({ device: 'a', at: 2000 }, { timestamp: NOW + 1 });
    for (const at of [3000, 10_000]) bench.take({ device: 'a', at });
    expect(bench.contents()).toEqual([3]);
  });

  it("starts at the system's time if its first record is from the future", () => {
    const bench = benchWith({ type: 'dedupe', within: '1h', keyBy: 'device' });
    bench.take({ device: 'a', at: 1 }, { timestamp: NOW + 5 });
    bench.take({ device: 'a', at: 2 }, { timestamp: NOW });
    expect(bench.contents()).toEqual([{ device: 'a', at: 1 }]);
  });

  it('never goes back, not over a restart either', () => {
    const bench = benchWith({ type: 'delay', delay: '1s' }, 5000);
    bench.commit();
    bench.restart();
    bench.take({ device: 'a', at: 100 });
    bench.partition.sawEnd(2, 5999);
    expect(bench.outputs()).toHaveLength(0);
    bench.partition.sawEnd(2, 6000);
    expect(bench.outputs()).toHaveLength(2);
  });
});

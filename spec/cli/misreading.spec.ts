import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Recorded } from '../../src/cli/read/events/events';
import { withArrivals } from '../../src/cli/replay/arrivals';
import { createEvent } from '../../src/events/create';
import { chunked, COUNT, folder, lines, PASS, run, type Data, type RunResult } from './harness';

const SUM = { type: 'selectNext', aggregate: { op: 'sum', field: 'v' } };
const SKIPPING = '--time t --skip-invalid';

describe.each([1, 7, Infinity])('in chunks of %d bytes', (size) => {
  const read = (data: Data, options?: string, policy: object = PASS): Promise<RunResult> =>
    run(policy, chunked(data, size), options);

  it.each([
    ['indented lines', ' {"t":1,\n {"t":2}\n {"t":4}\n'],
    ['an indented list', '[\n  {"t":1,\n  {"t":2},\n  {"t":4}\n]'],
    ['the last row of a list', '[\n  {"t":2},\n  {"t":4},\n  {"t":1,\n]'],
    ['a missing colon', '[\n{"t":1,"prev" {"t":100}},\n{"t":2},\n{"t":4}\n]'],
    ['a line end in a string', '[\n {\n  "m":"a\nb",\n  "h":[\n   {"t":100}\n  ]\n },\n {"t":2},\n {"t":4}\n]'],
    ['a whole row in a list on one line', '[{"t":2},{"t":NaN,"h":[{"t":100},{"t":100}]},{"t":4}]'],
  ])('broken JSON costs just its own row: %s', async (_, data) => {
    const { status, times, err } = await read(data, SKIPPING);
    expect([status, times]).toEqual([0, [2, 4]]);
    expect(err).toContain('3 rows: 2 events, 1 skipped as invalid');
  });

  it.each([
    '[{"t":1,"prev" {"t":100}},{"t":2}]',
    '[\n{"t":1,"prev" {"t":100}},{"t":2},\n{"t":4}\n]',
    '[{"t":1,"m":"27" tv"},{"t":2},{"t":4,"m":"30" tv"}]',
    '[\n{\n"m":"a,\n"h":[\n{"t":100}\n]\n}\n]',
  ])('a list stops where its next row is unknown: %j', async (data) => {
    const { status, times, err } = await read(data, SKIPPING);
    expect([status, times]).toEqual([1, []]);
    expect(err).toContain("the rest of its list can't be told from it");
  });

  it('a line that may be part of a broken value is counted, and is no event', async () => {
    const { times, err } = await read('{"t":1,"h":[\n  {"t":100}\n{"t":2}\n', SKIPPING);
    expect(times).toEqual([2]);
    expect(err).toContain('3 rows: 1 event, 2 skipped as invalid');
  });

  it('the quotes of TSV are all text, or none is', async () => {
    const { contents } = await read('t\tk\n1\t"a"\n2\t"Hi" x\n3\t"a"\n');
    expect(contents).toMatchObject([{ k: '"a"' }, { k: '"Hi" x' }, { k: '"a"' }]);
    const late = await read(`t\tk\n1\t"a"\n${'1\tb\n'.repeat(999)}2\t"Hi" x\n`, SKIPPING);
    expect([late.status, late.times.length]).toEqual([1, 1000]);
    expect(late.err).toContain("in:1002: the quotes in this row aren't CSV's, but those from line 2 on were read");
  });

  it('a line of JSON shows the format after a banner, but not after CSV', async () => {
    expect((await read(`banner\n${lines(1, 2)}`, SKIPPING)).times).toEqual([1, 2]);
    expect((await read('t,v\n5,1\n{"t":1}\n6,1\n', SKIPPING)).times).toEqual([5, 6]);
  });

  it('gzip goes on after padding, and fails at anything else', async () => {
    const padded = Buffer.concat([gzipSync(lines(1)), Buffer.alloc(20), gzipSync(lines(2)), Buffer.alloc(3)]);
    expect(await read(padded)).toMatchObject({ status: 0, times: [1, 2] });
    for (const start of [padded, gzipSync(lines(1))]) {
      const { status, err } = await read(Buffer.concat([start, Buffer.from('junk\n')]));
      expect([status, err]).toEqual([1, expect.stringContaining('is followed by bytes that are no gzip')]);
    }
  });

  it.each(['t,tags,v\n1,"1,2",1.234\n2,x,2.345\n', 't,tags,v\n1,x,1.234\n2,"1,2",2.345\n'])(
    'a list in a column that nothing reads leaves 1.234 its point: %j',
    async (data) => {
      expect(await read(data, undefined, SUM)).toMatchObject({ status: 0, contents: [1.234, 2.345] });
    },
  );

  it("a row that has only the time's name is no header", async () => {
    expect(await read('t,v,note\n1,1,a\n,,t\n2,2,b\n', SKIPPING)).toMatchObject({ status: 0, times: [1, 2] });
  });
});

it('tells of a fault in reading, and not of the number that it left ambiguous', async () => {
  const { status, err } = await run(SUM, gzipSync('t;v\n1;1,234\n').subarray(0, -4));
  expect([status, err]).toEqual([1, expect.stringContaining('gzip data is damaged or cut short')]);
});

it('warns of a file that ends no later than the saved state', async () => {
  const policy = { type: 'temporal', windowLength: '1s', aggregate: COUNT };
  const errOf = async (data: string): Promise<string> =>
    (await run(policy, data, `--time t --state ${join(folder, 'twice')}`)).err;
  expect(await errOf(lines(1, 2))).not.toContain('warning');
  expect(await errOf(lines(1, 2))).toContain('in: warning: it ends no later than the saved state does.');
  expect(await errOf(lines(2, 3))).not.toContain('warning');
});

it('holds events back for maxFuture only from the first in doubt', async () => {
  async function* recording(): AsyncGenerator<Recorded[]> {
    yield [1, 2, 500, 3].map((time, line) => ({ line, event: createEvent(0, { time }) }));
  }
  const batches: unknown[] = [];
  for await (const batch of withArrivals(recording(), [{ type: 'sort', maxOutOfOrder: 1, maxFuture: 10 }], 0)) {
    batches.push(batch.map(({ arrival }) => arrival));
  }
  expect(batches).toEqual([
    [1, 2],
    [2, 3],
  ]);
});

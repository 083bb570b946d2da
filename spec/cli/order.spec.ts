import { COUNT, lines, PASS, run } from './harness';

const seconds = { type: 'temporal', windowLength: '1s', aggregate: COUNT };
const keyed = { ...seconds, keyBy: 'k' };
const rowsOf = (keys: string, times: number[]): string =>
  lines(...[...keys].flatMap((k) => times.map((t) => ({ t: t * 1000, k }))));

describe('--sort', () => {
  it('plays a file in time order, and ties in its own', async () => {
    const { contents } = await run(PASS, 't,k\n3,a\n1,b\n3,c\n1,d\n2,e', '--time t --sort');
    expect(contents.map((row) => (row as { k: string }).k).join('')).toBe('bdeac');
  });

  it('lets the clock pass between the events', async () => {
    const policy = { type: 'counting', size: 9, maxWait: '1s', aggregate: COUNT };
    expect((await run(policy, lines(5000, 999, 0), '--time t --sort')).contents).toEqual([2, 1]);
  });

  it('plays nothing of a file with a bad row', async () => {
    expect(await run(PASS, `${lines(2, 1)}oops`, '--time t --sort')).toMatchObject({ status: 1, out: '' });
  });
});

describe('the advice on order', () => {
  const NEWEST_FIRST = 'The file is newest first. Use --sort to play it in time order.';
  const GROUPED = 'The file is grouped by key ("k"). Use --sort to play it in time order';
  const ten = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

  it.each([
    [seconds, rowsOf('a', [3, 2, 1]), NEWEST_FIRST],
    [{ type: 'counting', size: 2 }, rowsOf('a', [4, 3, 2, 1]), NEWEST_FIRST],
    [keyed, rowsOf('ab', [1, 2, 3]), `${GROUPED}, or give each key its own time with watermark: key.`],
    [keyed, rowsOf('abc', [3, 2, 1]), `${GROUPED}.`],
    [
      seconds,
      rowsOf('abc', ten),
      'The file has 3 runs in time order, as when grouped by key. Use --sort to play it in time order.',
    ],
    [seconds, rowsOf('abcdef', [5, 1, 9, 3]), 'The file has no time order. Use --sort to play it in time order.'],
  ])('follows the counts: %#', async (policy, data, advice) => {
    expect((await run(policy, data)).err.split('\n').at(-1)).toBe(advice);
    expect((await run(policy, data, '--time t --sort')).err).toMatch(/^[^\n]* 0 dropped[^\n]*$/);
  });

  it('names the line of one time far ahead, and cures that work', async () => {
    const data = 't,k\n2024-03-01,a\n2042-03-01,a\n2024-03-02,a\n2024-03-03,a';
    expect((await run(seconds, data)).err.split('\n').at(-1)).toMatch(
      /^Line 3 has the time 2042-03-01T.*maxFuture.*--sort\.$/,
    );
    expect((await run({ ...seconds, maxFuture: '7d' }, data)).err).toContain('3 placed');
    expect((await run(seconds, data, '--time t --sort')).err).toContain('4 placed');
  });

  it.each([
    ['a straggler', keyed, lines(...[1, 2, 3, 1, 4].map((t, i) => ({ t: t * 1000, k: i % 2 })))],
    ['keys with their own watermarks', { ...keyed, watermark: 'key' }, rowsOf('ab', ten)],
    ['a policy that waits for all', { ...seconds, maxOutOfOrder: 'Infinity' }, rowsOf('a', [4, 3, 2, 1])],
  ])('is not given for %s', async (_, policy, data) => {
    expect((await run(policy, data)).err).not.toContain('--sort');
  });
});

import { cli, COUNT, file, lines, run } from './harness';

const START = Date.parse('2026-01-05T10:00:00Z');
/** Rows are a second apart. */
const csv = (header: string, ...rows: string[]): string =>
  `t;${header}\n${rows.map((row, i) => `2026-01-05T10:00:0${i}Z;${row}\n`).join('')}`;
const secondsOf = (times: number[]): number[] => times.map((time) => (time - START) / 1000);

describe('run, with a batch,', () => {
  const weighed = { type: 'batch', weightOf: 'kb', maxWeight: 5, aggregate: COUNT };

  it('reads the column of weightOf as numbers, where an empty cell weighs nothing', async () => {
    const { status, contents } = await run(weighed, csv('kb', '1,5', '', '003', '1', '9'));
    expect([status, contents]).toEqual([0, [3, 1, 1]]);
  });

  it('weighs a number of JSON', async () => {
    expect((await run(weighed, lines({ t: 1, kb: 2 }, { t: 2, kb: 3 }, { t: 3, kb: 1 }))).contents).toEqual([2, 1]);
  });

  it.each([
    ['a missing column', csv('mb', '1'), 'no column is named "kb"'],
    ['a cell that is no number', csv('kb', '1', 'heavy'), 'in:3:'],
    ['a weight below 0', csv('kb', '1', '-1'), 'in:3:'],
  ])('stops at %s', async (_, input, words) => {
    const { status, err } = await run(weighed, input);
    expect([status, err]).toEqual([1, expect.stringContaining(words)]);
  });

  it("compares a cell in the type of the condition's operand", async () => {
    const policy = {
      type: 'batch',
      closeBefore: { field: 'v', eq: '007' },
      closeAfter: { field: 'v', eq: true },
      aggregate: COUNT,
    };
    expect((await run(policy, csv('v', '7', '7', '007', '7', 'TRUE', 'x'))).contents).toEqual([2, 3, 1]);
  });

  it("measures maxWait by the events' times", async () => {
    const { contents } = await run({ type: 'batch', maxWait: 10, aggregate: COUNT }, lines(0, 9, 11, 30));
    expect(contents).toEqual([2, 1, 1]);
  });
});

describe('run, with dedupe,', () => {
  it('skips rows that are repeated whole, and counts them', async () => {
    const rows = 't,v\n2026-01-05T10:00:00Z,1\n2026-01-05T10:00:00Z,1\n2026-01-05T10:00:00Z,2\n';
    const { contents, err } = await run({ type: 'dedupe', within: '1m' }, rows);
    expect(contents).toMatchObject([{ v: 1 }, { v: 2 }]);
    expect(err).toContain('3 events: 2 passed on, 1 skipped, 0 dropped');
  });

  it('skips JSON values that are repeated whole', async () => {
    const [one, other] = [
      { t: 1, v: [1] },
      { t: 1, v: [2] },
    ];
    expect((await run({ type: 'dedupe', within: '1m', keyBy: '.' }, lines(one, one, other))).contents).toEqual([
      one,
      other,
    ]);
  });

  it("tells cells apart as keys are, and measures within by the events' times", async () => {
    const { times } = await run({ type: 'dedupe', within: '3s', keyBy: 'id' }, csv('id', '7', '007', '7', '7', '007'));
    expect(secondsOf(times)).toEqual([0, 1, 3, 4]);
  });
});

it('run, with rateLimit, gives every row in the order in which it would leave', async () => {
  const { times, err } = await run(
    { type: 'rateLimit', limit: 1, per: '1h', keyBy: 'id' },
    csv('id', 'a', 'a', 'b', 'b', 'c'),
  );
  expect(secondsOf(times)).toEqual([0, 2, 4, 1, 3]);
  expect(err).toContain('5 events: 5 passed on, 0 dropped');
});

describe('check', () => {
  it.each(
    [
      [
        { type: 'rateLimit', limit: 10, per: '1s', keyBy: 'host' },
        'Passes on at most 10 events within any 1s. The rest wait their turn.',
        'Each value of "host" has its own limit.',
      ],
      [
        { type: 'dedupe', within: '5m', keyBy: 'id' },
        'Passes on the first event for each value of "id".',
        'Repeats that arrive less than 5m after it are skipped.',
      ],
      [
        { type: 'dedupe', within: 'Infinity' },
        'Passes on the first event for each value of the content.',
        'All repeats are skipped.',
      ],
      [
        { type: 'batch', size: 50, weightOf: 'kb', maxWeight: 64, maxWait: '5s' },
        'Groups events into batches of up to 50 events and a total "kb" of 64, in the order of their arrival.',
        'A batch leaves at the latest 5s after its first event arrived.',
        'A window holds its events.',
      ],
      [
        { type: 'batch', closeBefore: { field: 'kind', eq: 'start' }, closeAfter: { field: 'n', gt: 5 } },
        'Groups events into batches, in the order of their arrival.',
        'An event begins a new batch if "kind" is "start".',
        'An event ends its batch if "n" is above 5.',
        'A window holds its events.',
      ],
      [
        { type: 'delay', delay: '1s', keyBy: 'id', maxWait: '5s' },
        'Delays each event by 1s, counted from its arrival.',
        'One event waits for each value of "id": a newer one replaces it and restarts the wait.',
        'Newer ones put it off by no more than 5s from the first arrival.',
      ],
      [
        { type: 'delay', delay: '1s', keyBy: 'id', maxWait: '5s', ifPending: 'keep' },
        'Delays each event by 1s, counted from its arrival.',
        'One event waits for each value of "id": a newer one is ignored.',
      ],
    ].map(([policy, ...sentences]) => [policy, sentences]),
  )('says %j in words', async (policy, sentences) => {
    const { out } = await cli(['check', file('policy.json', policy)]);
    expect(out.split('\n  ')).toEqual(['policy.json: valid', ...sentences]);
  });
});

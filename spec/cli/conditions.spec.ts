import { cli, COUNT, file, lines, run } from './harness';

const filter = (where: object): object => ({ type: 'filter', where });
const whole = (aggregate: object): object => ({ type: 'temporal', windowLength: '1d', aggregate });
const csv = (...cells: string[]): string =>
  `t;v\n${cells.map((cell, i) => `2026-01-05T10:00:0${i}Z;${cell}\n`).join('')}`;
const secondsOf = (times: number[]): number[] => times.map((time) => new Date(time).getUTCSeconds());

describe('a condition on a cell of CSV', () => {
  it.each([
    [{ eq: 7 }, [0, 1, 2]],
    [{ eq: '7' }, [0]],
    [{ eq: '007' }, [1]],
    [{ ne: 7 }, [3, 4, 5, 6]],
    [{ gt: 7 }, [3]],
    [{ lt: '2' }, [1, 3]],
    [{ eq: true }, [4]],
    [{ in: [10.5, 'ok'] }, [3, 5]],
    [{ is: 'missing' }, [6]],
    [{ is: 'boolean' }, [4]],
  ])("compares it in its operand's type: %j", async (tests, rows) => {
    const { times } = await run(filter({ field: 'v', ...tests }), csv('7', '007', '7,0', '10,5', 'TRUE', 'ok', ''));
    expect(secondsOf(times)).toEqual(rows);
  });

  it('leaves the value that comes out as it is, also behind a sort', async () => {
    const { contents } = await run([{ type: 'sort' }, filter({ field: 'v', in: [7, '8'] })], csv('007', '8', '9'));
    expect(contents).toMatchObject([{ v: '007' }, { v: 8 }]);
  });

  it('needs its column', async () => {
    const { status, err } = await run(filter({ field: 'w', eq: 1 }), csv('1'));
    expect(status).not.toBe(0);
    expect(err).toContain('no column is named "w"');
  });
});

describe('a filter in the command', () => {
  it('keeps the types of JSON', async () => {
    const { contents } = await run(filter({ field: 'v', eq: 7 }), lines({ t: 1, v: '7' }, { t: 2, v: 7 }));
    expect(contents).toEqual([{ t: 2, v: 7 }]);
  });

  it('keeps text from a column that is computed with, and counts what it skips', async () => {
    const policy = [filter({ field: 'v', is: 'number' }), whole({ op: 'sum', field: 'v' })];
    const { status, contents, err } = await run(policy, csv('1', 'unavailable', '2'));
    expect([status, contents]).toEqual([0, [3]]);
    expect(err).toContain('1. filter: 3 events: 2 passed on, 1 skipped');
  });

  it('excuses no fault in a row that it passes on', async () => {
    const policy = [filter({ field: 'v', ne: 'off' }), whole({ op: 'sum', field: 'v' })];
    const { status, err } = await run(policy, csv('off', 'unavailable'));
    expect(status).not.toBe(0);
    expect(err).toContain('got "unavailable"');
  });
});

describe('cells of CSV', () => {
  it('are numbers to the ops that compute', async () => {
    const aggregate = { median: { op: 'quantile', field: 'v', q: 0.5 }, rise: { op: 'increase', field: 'v' } };
    const { contents } = await run(whole(aggregate), csv('1,5', 'NA', '007', '+9'));
    expect(contents).toEqual([{ median: 7, rise: 7.5 }]);
  });

  it('are told apart as keys are', async () => {
    const aggregate = { n: { op: 'distinctCount', field: 'v' }, top: { op: 'top', field: 'v', n: 1 } };
    const { contents } = await run(whole(aggregate), csv('1.1', '1.10', '007', '7', '"7"', ''));
    expect(contents).toEqual([{ n: 4, top: [{ value: 7, count: 2 }] }]);
  });
});

describe('check', () => {
  const check = (policy: object | string): ReturnType<typeof cli> => cli(['check', file('policy.yaml', policy)]);

  it('says a condition in words', async () => {
    const slow = { all: [{ field: 'ms', gt: 100, lte: 900 }, { not: { field: 'path', in: ['/', '/up'] } }] };
    const { out } = await check(filter({ any: [{ field: 'status', is: 'missing' }, slow] }));
    expect(out).toContain(
      'Passes on an event if "status" is missing or (("ms" is above 100 and is at most 900) and it is not so that ("path" is one of "/" or "/up")).',
    );
  });

  it.each([
    [COUNT, 'the number of events'],
    [{ op: 'quantile', field: 'v', q: 0.95 }, 'the 0.95 quantile of "v"'],
    [{ op: 'quantile', field: 'v', q: [0.5, 0.9] }, 'the 0.5 and 0.9 quantiles of "v"'],
    [{ op: 'distinctCount', field: 'v' }, 'the number of different values of "v"'],
    [{ op: 'top', field: 'v', n: 3 }, 'the 3 most frequent values of "v"'],
    [{ op: 'increase', field: 'v' }, 'the increase of "v"'],
    [{ op: 'timeWeightedMean', field: 'v' }, 'the time-weighted mean of "v"'],
  ])('says %j in words', async (aggregate, words) => {
    expect((await check(whole(aggregate))).out).toContain(`A window holds ${words}.`);
  });

  it('names the line of a fault within a condition', async () => {
    const { err } = await check(
      'type: filter\nwhere:\n  all:\n    - field: a\n      eq: 1\n    - field: b\n      eq: null\n',
    );
    expect(err).toMatch(/^policy.yaml:7: .*"is": "missing"/m);
  });
});

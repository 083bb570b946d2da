import { cli, COUNT, file, lines, PASS, type Data, type Result } from './harness';

const totals = {
  type: 'temporal',
  windowLength: '1m',
  keyBy: 'k',
  aggregate: { n: COUNT, total: { op: 'sum', field: 'v' } },
};
const MINUTE = '1970-01-01T00:00:00.000Z,1970-01-01T00:01:00.000Z';

function print(format: string, policy: object, data: Data): Promise<Result> {
  return cli(['run', file('p.json', policy), file('events', data), '--time', 't', '--output', format]);
}

describe('--output csv', () => {
  const row = lines({ t: 0, k: 'a', j: 7, v: -5 });

  it.each([
    [totals, 'k,n,total,partial', 'a,1,-5,true'],
    [{ ...totals, keyBy: ['k', 'j'], aggregate: { op: 'max', field: 'v' } }, 'k,j,max,partial', 'a,7,-5,true'],
    [{ type: 'temporal', windowLength: '1m', allowedLateness: '1s' }, 'count,partial,revision', '1,true,0'],
    [{ ...totals, emitEarly: '1h' }, 'k,n,total,partial,early', 'a,1,-5,true,false'],
    [
      [{ ...totals, aggregate: { q: { op: 'quantile', field: 'v', q: [0, 1] } } }, PASS],
      'k,q,partial',
      'a,"[-5,-5]",true',
    ],
  ])('has a column for each key and aggregate of %j', async (policy, names, cells) => {
    expect((await print('csv', policy, row)).out).toBe(`start,end,${names}\n${MINUTE},${cells}`);
  });

  it("keeps the policy's name where one of ours is the same", async () => {
    expect((await print('csv', { ...totals, aggregate: { end: COUNT } }, '')).out).toBe('start,end_2,k,end,partial');
  });

  it('has the fields of the first event if there is no window, and warns of others', async () => {
    const { out, err } = await print('csv', PASS, lines({ t: 0, a: 'x' }, { t: 1, b: 2 }));
    expect(out).toBe('stamp,t,a\n1970-01-01T00:00:00.000Z,0,x\n1970-01-01T00:00:00.001Z,1,');
    expect(err).toContain('warning: the output has no column for "b", which is left out.');
  });

  it.each([
    ['=1+1', "'=1+1"],
    ['+1', "'+1"],
    ['-A1', "'-A1"],
    ['@SUM(A1)', "'@SUM(A1)"],
    [' =1', "' =1"],
    ['\t=1', `"\t'=1"`],
    ['a;=1', `"a;'=1"`],
    ['a-b', 'a-b'],
    ['a,"b"\nc', '"a,""b""\nc"'],
  ])('writes the text %j as %j, in a name too', async (text, cell) => {
    expect((await print('csv', PASS, lines({ t: 0, [text]: text }))).out).toBe(
      `stamp,t,${cell}\n1970-01-01T00:00:00.000Z,0,${cell}`,
    );
  });
});

describe('--output table', () => {
  it('lines up the windows that closed and those that were left', async () => {
    const { out } = await print('table', totals, 't,k,v\n0,a,1.5\n60000,kitchen,1234567');
    expect(out.split('\n')).toEqual([
      'start                     end                       k        n    total  partial',
      '1970-01-01T00:00:00.000Z  1970-01-01T00:01:00.000Z  a        1      1.5  false',
      '1970-01-01T00:01:00.000Z  1970-01-01T00:02:00.000Z  kitchen  1  1234567  true',
    ]);
  });

  it('has one header and every row, however many', async () => {
    const { out } = await print('table', PASS, lines(...Array<number>(2500).fill(0)));
    expect([out.split('\n').length, out.match(/stamp/g)]).toEqual([2501, ['stamp']]);
  });
});

describe('a control character', () => {
  const text = 'a\x1b[31m\x9b\x7f\r\x07';
  const CONTROL = /[^\n -~]/;

  it.each(['json', 'csv', 'table'])('is spelled out in %s', async (format) => {
    const { out } = await print(format, totals, lines({ t: 0, k: text, v: 1 }));
    expect(out).toContain('a\\u001b[31m\\u009b\\u007f');
    expect(out).not.toMatch(CONTROL);
  });

  it('is spelled out in a fault, and in the name of a file', async () => {
    const { err } = await cli(['run', file('p.json', PASS), file('\x1b.jsonl', '{"t":\x1b[31m}'), '--time', 't']);
    expect(err).toMatch(/^\\u001b.jsonl:1: not valid JSON/);
    expect(err).not.toMatch(CONTROL);
  });
});

import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { DateCache } from '../../src/cli/read/events/date-cache';
import { readDate } from '../../src/cli/read/events/dates';
import { PATIENCE } from '../../src/cli/read/settled';
import { between, forAll } from '../support/property';
import { chunked, cli, file, lines, PASS, run, SKIP, type Data } from './harness';

const SUM = { type: 'selectNext', aggregate: { op: 'sum', field: 'v' } };
const MAX = { type: 'selectNext', aggregate: { op: 'max', field: 'v' } };
const warningsIn = (err: string): string[] => err.match(/.*warning.*/g) ?? [];

/** The contents that a named file gives. */
async function contentsOf(name: string, data: Data, ...options: string[]): Promise<unknown[]> {
  const { out } = await cli(['run', file('p.json', PASS), file(name, data), ...options]);
  return out.split('\n').map((line) => JSON.parse(line).content);
}

describe('--records', () => {
  const rows = [{ t: 1, rows: [5] }, { t: 2 }];

  it.each([
    ['data.rows', JSON.stringify({ rows: [0], note: '"rows":[\\', data: { n: [[1]], rows }, more: { rows: [0] } })],
    ['data.rows', JSON.stringify({ data: { rows } }, null, 2)],
    ['data.rows', JSON.stringify({ 'data.rows': rows })],
    ['results.1.rows', JSON.stringify({ results: [{ rows: [0] }, { rows }] })],
    ['1', JSON.stringify([{ page: 1 }, rows])],
    ['é', `{"\\u00e9":${JSON.stringify(rows)}}`],
    ['rows', lines({ rows: [rows[0]] }, { rows: [] }, { rows: [rows[1]] })],
    ['.', JSON.stringify(rows)],
  ])('finds the list at %s: %#', async (path, data) => {
    for (const size of [1, Infinity]) {
      expect(await run(PASS, chunked(data, size), `--time t --records ${path}`)).toMatchObject({
        status: 0,
        contents: rows,
      });
    }
  });

  it.each([
    [
      '{"a":{"rows":[]},"b":[]}',
      'in:1: the value has no list at "rows" (--records). It has lists at "a.rows" and "b".',
    ],
    ['{"rows":{"t":1}}', 'It has no list at all, so leave out --records.'],
    ['\n{"rows":[{"t":1}],"more":', 'in:2: the value that begins here is never closed.'],
    ['t,v\n1,2', 'in:1: not valid JSON: "t" is out of place.'],
  ])('refuses %j', async (data, message) => {
    expect(await run(PASS, data, '--time t --records rows')).toMatchObject({
      status: 1,
      err: expect.stringContaining(message),
    });
  });

  it.each([
    [{ links: [{ href: '' }], data: { rows } }, '--time t', 1],
    [{ data: { rows } }, '', 2],
    [{ t: 5, data: { rows } }, '--time t', 0],
  ])('is advised for %j', async (value, options, status) => {
    const err = expect.stringContaining('If the events are the list at "data.rows", use --records data.rows.');
    expect(await run(PASS, lines(value), options)).toMatchObject({ status, err });
  });
});

describe('--records with sibling lists', () => {
  const series = lines({ data: { result: [{ values: [[1, 'a']] }, { values: [[2, 'b']] }] } });

  it.each([
    ['[[{"t":1}],[{"t":2}]]', 't', '*'],
    [series, '0', 'data.result.*.values'],
  ])('is advised with a * that reads them all: %#', async (data, time, path) => {
    expect((await run(PASS, data, `--time ${time}`)).err).toContain(`use --records "${path}".`);
    expect(await run(PASS, data, `--time ${time} --records ${path}`)).toMatchObject({ status: 0, times: [1, 2] });
  });

  it('warns of those that an index leaves out', async () => {
    expect(warningsIn((await run(PASS, series, '--time 0 --records data.result.0.values')).err)).toEqual([
      'in:1: warning: the list at "data.result.1.values" is left out. To read all such lists, use --records "data.result.*.values".',
    ]);
  });

  it('is not advised against for a later page without the list', async () => {
    const { err } = await run(PASS, lines({ rows: [{ t: 1 }] }, { error: 429 }), '--time t --records rows');
    expect(err).toContain('in:2: the value has no list at "rows" (--records). An earlier value has one');
  });
});

describe('a --time that is not found', () => {
  it.each(['year,month,day,v\n2024,3,1,5', 'year,month,day\n2024,3,1', lines({ year: 2024, month: 3, day: 1 })])(
    'may have too many parts: %j',
    async (data) => {
      expect((await run(PASS, data, '--time year,month,day')).err).toContain(
        'Only a date and a time of day can be joined',
      );
    },
  );

  it('may be one level down', async () => {
    const { err } = await run(PASS, lines({ _source: { '@timestamp': 1 } }), '--time @timestamp');
    expect(err).toContain('Did you mean "_source.@timestamp"?');
  });
});

describe('--skip-invalid', () => {
  const SKIPPING = '--time t --skip-invalid';

  it.each([
    [PASS, lines({ at: 1 }, { at: 2 })],
    [{ type: 'delay', delay: { field: 'd' } }, lines({ t: 1, d: 'soon' })],
  ])('fails with the first fault if no row can be used: %#', async (policy, data) => {
    const err = expect.stringContaining('in:1: no row could be used. The first fault: ');
    expect(await run(policy, data, SKIPPING)).toMatchObject({ status: 1, err });
  });

  it.each([
    ['no time', '{"kind":"about"}'],
    ['a bad time', '{"t":"soon"}'],
    ['no number', '{"t":5,"v":"many"}'],
    ['text', '  at f (a, b) [x] {"t":5}'],
    ['text in brackets', '[INFO started, {"t":5}'],
    ['a line cut off in a string', '{"t":"5'],
    ['a line cut off after a name', '{"t":'],
    ['a line cut off after a comma', '{"t":5,'],
    ['an array cut off', '[5,'],
    ['deep nesting', `{"t":5,"v":${'['.repeat(9999)}`],
  ])('passes over %s in JSON Lines, and over nothing else', async (_, bad) => {
    const data = `{"t":1,"v":1}\n${bad}\n{"t":2,"v":2}\n{"t":3,"v":4}\n${bad}\n{"t":4,"v":8}`;
    for (const size of [7, Infinity]) {
      const { status, contents, err } = await run(SUM, chunked(data, size), SKIPPING);
      expect([status, contents]).toEqual([0, [1, 2, 4, 8]]);
      expect(err.split('\n')).toEqual([
        expect.stringMatching(/^in:2: warning: .* Each row that can't be used is passed over\.$/),
        '6 rows: 4 events, 2 skipped as invalid',
        '4 events: 4 placed, 0 dropped; 4 windows',
      ]);
    }
    expect((await run(SUM, data)).err.endsWith(SKIP)).toBe(true);
  });

  it.each(['Total,15', ',3', ',t,1', '5,many', '5,1,1', '5,"1', '5,"1"x'])(
    'passes over %j in CSV, and over nothing else',
    async (bad) => {
      const { contents, err } = await run(SUM, `t,v\n${bad}\n1,1\n2,"2"\n${bad}\n3,4\n`, SKIPPING);
      expect(contents).toEqual([1, 2, 4]);
      expect(err).toMatch(/^in:2: warning: .*\n5 rows: 3 events, 2 skipped as invalid\n/);
    },
  );

  it('passes over an item of a list', async () => {
    expect((await run(PASS, '[{"t":1},null,{"t":NaN},{"t":2}]', SKIPPING)).times).toEqual([1, 2]);
  });

  it('warns of the first in the file, whichever step finds it', async () => {
    expect(warningsIn((await run(PASS, '{"x":1}\noops\n', SKIPPING)).err)).toEqual([expect.stringMatching(/^in:1: /)]);
  });

  it('goes on past an event that the policy refuses', async () => {
    const input = lines({ t: 0, d: 'soon' }, { t: 1, d: 0 });
    const { status, err } = await run({ type: 'delay', delay: { field: 'd' } }, input, SKIPPING);
    expect([status, err.split('\n')[1]]).toEqual([0, '2 events: 1 passed on, 0 dropped, 1 refused']);
  });

  it.each([
    ['t;v\n1;1,234', 'in:2: "1,234" in "v" is ambiguous'],
    ['t,v\n01/02/2024,1', 'in:2: the date "01/02/2024" is ambiguous'],
    ['t,v,w\n1,1,1\nt,w,v\n2,2,3', 'in:3: this is another header, with other columns.'],
  ])('still stops at a fault of the whole file: %j', async (data, message) => {
    expect(await run(SUM, data, SKIPPING)).toMatchObject({ status: 1, err: expect.stringContaining(message) });
  });
});

describe('one event of over 16 MB', () => {
  const huge = 'x'.repeat(17 * 1024 * 1024);

  it.each([
    ['CSV', 't,v\n1,a\n2,', 'x'],
    ['a quoted cell', 't,v\n1,a\n2,"', 'x\n'],
    ['JSON', '{"t":1}\n{"t":2,"v":"', 'x'],
    ['JSON beyond ASCII', '{"t":1}\n{"t":2,"v":"', 'é'],
  ])('is refused in %s before it ends, also out of gzip', async (_, start, filler) => {
    const more = gzipSync(filler.repeat(1024 * 1024));
    async function* endless(): AsyncGenerator<Uint8Array> {
      yield gzipSync(start);
      for (;;) yield more;
    }
    expect(await run(PASS, endless())).toMatchObject({
      status: 1,
      times: [1],
      err: expect.stringContaining('longer than 16 MB'),
    });
  });

  it.each([
    ['CSV', `t,v\n1,${huge}\n2,a\n3,"b`, 'in:2'],
    ['JSON', `{"t":1,"v":"${huge}"}\n{"t":2}\n{`, 'in:1'],
  ])('can be skipped in %s', async (_, data, place) => {
    const { times, err } = await run(PASS, chunked(data, 65_536), '--time t --skip-invalid');
    expect(times).toEqual([2]);
    expect(err).toMatch(new RegExp(`^${place}: warning: .* 16 MB.*\n3 rows: 1 event, 2 skipped`));
  });
});

describe('gzip', () => {
  const packed = gzipSync(lines(1, 2));

  it('leaves the format to the extension before .gz', async () => {
    expect(await contentsOf('a.csv.gz', gzipSync('[Export]\nt\n5'), '--time', 't')).toEqual([{ t: 5 }]);
  });

  it.each([
    ['cut short', packed.subarray(0, -4)],
    ['damaged', Buffer.concat([packed.subarray(0, -8), Buffer.alloc(8)])],
  ])('that is %s stops the run', async (_, data) => {
    expect(await run(PASS, data)).toMatchObject({
      status: 1,
      err: expect.stringContaining('gzip data is damaged or cut short'),
    });
  });
});

describe('--no-value', () => {
  it.each([
    ['CSV', 't,v\n1,--\n2,unavailable\n3,-999.0\n4,2'],
    ['JSON', lines(...['--', 'unavailable', -999, 2].map((v) => ({ t: 0, v })))],
  ])('adds marks in %s, without a warning', async (_, data) => {
    const { contents, err } = await run(MAX, data, '--time t --no-value -- --no-value=unavailable --no-value -999');
    expect([contents, warningsIn(err)]).toEqual([[null, null, null, 2], []]);
  });

  it('leaves a key alone', async () => {
    expect((await run({ ...MAX, keyBy: 'k' }, 't,k,v\n1,--,--', '--time t --no-value=--')).outputs).toMatchObject([
      { key: '--' },
    ]);
  });
});

describe('--columns', () => {
  it.each(['1,a,5\n2,b,6', '1;a;5,0\n2;b;6,0', '1\ta\t5\n2\tb\t6', 't,k,v\n1,a,5\n2,b,6', 'sep=~\n1~a~5\n2~b~6'])(
    'names the columns of %j',
    async (data) => {
      expect((await run(PASS, data, '--time t --columns t,k,v')).contents).toEqual([
        { t: 1, k: 'a', v: 5 },
        { t: 2, k: 'b', v: 6 },
      ]);
    },
  );

  it.each([
    ['2024-03-01 12:00,a,5', '--time t', 'If the file has no header, name its columns with --columns'],
    ['1,a,5', '', 'If the file has no header, name its columns with --columns'],
    ['1,a,5', '--time t --columns t,k', 'in:1: the row has 3 cells, and --columns 2.'],
    ['1,a', '--time t --columns a,b', 'no column is named "t" (--time).'],
  ])('is the cause or the cure for %j with "%s"', async (data, options, message) => {
    expect((await run(PASS, data, options)).err).toContain(message);
  });
});

describe('the header', () => {
  it.each(['t,v\n1,1\n2,2\nt,v,unit\n3,3,kg', 't,v\n1,1\n2,2\nunit,t,v\nkg,3,3'])(
    'is the first row that can be: %j',
    async (data) => {
      const { status, times, err } = await run(PASS, data);
      expect([status, times]).toEqual([1, [1, 2]]);
      expect(err).toContain('in:4: this is another header, with other columns. Split the file here');
    },
  );
});

describe('quotes in TSV', () => {
  it.each([
    [['"big screen', 'cable', 'monitor 27"']],
    [['"Hi" she said', 'b']],
    [['"whole"', '"Hi" she said', '"whole"']],
    [['"', '"']],
  ])('are text in %j', async (names) => {
    const { contents, err } = await run(PASS, `t\tk\tv\n${names.map((k) => `1\t${k}\t2\n`).join('')}`);
    expect(contents).toEqual(names.map((k) => ({ t: 1, k, v: 2 })));
    expect(warningsIn(err)).toEqual([expect.stringContaining("aren't CSV's")]);
  });

  it.each([
    ['t\tk\tv\n1\t"a\t2\n1\tb\t2', { k: '"a', v: 2 }],
    ['t\tk\tv\n1\t"a\tb"', { k: '"a', v: 'b"' }],
    ['t\tk\tv\n1\t"two\nlines"\t2', { k: 'two\nlines', v: 2 }],
    ['t\tk\tv\n1\ta\t"two\nlines"', { k: 'a', v: 'two\nlines' }],
    ['t\tk\tv\n1\t"a\t""b"""\t2', { k: 'a\t"b"', v: 2 }],
  ])('in %j give %j', async (data, first) => {
    expect((await run(PASS, data)).contents[0]).toEqual({ t: 1, ...first });
  });

  it('stay quotes between commas, with a warning if they swallow rows', async () => {
    const { times, err } = await run(PASS, 't,k,v\n1,"big,1\n2,cable,2\n3,27",3');
    expect([times, ...warningsIn(err)]).toEqual([
      [1],
      expect.stringMatching(/^in:2: .* runs on to line 4, over what look like rows/),
    ]);
  });
});

describe('a decimal mark', () => {
  it("comes from the value's own column, though another shows one sooner", async () => {
    const { contents, err } = await run(SUM, 't;v;lat\n1;1,250;52.52\n2;0,375;52.52');
    expect([contents, warningsIn(err)]).toEqual([[1.25, 0.375], []]);
  });

  it.each([
    ['52.52', 1659, 'point of "lat". If that is wrong, use --decimal comma.'],
    ['52,52', 1.659, 'comma of "lat". If that is wrong, use --decimal point.'],
  ])('is taken from %s in another column with a warning', async (lat, number, rest) => {
    const { contents, err } = await run(SUM, `t;v;lat\n1;1,659;${lat}`);
    expect([contents, warningsIn(err)]).toEqual([
      [number],
      [`in:2: warning: "1,659" in "v" is read with the decimal ${rest}`],
    ]);
  });

  it('stops the run if the own column shows another too late', async () => {
    const policy = { ...SUM, type: 'temporal', windowLength: '1s' };
    const { status, err } = await run(policy, `t;v;lat\n${'1;1,659;52.52\n'.repeat(PATIENCE + 5)}1;0,5;1`);
    expect([status, err]).toEqual([
      1,
      expect.stringContaining('but "1,659" on line 2 was read with the other decimal mark'),
    ]);
  });
});

describe('JSON as tools write it', () => {
  const inQuotes = (...values: unknown[]): string => lines(...values.map((v) => ({ t: 0, v })));

  it('has numbers in quotes, which are read as cells are', async () => {
    const { contents } = await run(MAX, inQuotes('1.5', ' -2 ', '1,234', '', 'NaN', { $numberDecimal: '0.25' }));
    expect(contents).toEqual([1.5, -2, 1234, null, null, 0.25]);
    expect((await run(MAX, inQuotes('1,234'))).err).toContain('is ambiguous');
    expect((await run(MAX, inQuotes('1,234'), '--time t --decimal comma')).contents).toEqual([1.234]);
  });

  it('has an array on each line', async () => {
    const rows = [
      [1, 'a'],
      [2, 'b'],
    ];
    expect(await contentsOf('a.jsonl', lines(...rows), '--time', '0')).toEqual(rows);
    expect(await contentsOf('a.json', JSON.stringify(rows), '--time', '0')).toEqual(rows);
    expect((await run(PASS, chunked(lines(...rows), 1), '--time 0')).contents).toEqual(rows);
  });

  it('may have lists of events in a .jsonl file', async () => {
    expect(await contentsOf('a.jsonl', '[{"t":1},{"t":2}]\n[]\n[ {"t":3}]', '--time', 't')).toEqual([
      { t: 1 },
      { t: 2 },
      { t: 3 },
    ]);
  });

  it('may follow a banner in a log', async () => {
    expect((await run(PASS, `Starting up\n${lines(1)}`, '--time t --skip-invalid')).times).toEqual([1]);
  });

  it('may have a comma too many, which is named', async () => {
    expect((await run(PASS, '{"t":1,}')).err).toContain('Remove the comma before the "}".');
    expect((await cli(['check', file('p.json', '[{"type":"sort"},\n]')])).err).toMatch(
      /^p.json:2: .*Remove the comma before the "]"\.$/,
    );
  });
});

describe('times', () => {
  const noon = Date.UTC(2024, 2, 1, 12);

  it.each([
    { $date: '2024-03-01T12:00:00Z' },
    { $date: noon },
    { $date: { $numberLong: String(noon) } },
    '2024-03-01T13:00:00+01:00[Europe/Paris]',
    '2024-03-01T13:00+01:00[Europe/Paris][u-ca=iso8601]',
    '2024-03-01T12:00:00.000Z[UTC]',
    'Mar 1, 2024 @ 21:00:00.000',
  ])('may be %j', async (t) => {
    expect((await run(PASS, lines({ t }), '--time t --time-unit s --time-zone Asia/Tokyo')).times).toEqual([noon]);
  });

  it('need an offset before a zone in brackets', async () => {
    expect((await run(PASS, lines({ t: '2024-03-01T13:00:00[Europe/Paris]' }))).err).toContain('is no time');
  });

  it('are the same when a day is worked out once', () => {
    const two = (max: number): fc.Arbitrary<string> => between(0, max).map((n) => String(n).padStart(2, '0'));
    const parts = fc.tuple(
      fc.constantFrom(
        '2024-03-01T',
        '2024/3/1 ',
        '1/2/23:',
        '31/Jan/2024:',
        '01.02.2024, ',
        'Mar 1, 2024 @ ',
        'Fri Mar 15 ',
        '3/15 ',
      ),
      fc.oneof(two(25), between(0, 13).map(String)),
      two(61).map((minute) => `:${minute}`),
      fc.oneof(
        fc.constant(''),
        two(61).map((second) => `:${second}`),
        fc.constantFrom(':07.5', ':07,123456'),
      ),
      fc.constantFrom('', ' AM', 'pm', ' p.m.', 'Z', ' +0100', '-03:30', ' 2024', '+01:00[Europe/Paris]'),
    );
    const cache = new DateCache();
    forAll(
      parts.map((each) => each.join('')),
      (text) => expect(cache.read(text)).toEqual(readDate(text)),
      3000,
    );
  });
});

import { gzipSync } from 'node:zlib';
import { PATIENCE } from '../../src/cli/read/settled';
import { chunked, cli, file, PASS, run, SKIP, type Data } from './harness';

const CLEAN = 't,city,v\n1000,Köln,1.5\n2000,“€” Gruß“,1234.25\n';
const ROWS = [
  { t: 1000, city: 'Köln', v: 1.5 },
  { t: 2000, city: '“€” Gruß“', v: 1234.25 },
];
const semicolons = CLEAN.replaceAll(',', ';');
const commas = semicolons.replaceAll('.', ',');
const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const WINDOWS = Buffer.from('t,city,v\n1000,K\xf6ln,1.5\n2000,\x93\x80\x94 Gru\xdf\x93,1234.25\n', 'latin1');

const SUM = { type: 'selectNext', aggregate: { op: 'sum', field: 'v' } };
/** A file with these cells in its column `v`. */
const column = (delimiter: string, ...cells: string[]): string =>
  [`t${delimiter}v`, ...cells.map((cell, i) => `${i}${delimiter}"${cell}"`)].join('\n');

describe('CSV as it is saved', () => {
  describe.each([
    ['whole', Infinity],
    ['a byte at a time', 1],
  ])('read %s', (_, size) => {
    it.each<[string, Data]>([
      ['nothing unusual', CLEAN],
      ['a byte-order mark', `\uFEFF${CLEAN}`],
      ['UTF-16', utf16(`\uFEFF${CLEAN}`)],
      ['UTF-16, big end first', utf16(`\uFEFF${CLEAN}`).swap16()],
      ['UTF-16 without a mark', utf16(CLEAN)],
      ['Windows-1252', WINDOWS],
      ['accents as separate characters', CLEAN.normalize('NFD')],
      ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
      ['CR', CLEAN.replaceAll('\n', '\r')],
      ['no last line end', CLEAN.trim()],
      ['semicolons', semicolons],
      ['tabs', CLEAN.replaceAll(',', '\t')],
      ['bars', CLEAN.replaceAll(',', '|')],
      ['a sep= line', `sep=~\r\n${CLEAN.replaceAll(',', '~')}`],
      ['decimal commas', commas],
      ['points between thousands', commas.replace('1234', '1.234')],
      ['no-break spaces between thousands', commas.replace('1234', '1\u202f234')],
      ['commas between thousands', CLEAN.replace('1234.25', '"1,234.25"')],
      ['quotes around all', CLEAN.replace(/[^,\n]+/g, '"$&"')],
      ['padding', CLEAN.replace(/[^,\n]+/g, '  " $& " ')],
      ['empty rows', `\n${CLEAN.replaceAll('\n', '\n\n,,\n  \n')}`],
      ['a delimiter at the end of each line', CLEAN.replaceAll('\n', ',\n')],
      ['a title', `Sales, by city;;\n;;\n${semicolons}`],
      ['a title that has a quote', `"Big" sales\n${CLEAN}`],
      ["details that name the time's column", `T,12:00\nUser,x\n\n${CLEAN}`],
      ['the header again in capitals', CLEAN.replace('2000', 'T,CITY,V\n2000')],
      ["a title that is the time's name", `T\n${semicolons}`],
      ['gzip', gzipSync(CLEAN)],
      ['gzip in two members', Buffer.concat([gzipSync(CLEAN.slice(0, 12)), gzipSync(CLEAN.slice(12))])],
      ['gzip around UTF-16', gzipSync(utf16(`\uFEFF${CLEAN}`))],
      ['the header again', CLEAN.replace('2000', 't,city,v\n2000')],
    ])('gives the same events with %s', async (_, data) => {
      expect(await run(PASS, chunked(data, size))).toMatchObject({ status: 0, contents: ROWS });
    });
  });

  it.each<[Data, string]>([
    [WINDOWS, 'in: warning: not UTF-8, so read as Windows-1252, which gives "Köln". If that is wrong, use --encoding.'],
    [`Sales\n\n${CLEAN}`, 'in:3: warning: this is the header, so "Sales" above it is passed over.'],
    [CLEAN + 't,city,v', 'in:4: warning: the header is repeated, and passed over wherever it is.'],
    [
      CLEAN + '3000,x',
      'in:4: warning: the row has 2 cells, and the header 3. In each such row, the last cells count as empty.',
    ],
    ['t,v,v\n1,2,3', 'in:1: warning: "v" is repeated, so column 3 is named "v_2".'],
    [' \n', 'in: warning: it is empty.'],
  ])('says what it assumed: %#', async (data, warning) => {
    const { status, err } = await run(PASS, data);
    expect([status, err.split('\n')[0]]).toEqual([0, warning]);
  });

  it('reads one stray byte in UTF-8, and the rest as it is', async () => {
    const data = Buffer.concat([Buffer.from('t,k\n1,\xe9t\xe9\n', 'latin1'), Buffer.from('2,Köln 東京\n')]);
    expect((await run(PASS, data)).contents).toMatchObject([{ k: 'été' }, { k: 'Köln 東京' }]);
  });

  it('takes an encoding and a delimiter from options', async () => {
    const data = Buffer.from('t:k\n1:\xcc\xe8\xf0', 'latin1');
    const { contents } = await run(PASS, data, '--time t --encoding windows-1251 --delimiter :');
    expect(contents).toEqual([{ t: 1, k: 'Мир' }]);
    expect((await run(PASS, WINDOWS, '--time t --encoding cp1252')).contents).toEqual(ROWS);
  });

  it('takes a file named .csv for CSV, whatever it begins with', async () => {
    const { out } = await cli(['run', file('p.json', PASS), file('a.CSV', '[Export]\nt\n5'), '--time', 't']);
    expect(JSON.parse(out).content).toEqual({ t: 5 });
  });

  it('finds columns in any letter case and spacing', async () => {
    const policy = { type: 'selectNext', keyBy: 'device.id', aggregate: { op: 'max', field: 'roundTrip' } };
    const { outputs } = await run(policy, 'T,Device.ID,ROUND TRIP\n1,a,5');
    expect(outputs).toMatchObject([{ key: 'a', content: 5 }]);
  });

  it('prefers the column that is spelled as asked', async () => {
    expect((await run(SUM, 't,V,v\n1,2,3')).contents).toEqual([3]);
  });

  it('gives each column a name of its own', async () => {
    const { out } = await run(PASS, ',t,v,v,v_2,__proto__\n0,1,2,3,4,5');
    expect(out).toContain('"content":{"column_1":0,"t":1,"v":2,"v_3":3,"v_2":4,"__proto__":5}');
  });

  it.each([
    [
      't,v\n1,"a\r\nb"\n\n2,a,b\n',
      'in:5: the row has 3 cells, and the header 2. Put quotes around a cell that holds ",".',
    ],
    ['x\nt,v\n1,a\n2,"b\n3,c\n', 'in:4: a quote in this row is never closed.'],
    ['t,v\n1,a\n2,"b\n3,"c"\n', 'in:3: a quoted cell goes on after its closing quote. Write a quote in it as "".'],
    ['t,v\n1,5" disk\n,9\n', 'in:3: "t" is empty, and each event needs a time.'],
  ])('stops at a bad row, after those before it: %#', async (data, message) => {
    const { status, times, err } = await run(PASS, data);
    expect([status, times, err.split('\n').at(-1)]).toEqual([1, [1], message + SKIP]);
  });

  it.each<[Data, string]>([
    ['when,v\n1,2', 'in:1: no column is named "time" (--time). The columns are "when", "v".'],
    ['tiem;v\n1;2', 'in:1: no column is named "time" (--time). Did you mean "tiem"? The columns are "tiem", "v".'],
    ['PK\x03\x04....', 'in: is a workbook or a zip archive. Save the sheet as CSV.'],
    ['BZh91AY&SY', 'in: is compressed, and not just once with gzip. Unpack it, or pipe it in.'],
    ['SQLite format 3\0\x10\0', 'in: is no text. Export it as CSV or JSON Lines.'],
  ])("refuses a file that it can't use: %#", async (data, err) => {
    expect(await run(PASS, data, '--time time')).toMatchObject({ status: 1, err });
  });
});

describe('the cells of CSV', () => {
  it.each<[string, unknown]>([
    ['-4', -4],
    ['0', 0],
    ['.5', 0.5],
    ['1.5E+03', 1500],
    ['−2', -2],
    ["1'234", 1234],
    ['1,234,567', 1234567],
    ['', null],
    ['=""12""', 12],
    ...['007', '9007199254740993', '12e45', '1e999', '0x1f', '+4930123', '192.168.100.200', '1.2.3', 'NA'].map(
      (text): [string, string] => [text, text],
    ),
  ])('read %j as %j', async (cell, v) => {
    expect((await run(PASS, column(',', cell))).contents).toEqual([{ t: 0, v }]);
  });

  it('are numbers in more spellings where the policy computes with them', async () => {
    const { contents } = await run(SUM, column(',', '007', '+5', '(1.5)', '2-', '1 000', '9007199254740993'));
    expect(contents).toEqual([7, 5, -1.5, -2, 1000, 9007199254740992]);
  });

  it('count NA as no value, with one warning', async () => {
    const { contents, err } = await run(
      { ...SUM, aggregate: { op: 'max', field: 'v' } },
      column(',', 'NA', '#N/A', ''),
    );
    expect(contents).toEqual([null, null, null]);
    expect(err.match(/.*warning.*/g)).toEqual([
      'in:2: warning: "NA" in "v" counts as no value, as an empty cell does.',
    ]);
  });

  it('neither split nor merge keys', async () => {
    const ids = ['9007199254740992', '9007199254740993'];
    const data = `t,v\n0,7\n0,"7"\n0, 7.0\n0,007\n0,a\n0,1.1\n0,1.10\n0,1e3\n0,1000\n0,${ids.join('\n0,')}\n0,7`;
    const { outputs } = await run({ type: 'selectNext', keyBy: 'v' }, data);
    expect(outputs.map(({ key }) => key)).toEqual([7, 7, 7, '007', 'a', 1.1, '1.10', '1e3', 1000, ...ids, 7]);
  });

  it('leave a list among decimal points as text', async () => {
    expect((await run(PASS, 't,v,tags\n0,1.5,"1,2"')).contents).toEqual([{ t: 0, v: 1.5, tags: '1,2' }]);
  });

  it.each([
    [',', ['1.234'], [1.234]],
    [';', ['1.234', '2.5'], [1.234, 2.5]],
    [';', ['1,234', '2,5'], [1.234, 2.5]],
    [';', ['1.234', '2.000,5'], [1234, 2000.5]],
    [',', ['1,234', '2.5'], [1234, 2.5]],
    ['\t', ['1,234', '1,234,567'], [1234, 1234567]],
  ])('with the delimiter %j, settle %j by the rest of the file', async (delimiter, cells, numbers) => {
    expect((await run(SUM, column(delimiter, ...cells))).contents).toEqual(numbers);
  });

  it.each([
    [';', ['1.234', '2,5']],
    ['\t', ['1.234', '2,5']],
    [';', ['1.234', '2']],
  ])('with the delimiter %j, refuse %j until --decimal says how', async (delimiter, cells) => {
    const data = column(delimiter, ...cells);
    expect(await run(SUM, data)).toMatchObject({
      status: 1,
      err: 'in:2: "1.234" in "v" is ambiguous: 1.234 with a decimal point, or 1234 with a decimal comma. Use --decimal point or --decimal comma.',
    });
    expect((await run(SUM, data, '--time t --decimal comma')).contents[0]).toBe(1234);
    expect((await run(SUM, data, '--time t --decimal point')).contents[0]).toBe(1.234);
  });

  it('warn when only 1.234 is to be had between tabs', async () => {
    const { contents, err } = await run(SUM, column('\t', '1.234'));
    expect(contents).toEqual([1.234]);
    expect(err).toContain('in:2: warning: "1.234" is read with a decimal point.');
  });

  it.each([
    ['the column', 't,v\n0,1.234\n1,"2,5"'],
    ['the file', 't,w,v\n0,1.234,1\n1,1,"2,5"'],
  ])('stop when %s turns out to have the other mark', async (_, data) => {
    const { status, err } = await run(PASS, data);
    expect(status).toBe(1);
    expect(err).toContain('in:3: "v" has "2,5", but "1.234" on line 2 was read with the other decimal mark.');
  });

  it("don't stop for a column that has no effect", async () => {
    expect(await run(SUM, 't;v;note\n0;2,5;1.234')).toMatchObject({ status: 0, contents: [2.5] });
  });

  it('wait only so long for the file to settle a number', async () => {
    const { status, err } = await run(SUM, `t;v\n0;1,234\n${'0;1\n'.repeat(PATIENCE)}0;2,5`);
    expect([status, err]).toEqual([1, expect.stringMatching(/^in:2: "1,234" in "v" is ambiguous/)]);
  });
});

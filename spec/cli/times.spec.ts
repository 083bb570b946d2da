import { lines, PASS, run } from './harness';

/** Reads times from CSV, and gives them in ISO 8601. */
async function read(cells: string[], options = ''): Promise<{ status: number; iso: string[]; err: string }> {
  const data = ['t;v', ...cells.map((cell) => `${cell};x`)].join('\n');
  const { status, times, err } = await run(PASS, data, `--time t ${options}`);
  return { status, err, iso: times.map((time) => new Date(time).toISOString().replace('.000', '')) };
}

describe('dates', () => {
  it.each([
    '2024-01-31 15:04:00.0000000',
    '2024-01-31T16:04:00+01:00',
    '2024-1-31 15:04',
    '2024/01/31 15:04:00',
    '2024.01.31. 15:04',
    '31.01.2024 15:04',
    '31. 1. 2024, 15:04:00',
    '31/01/2024 15:04',
    '31-01-2024 15:04',
    '1/31/2024 3:04 PM',
    '1/31/24, 3:04:00\u202fp.m.',
    '31 Jan 2024 15:04',
    '31-JAN-24 15:04',
    'January 31st, 2024 at 3:04pm',
    'Wed, 31 Jan 2024 15:04:00 GMT',
    '31/Jan/2024:10:04:00 -0500',
    'Wed Jan 31 2024 16:04:00 GMT+0100 (Central European Standard Time)',
    '2024-01-31 20:34:00 +0530 IST',
    '31/Jan/24:15:04:00',
    '31/1 2024 15:04',
    'Wed Jan 31 15:04:00 2024',
    'Wed Jan 31 15:04:00 UTC 2024',
    'Wed Jan 31 16:04:00 2024 +0100',
  ])('may be spelled %s', async (text) => {
    expect((await read([text])).iso).toEqual(['2024-01-31T15:04:00Z']);
  });

  it('have noon and midnight on a 12-hour clock, and need no time of day', async () => {
    expect((await read(['1/31/2024 12:30 AM', '1/31/2024 12 PM', '1 Sept 99'])).iso).toEqual([
      '2024-01-31T00:30:00Z',
      '2024-01-31T12:00:00Z',
      '1999-09-01T00:00:00Z',
    ]);
  });

  it.each(['2024-02-30', '31/31/2024', '1/31/2024 13:00 PM', '31 Foo 2024', '2024-01-31 12:00 CST', '12:30', 'Total'])(
    'are not guessed from %s',
    async (text) => {
      expect(await read([text])).toMatchObject({
        status: 1,
        err: expect.stringContaining(`in:2: "${text}" in "t" is no time.`),
      });
    },
  );

  it.each([
    ...['Mar 15 09:05:10', 'Mar  5 09:05:10.123', 'Fri Mar 15 09:05', '15 Mar 09:05:10', 'March 15, 09:05:10 +0100'],
    ...['03/15 09:05:10', '03-15 09:05:10.123', '15.03. 09:05:10', '03-15-09:05:10', '03-15T09:05:10', '03/15 09'],
    ...['Mar 15 0905', 'Mar 15 1430', 'Mar 15 09.05.10', 'Mar 15 10 PM', 'Mar 15 at 9:05', 'Mar 15'],
  ])('are refused where the year is missing, as in %s', async (text) => {
    const err = expect.stringContaining(`in:2: "${text}" in "t" is no time: the year is missing.`);
    expect(await read([text], '--date-order mdy')).toEqual({ status: 1, iso: [], err });
  });

  it.each(['2024-03 09:05:10', '2024 Mar 09:05:10', 'Mar 2024 09:05:10', '2024/03 09', '2024-03-09:05:10'])(
    'are refused where the day is missing, as in %s',
    async (text) => {
      expect(await read([text])).toMatchObject({ status: 1, err: expect.stringContaining('the day is missing.') });
    },
  );

  it('are refused if they can be read in two ways, until --date-order says which', async () => {
    expect(await read(['01/02/2024'])).toEqual({
      status: 1,
      iso: [],
      err: 'in:2: the date "01/02/2024" is ambiguous. Use --date-order dmy for 2024-02-01, or --date-order mdy for 2024-01-02.',
    });
    expect((await read(['01/02/2024'], '--date-order dmy')).iso).toEqual(['2024-02-01T00:00:00Z']);
    expect((await read(['01/02/2024'], '--date-order mdy')).iso).toEqual(['2024-01-02T00:00:00Z']);
    expect((await read(['01/02/03'], '--date-order ymd')).iso).toEqual(['2001-02-03T00:00:00Z']);
  });

  it('take their order from a later date that has only one', async () => {
    expect((await read(['01/01/2024', '01/02/2024', '13/02/2024'])).iso).toEqual([
      '2024-01-01T00:00:00Z',
      '2024-02-01T00:00:00Z',
      '2024-02-13T00:00:00Z',
    ]);
  });

  it('must keep to one order', async () => {
    expect((await read(['13/02/2024', '02/14/2024'])).err).toContain(
      'in:3: "02/14/2024" is no date day first, as "13/02/2024" on line 2 is.',
    );
  });

  it.each(['01.02.2024', '13/02/24'])('come with a warning where %s is read by custom', async (text) => {
    const { iso, err } = await read([text]);
    expect(iso[0]).toMatch(/^2024-02-/);
    expect(err).toContain(`in:2: warning: dates such as "${text}" are read day first.`);
  });

  it("are read in the same ways for a delay's since", async () => {
    const data = 't,s\n1,31 Jan 2024\n2,30 Jan 2024';
    expect((await run({ type: 'delay', since: { field: 's' } }, data)).times).toEqual([2, 1]);
  });
});

describe('--time-zone', () => {
  const paris = '--time-zone Europe/Paris';

  it.each([
    ['2024-01-31 16:04', ''],
    ['2024-01-31T16:04:00.000', ''],
    ['31-Jan-2024 4:04 PM', ''],
    ['31/01/2024 16:04', ''],
    ['45322.66944444444', '--time-unit excel'],
    ['202401311604', '--date-order ymd'],
  ])('is the zone of %s %s', async (text, options) => {
    expect((await read([text], `${paris} ${options}`)).iso).toEqual(['2024-01-31T15:04:00Z']);
  });

  it.each([
    '2024-01-31T15:04Z',
    '2024-01-31 10:04-05',
    '2024-01-31 15:04 UTC',
    '31 Jan 2024 15:04 GMT',
    '1706713440000',
  ])('leaves %s alone', async (text) => {
    expect((await read([text], paris)).iso).toEqual(['2024-01-31T15:04:00Z']);
  });

  it('takes the jump for a skipped time, local midnight for a date, and the first of a repeated time', async () => {
    expect((await read(['2024-03-31 02:30', '2024-07-01', '2024-10-27 02:30'], paris)).iso).toEqual([
      '2024-03-31T01:00:00Z',
      '2024-06-30T22:00:00Z',
      '2024-10-27T00:30:00Z',
    ]);
  });

  it("holds for a delay's since", async () => {
    const data = 't,s\n1,2024-01-31T12:00Z\n2,2024-01-31T12:30';
    expect((await run({ type: 'delay', since: { field: 's' } }, data, `--time t ${paris}`)).times).toEqual([2, 1]);
  });

  it('must be a zone', async () => {
    const err = expect.stringContaining('--time-zone must be an IANA time zone');
    expect(await read([], '--time-zone Paris')).toMatchObject({ status: 2, err });
  });

  it.each([
    [1, 'Europe/Paris', '2024-01-31 23:30', ''],
    [0, 'Europe/Paris', '2024-01-31 23:30', paris],
    [0, 'Europe/Paris', '2024-01-31 23:30', '--time-zone UTC'],
    [0, 'Europe/Paris', '2024-01-31 23:30Z', ''],
    [0, 'Europe/Paris', '1706713440000', ''],
    [0, 'Etc/UTC', '2024-01-31 23:30', ''],
  ])('is named in %i warnings for a calendar in %s and %s %s', async (count, timeZone, time, options) => {
    const policy = [{ type: 'sort' }, { type: 'calendar', unit: 'day', timeZone }];
    const { status, err } = await run(policy, `t,v\n${time},1\n${time},2`, `--time t ${options}`);
    expect([status, err.match(/warning: .*--time-zone Europe\/Paris/g)?.length ?? 0]).toEqual([0, count]);
  });
});

describe('numeric times', () => {
  it.each([
    ['1706713440999', ''],
    ['1706713440.999', '--time-unit s'],
    ['1706713440,999', '--time-unit s'],
    ['1706713440999999', '--time-unit us'],
    ['1706713440999999999', '--time-unit ns'],
    ['45322.6277893403', '--time-unit excel'],
  ])('read %s %s, to the millisecond and with no warning', async (text, options) => {
    expect(await read([text], options)).toEqual({
      status: 0,
      iso: ['2024-01-31T15:04:00.999Z'],
      err: '1 event: 1 passed on, 0 dropped',
    });
  });

  it('keep the digits of nanoseconds in JSON', async () => {
    expect((await run(PASS, '{"t":1706713440999999999}', '--time t --time-unit ns')).times).toEqual([1706713440999]);
  });

  it.each([
    ['1706713440', '', 's'],
    ['1706713440000000', '', 'us'],
    ['1706713440000', '--time-unit s', 'ms'],
    ['45322.62777777778', '', 'excel'],
  ])('warn once that %s %s looks like %s', async (text, options, unit) => {
    const { status, err } = await read([text, text], options);
    expect(status).toBe(0);
    expect(err.match(/.*warning.*/g)).toEqual([
      expect.stringContaining(`With --time-unit ${unit} it would be 2024-01-31T15:04:00.000Z.`),
    ]);
  });

  it('warn of a change of unit in the middle', async () => {
    expect((await read(['1706713440000', '1706713441'])).err).toMatch(/^in:3: warning: .* --time-unit s /);
  });

  it('name the unit when they are out of range', async () => {
    const err = expect.stringMatching(/^in:2: .* out of range in ms. With --time-unit ns /);
    expect(await read(['1706713440000000000'])).toMatchObject({ status: 1, err });
  });

  it("don't warn of times that count from the start of a recording", async () => {
    expect((await run(PASS, lines(0, 45_000, 1.7e9))).err).toBe('3 events: 3 passed on, 0 dropped');
  });

  it('are dates such as 20240131 only when told so', async () => {
    expect((await read(['20240131'])).err).toContain('If it is a date, use --date-order ymd.');
    expect((await read(['20240131150400'], '--date-order ymd')).iso).toEqual(['2024-01-31T15:04:00Z']);
  });

  it.each([
    ['240301', 'ymd', '2024-03-01T00:00:00Z'],
    ['200301', 'ymd', '2020-03-01T00:00:00Z'],
    ['2024030112', 'ymd', '2024-03-01T12:00:00Z'],
    ['01032024', 'dmy', '2024-03-01T00:00:00Z'],
    ['010320', 'dmy', '2020-03-01T00:00:00Z'],
    ['030120241230', 'mdy', '2024-03-01T12:30:00Z'],
    ['1709294400000', 'dmy', '2024-03-01T12:00:00Z'],
    ['946684800000', 'ymd', '2000-01-01T00:00:00Z'],
    ['1709294400', 'dmy --time-unit s', '2024-03-01T12:00:00Z'],
  ])('such as %s with --date-order %s are %s', async (digits, order, iso) => {
    expect(await read([digits], `--date-order ${order}`)).toEqual({
      status: 0,
      iso: [iso],
      err: '1 event: 1 passed on, 0 dropped',
    });
  });

  it.each([
    ['202403', 'ymd'],
    ['20240231', 'ymd'],
    ['1032024', 'dmy'],
    ['1709294400', 'mdy'],
  ])('such as %s are refused with --date-order %s', async (digits, order) => {
    const err = expect.stringContaining(`the time ${digits} is no date in the order ${order}`);
    expect(await read([digits], `--date-order ${order}`)).toMatchObject({ status: 1, err });
  });

  it('warn when a spreadsheet has rounded them', async () => {
    expect((await read(['1,70671E+12'])).err).toContain('1,70671E+12 looks like a time that a spreadsheet has rounded');
  });
});

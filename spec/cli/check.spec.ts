import { chunked, cli, COUNT, file, lines, run } from './harness';

const check = (name: string, data: string | Uint8Array | object, ...options: string[]) =>
  cli(['check', file(name, data), ...options]);

/** The `file:line` of each fault. */
const placesIn = (err: string): string[] => err.split('\n').map((line) => line.split(': ')[0]!);

describe('check', () => {
  it('says what each stage of a pipeline does', async () => {
    const aggregate = { n: COUNT, avg: { op: 'mean', field: 'value' } };
    const { status, out, err } = await check('p.json', [
      { type: 'sort', maxOutOfOrder: 5000 },
      { type: 'temporal', id: 'hourly', windowLength: '1h', windowShift: '10m', keyBy: 'device.id', aggregate },
    ]);
    expect([status, err]).toEqual([0, '']);
    expect(out.split('\n')).toEqual([
      'p.json: valid',
      '  A pipeline of 2 policies. Each takes the output of the one before.',
      '  1. Puts events in time order.',
      "     An event leaves when the latest event's time is 5s past its time. Events that come too late are dropped.",
      '  2. Groups events by their time into windows of 1h.',
      '     A new one starts every 10m, so they overlap.',
      "     A window closes when the latest event's time reaches its end. Events that come too late are dropped.",
      '     Each value of "device.id" has its own windows.',
      '     A window holds "n" (the number of events) and "avg" (the mean of "value").',
      '     Its name is "hourly".',
    ]);
  });

  const second = { type: 'temporal', windowLength: '1s' };
  it.each([
    [{ type: 'counting', size: 2, slide: 5 }, 'It skips 3 events after each window.'],
    [{ type: 'counting', size: 3, slide: 1 }, 'A new one starts every 1 event, so they overlap.'],
    [{ type: 'counting', size: 3, maxWait: 500 }, "A window that isn't full leaves 500ms after its first event"],
    [{ type: 'selectNext', aggregate: { op: 'sum', field: '.' } }, 'A window holds the sum of the content.'],
    [{ ...second, windowShift: '3s' }, 'events in the 2s between are skipped.'],
    [{ ...second, windowStart: '2024-01-01' }, 'The first starts at 2024-01-01T00:00:00.000Z'],
    [{ ...second, windowOffset: -200 }, 'Their starts are offset by -200ms.'],
    [{ ...second, emitEmpty: true }, 'Windows with no event are emitted too.'],
    [{ ...second, allowedLateness: '2s' }, 'A closed window takes events for 2s more'],
    [{ ...second, watermark: 'clock' }, 'A window closes when the clock reaches its end.'],
    [{ ...second, maxOutOfOrder: 'Infinity' }, 'A window closes only when the input ends.'],
    [{ ...second, idleTimeout: '1m' }, 'After 1m without input, time moves on by the clock.'],
    [{ ...second, maxFuture: '1h' }, 'Events stamped more than 1h ahead of the clock are dropped.'],
    [{ ...second, atComplete: 'discard' }, 'When the input ends, what is held is discarded.'],
    [{ ...second, active: false }, 'This temporal policy is switched off: each event is a window of its own.'],
    [{ type: 'session', gap: '30m' }, 'Groups events into sessions, which end after a gap of 30m.'],
    [{ type: 'trailing', span: '10m' }, 'Gives each event a window: itself, and the events less than 10m before it.'],
    [{ type: 'calendar', unit: 'day', anchor: '2026-01-01T06:00' }, 'in UTC, counted from 2026-01-01T06:00.'],
    [{ type: 'calendar', unit: 'week', count: 2, timeZone: 'Asia/Tokyo' }, '2 calendar weeks in Asia/Tokyo, from Mon'],
    [
      { type: 'delay', delay: { field: 'd' }, since: 'eventTime' },
      'by the duration in "d", counted from its own time.',
    ],
    [
      { type: 'delay', keyBy: 'id', ifPending: 'keep' },
      'One event waits for each value of "id": a newer one is ignored.',
    ],
    [{ type: 'delay', capacity: 9, overflow: 'dropOldest' }, 'at most 9 at a time; then the oldest is dropped.'],
    [{ type: 'delay', active: false }, 'events pass straight through.'],
  ])('explains %j', async (policy, words) => {
    expect((await check('p.json', policy)).out).toContain(words);
  });

  it.each([
    ['p.YML', 'type: session\r\ngap: 1s\r\n'],
    ['p.yaml', '{"type": session, gap: 1s}'],
    ['policy', 'type: session\ngap: 1s'],
    ['policy', '{ type: session, gap: 1s }'],
    ['policy.txt', Buffer.from('\uFEFF{"type":"session","gap":1000}', 'utf16le')],
  ])('knows the format of %s by its extension, or else its content', async (name, data) => {
    expect((await check(name, data)).out).toContain('a gap of 1s');
  });

  it('reads standard input as -', async () => {
    expect((await cli(['check', '-'], { stdin: chunked('type: sort') })).out).toMatch(/^standard input: valid/);
  });

  it('goes on after a bad file, and ends with status 1', async () => {
    const { status, out, err } = await cli(['check', file('a.json', ''), file('b.yaml', 'type: sort')]);
    expect([status, err]).toEqual([1, 'a.json: The policy file is empty.']);
    expect(out).toMatch(/^b.yaml: valid/);
  });

  it('lists every fault of a JSON file with its line', async () => {
    const text = `[
      { "type": "counting", "id": "a \\"[{", "size": 3 },
      {
        "type": "counting",
        "Max_Wait": "soon",
        "aggregate": {
          "a": { "op": "count" },
          "b": { "field": "x",
                 "op": "avg" }
        },
        "slid": 1
      },
      7
    ]`;
    const { err } = await check('p.json', text);
    expect(placesIn(err)).toEqual(['p.json:3', 'p.json:5', 'p.json:9', 'p.json:11', 'p.json:13']);
    expect(err).toContain('p.json:11: [1].slid: unknown option "slid". Did you mean "slide"?');
  });

  it('lists every fault of a YAML file with its line', async () => {
    const text = [
      '# gap: a comment',
      '---',
      '- type: session',
      '  gap: 1s',
      '- type: session',
      '  aggregate:',
      '    gap: { op: avg, field: x }',
      '  gap: never',
      '  max future: -1',
    ].join('\r\n');
    expect(placesIn((await check('p.yaml', text)).err)).toEqual(['p.yaml:7', 'p.yaml:8', 'p.yaml:9']);
  });

  it('lists more faults than an error message does', async () => {
    const names = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`x${i}`, 1]));
    expect((await check('p.json', { type: 'sort', ...names })).err.split('\n')).toHaveLength(30);
  });

  it.each([
    ['p.json', '{\n"type": "sort",\n}', 'p.json:3'],
    ['p.json', '{\n"type":\nsort\n}', 'p.json:3'],
    ['p.json', '{\n"type": "sort"\n', 'p.json:2'],
    ['p.yaml', 'type: sort\nid: a\nid: b', 'p.yaml:3'],
  ])('gives the line of a fault in the syntax of %s', async (name, text, place) => {
    expect(placesIn((await check(name, text)).err)).toEqual([place]);
  });

  it('stops reading a file that is over the limit', async () => {
    async function* stdin(): AsyncGenerator<Uint8Array> {
      for (;;) yield Buffer.alloc(65_536, ' ');
    }
    expect((await cli(['check', '-'], { stdin: stdin() })).err).toContain('larger than the limit of 1 MB');
  });

  it("reads Go's nanoseconds with --duration-unit, and names that option without", async () => {
    const policy = { active: true, type: 'temporal', windowLength: 6e10, windowStart: '0001-01-01T00:00:00Z' };
    expect((await check('go.json', policy)).err).toMatch(/^go.json:1: windowLength .* ambiguous.*--duration-unit/);
    expect((await check('go.json', policy, '--duration-unit', 'ns')).out).toContain('windows of 1m.');
  });
});

describe('watermark: previous', () => {
  const minutes = { type: 'temporal', windowLength: '1m', aggregate: COUNT };
  const hours = { type: 'temporal', windowLength: '1h', aggregate: { op: 'sum', field: '.' } };
  const ADVICE = 'With watermark: previous';

  it.each([
    ['behind a window', [minutes, hours], `${ADVICE}, it would go on as soon as the stage before it does.`],
    ['through a delay', [minutes, { type: 'delay' }, { type: 'sort' }], ADVICE],
    ['behind a sort by the clock', [{ type: 'sort', watermark: 'clock' }, minutes], ADVICE],
    [
      'in place of a wait',
      [
        { type: 'session', gap: 5 },
        { ...hours, maxOutOfOrder: 5 },
      ],
      `${ADVICE} in place of maxOutOfOrder`,
    ],
  ])('is advised %s', async (_, policy, advice) => {
    expect((await check('p.json', policy)).out).toContain(advice);
  });

  it.each([
    ['where it is used', [minutes, { ...hours, watermark: 'previous' }]],
    ['with no watermark before', [{ type: 'counting', size: 2 }, hours]],
    ['behind a stage that is switched off', [{ ...minutes, active: false }, hours]],
    ['for a stage without a watermark', [minutes, { type: 'counting', size: 2 }]],
  ])('is not advised %s', async (_, policy) => {
    const { status, out } = await check('p.json', policy);
    expect([status, out.includes(ADVICE)]).toEqual([0, false]);
  });

  it('is a fault, with its line, where no watermark is before it', async () => {
    const { status, err } = await check('p.yaml', '- type: delay\n- type: sort\n  watermark: previous');
    expect([status, placesIn(err)]).toEqual([1, ['p.yaml:3']]);
  });

  it('is run by the command: an hour is whole once its last minute has closed', async () => {
    const events = lines(1000, 3_599_000, 3_600_000);
    const { outputs } = await run([minutes, { type: 'delay' }, { ...hours, watermark: 'previous' }], events);
    expect(outputs.map(({ content, partial }) => [content, partial])).toEqual([
      [2, false],
      [1, true],
    ]);
  });
});

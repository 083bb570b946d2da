import fc from 'fast-check';
import { TestScheduler } from 'rxjs/testing';
import { mergeMap, of, observeOn, map, from } from 'rxjs';
import { fromPolicy, type PolicyDescription } from '../../src/config';
import { createEvent } from '../../src/events/create';
import { COUNT, lines, PASS, run, SKIP } from './harness';

const seconds = { type: 'temporal', windowLength: '1s', aggregate: COUNT };

describe('virtual time', () => {
  it('prints each output as a line of JSON, and the counts to standard error', async () => {
    expect(await run(seconds, lines(0, 999, 1000, 500))).toMatchObject({
      status: 0,
      out:
        '{"stamp":{"startTime":0,"endTime":1000,"meta":{}},"content":2,"partial":false,"revision":0}\n' +
        '{"stamp":{"startTime":1000,"endTime":2000,"meta":{}},"content":1,"partial":true,"revision":0}',
      err:
        '4 events: 3 placed, 1 dropped (1 late); 2 windows (1 partial)\n' +
        '  Late events were up to 500ms behind: see maxOutOfOrder.',
    });
  });

  it('gives the hint for late events a line of its own in a pipeline', async () => {
    expect((await run([PASS, seconds], lines(1000, 500))).err.split('\n').slice(1)).toEqual([
      '2. temporal: 2 events: 1 placed, 1 dropped (1 late); 1 window (1 partial)',
      '  Late events were up to 500ms behind: see maxOutOfOrder.',
    ]);
  });

  it("points keys that share a watermark to their own, and then measures by each key's time", async () => {
    const input = lines({ t: 9000, k: 'a' }, { t: 2000, k: 'b' }, { t: 500, k: 'b' });
    const keyed = { ...seconds, keyBy: 'k', maxOutOfOrder: 100 };
    expect((await run(keyed, input)).err).toContain('up to 8.5s behind: see maxOutOfOrder, or watermark: key if');
    expect((await run({ ...keyed, watermark: 'key' }, input)).err).toBe(
      '3 events: 2 placed, 1 dropped (1 late); 2 windows (2 partial)\n' +
        '  Late events were up to 1.5s behind: see maxOutOfOrder.',
    );
  });

  it('counts early windows apart from partial ones', async () => {
    expect((await run({ ...seconds, emitEarly: 0 }, lines(0, 999, 1000))).err).toBe(
      '3 events: 3 placed, 0 dropped; 5 windows (3 early, 1 partial)',
    );
  });

  it('ends a wait before an event that arrives at that very time', async () => {
    const policy = { type: 'counting', size: 9, maxWait: '1s', aggregate: COUNT };
    expect((await run(policy, lines(0, 999, 1000, 5000))).contents).toEqual([2, 1, 1]);
  });

  it('never sets the clock back', async () => {
    const policy = { type: 'delay', delay: { field: 'd' } };
    expect((await run(policy, lines({ t: 1000, d: 10 }, { t: 0, d: 20 }))).times).toEqual([1000, 0]);
  });

  it('plays out the waits that are pending at the end, however long', async () => {
    const policy = [
      { type: 'delay', delay: { field: 'd' } },
      { type: 'counting', size: 9, maxWait: '1h', aggregate: COUNT },
    ];
    const input = lines({ t: 0, d: '9000d' }, { t: 1, d: '1m' }, { t: 2, d: '2m' });
    expect((await run(policy, input)).contents).toEqual([2, 1]);
  });

  it('moves the watermark in a silence, by idleTimeout', async () => {
    const input = lines({ t: 0, a: 0 }, { t: 500, a: 9000 });
    expect((await run(seconds, input, '--time t --arrival a')).contents).toEqual([2]);
    expect((await run({ ...seconds, idleTimeout: '2s' }, input, '--time t --arrival a')).err).toContain('(1 late)');
  });

  it('ends though a wait is endless and a later stage ticks for ever', async () => {
    const policy = [
      { type: 'delay', delay: { field: 'd' } },
      { ...seconds, watermark: 'clock', emitEmpty: true },
    ];
    const { status, err } = await run(policy, lines({ t: 0, d: 0 }, { t: 2500, d: 'Infinity' }));
    expect([status, ...err.split('\n')]).toEqual([
      0,
      '1. delay: 2 events: 1 passed on, 1 never due, 0 dropped',
      '2. temporal: 1 event: 1 placed, 0 dropped; 2 windows',
    ]);
  });

  it('gives the newest empty windows when the clock makes too many', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const policy = { ...seconds, watermark: 'clock', emitEmpty: true, windowStart: '1970-01-01' };
    const { status, outputs } = await run(policy, lines(1.7e12));
    expect([status, outputs.length]).toEqual([0, 10_001]);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/emitEmpty .* over 1000000 .* newest 10000/)]]);
  });

  it('ends when a policy fails on waking', async () => {
    const policy = [
      { type: 'delay', delay: '1s' },
      { ...seconds, windowLength: '1ms', emitEmpty: true },
    ];
    const { status, err } = await run(policy, lines(0, 1e7, 2e7, 3e7));
    expect(status).toBe(1);
    expect(err).toMatch(/in:3: temporalWindow: emitEmpty .* over 1000000 /);
  });

  it('gives what the operators give when the events arrive live', async () => {
    const stage = fc.constantFrom<object>(
      { type: 'delay', delay: 30, keyBy: 'k' },
      { type: 'delay', delay: 50, since: 'eventTime' },
      { type: 'sort', maxOutOfOrder: 20, idleTimeout: 30 },
      { type: 'sort', maxOutOfOrder: 40, watermark: 'clock' },
    );
    const window = fc.constantFrom<object>(
      { type: 'counting', size: 3, maxWait: 40, keyBy: 'k' },
      { type: 'temporal', windowLength: 40, windowShift: 20, watermark: 'clock', maxOutOfOrder: 60, emitEmpty: true },
      { type: 'session', gap: 30, keyBy: 'k', idleTimeout: 20, maxOutOfOrder: 50, maxFuture: 10 },
    );
    const event = fc.record({ t: fc.nat(20).map((n) => n * 10), k: fc.nat(2) });
    await fc.assert(
      fc.asyncProperty(fc.tuple(stage, window), fc.array(event, { minLength: 1 }), async (policy, events) => {
        // Each arrival has a fraction of its own, so no wait ends at one and the order of ties has no part.
        const rows = events.map((each, i) => ({ ...each, a: i * 13 + i / 64 + 1 / 128 }));
        const scheduler = new TestScheduler(() => {});
        scheduler.maxFrames = Infinity;
        const live: unknown[] = [];
        from(rows)
          .pipe(
            mergeMap((row) => of(row).pipe(observeOn(scheduler, row.a))),
            map((row) => createEvent(row, { time: row.t })),
            fromPolicy(policy as unknown as PolicyDescription, { scheduler, onDrop: () => {} }),
          )
          .subscribe((output) => live.push(output));
        scheduler.flush();
        expect((await run(policy, lines(...rows), '--time t --arrival a')).outputs).toEqual(live);
      }),
      { seed: 4, numRuns: 150 },
    );
  });
});

describe('maxFuture', () => {
  const policy = { type: 'sort', maxFuture: '1s' };

  it.each([
    ['a stray time', [0, 100, 9e8, 200, 300], [0, 100, 200, 300]],
    ['a stray time that comes first', [9e8, 0, 100], [0, 100]],
    ['a run of stray times', [0, 9e8, 9e8, 100, 200], [0, 100, 200]],
    ['a stray time just after a real gap', [0, 5000, 9e8, 5100, 5200], [0, 5000, 5100, 5200]],
  ])('drops %s', async (_, times, kept) => {
    const { times: passed, err } = await run(policy, lines(...times));
    expect(passed).toEqual(kept);
    expect(err).toContain(`(${times.length - kept.length} future)`);
  });

  it('takes a jump for a gap when the events after it agree, or there are none', async () => {
    const times = Array.from({ length: 250 }, (_, i) => i * 60_000);
    expect((await run(policy, lines(...times))).times).toEqual(times);
  });

  it("doesn't let one straggler make a real gap look stray", async () => {
    expect((await run(policy, lines(0, 5000, 10, 5100, 5200))).times).toEqual([0, 5000, 5100, 5200]);
  });

  it('goes by the recorded arrivals when there are some', async () => {
    const input = lines({ t: 0, a: 0 }, { t: 5000, a: 10 });
    expect((await run(policy, input, '--time t --arrival a')).times).toEqual([0]);
  });

  it('loses none of the events that it has read ahead when a line is bad', async () => {
    expect(await run(policy, `${lines(0, 1, 2)}oops`)).toMatchObject({ status: 1, times: [0, 1, 2] });
  });
});

describe('the counts', () => {
  it.each([
    [{ ...seconds, windowShift: '2s' }, '4 placed, 1 skipped, 0 dropped; 2 windows (1 partial)'],
    [{ ...seconds, windowStart: 1000 }, '3 placed, 2 skipped, 0 dropped; 2 windows (1 partial)'],
    [{ ...seconds, atComplete: 'discard' }, '5 placed, 0 dropped; 2 windows, 1 more discarded unfinished'],
    [{ type: 'counting', size: 1, slide: 2, keyBy: 'k' }, '3 placed, 2 skipped, 0 dropped; 3 windows'],
    [{ type: 'counting', size: 1, slide: 2, active: false }, '5 placed, 0 dropped; 5 windows'],
    [{ type: 'delay', delay: '1h', keyBy: 'k' }, '2 passed on, 3 replaced, 0 dropped'],
    [{ type: 'delay', delay: '1h', keyBy: 'k', ifPending: 'keep' }, '2 passed on, 3 ignored, 0 dropped'],
    [{ type: 'delay', delay: '1s', atComplete: 'discard' }, '3 passed on, 2 discarded at the end, 0 dropped'],
    [{ type: 'delay', delay: '1h', capacity: 2, overflow: 'dropOldest' }, '2 passed on, 3 dropped (3 overflow)'],
    [{ type: 'delay', delay: 'Infinity' }, '0 passed on, 5 never due, 0 dropped'],
  ])('account for each event of %j', async (policy, account) => {
    const input = lines(...[0, 500, 1000, 2000, 2500].map((t, i) => ({ t, k: i % 2 })));
    expect((await run(policy, input)).err).toBe(`5 events: ${account}`);
  });

  it('tell revisions apart', async () => {
    expect((await run({ ...seconds, allowedLateness: '1s' }, lines(0, 1000, 1))).err).toBe(
      '3 events: 3 placed, 0 dropped; 3 windows (1 partial, 1 revised)',
    );
  });

  it('call placed exactly the events that are in some window', async () => {
    const small = fc.integer({ min: 1, max: 6 });
    const policy = fc.oneof(
      fc.record({ type: fc.constant('counting'), size: small, slide: small }),
      fc.record({ type: fc.constant('session'), gap: small, maxOutOfOrder: small }),
      fc.record(
        {
          type: fc.constant('temporal'),
          windowLength: small,
          windowShift: small,
          windowStart: small,
          allowedLateness: small,
        },
        { requiredKeys: ['type', 'windowLength'] },
      ),
    );
    await fc.assert(
      fc.asyncProperty(policy, fc.array(fc.tuple(fc.nat(30), fc.nat(2)), { minLength: 2 }), async (given, events) => {
        const { contents, err } = await run(
          { ...given, keyBy: 'k' },
          lines(...events.map(([t, k], i) => ({ t, k, i }))),
        );
        const placed = new Set((contents as { content: { i: number } }[][]).flat().map(({ content }) => content.i));
        const count = (fate: string): number => Number(new RegExp(`(\\d+) ${fate}`).exec(err)?.[1] ?? 0);
        expect(count('placed')).toBe(placed.size);
        expect(count('placed') + count('skipped') + count('dropped')).toBe(events.length);
      }),
      { seed: 4, numRuns: 150 },
    );
  });
});

describe('envelopes', () => {
  it("take the command's own output without --time", async () => {
    const { out } = await run(seconds, lines(0, 1, 1000, 2000));
    const rolled = await run({ type: 'temporal', windowLength: '2s', aggregate: { op: 'sum', field: '.' } }, out, '');
    expect(rolled.contents).toEqual([3, 1]);
  });

  const go = lines({
    Stamp: { start_time: '1970-01-01T00:00:05Z', end_time: '0001-01-01T00:00:00Z' },
    Content: { t: 7 },
  });

  it("may be Go's", async () => {
    expect((await run(PASS, go, '')).outputs).toEqual([
      { stamp: { startTime: 5000, endTime: 5000, meta: {} }, content: { t: 7 } },
    ]);
  });

  it('are stamped anew by a --time that their content has, and else keep their stamp with a warning', async () => {
    expect((await run(PASS, go, '--time t')).times).toEqual([7]);
    const { times, err } = await run(PASS, go, '--time x');
    expect(times).toEqual([5000]);
    expect(err).toContain('in:1: warning: the event has no "x". Each such event keeps the time of its stamp.');
  });

  it.each([
    ['{"t":1}', 'in:2: the event has no stamp'],
    ['{"stamp":{"startTime":"x"}}', "in:2: the stamp's start must be"],
  ])('may not be followed by %s', async (line, message) => {
    expect(await run(PASS, go + line, '')).toMatchObject({ status: 1, err: expect.stringContaining(message) });
  });
});

describe('bad input', () => {
  it('lets out what was held, then names the line and the cause', async () => {
    expect(await run([{ type: 'delay', delay: '1h' }, seconds], lines(0, 1, { x: 2 }, 3))).toMatchObject({
      status: 1,
      contents: [2],
      err:
        '1. delay: 2 events: 2 passed on, 0 dropped\n' +
        '2. temporal: 2 events: 2 placed, 0 dropped; 1 window (1 partial)\n' +
        `in:3: the event has no "t". Its fields are "x".${SKIP}`,
    });
  });

  it('names the line of a non-number, though the aggregate would meet it later', async () => {
    const policy = [
      { type: 'delay', delay: '1h' },
      { ...seconds, aggregate: { op: 'sum', field: 'v' } },
    ];
    const { contents, err } = await run(policy, lines({ t: 0, v: 5 }, { t: 1, v: 'x' }, { t: 2, v: 1 }));
    expect(contents).toEqual([5]);
    expect(err.split('\n').at(-1)).toBe(
      `in:2: "v" must be a number, since the policy computes with it; got "x". If that means no value, name it with --no-value.${SKIP}`,
    );
  });

  it('counts an event that the policy refuses, and lets the pending ones out', async () => {
    const input = lines({ t: 0, d: '1h' }, { t: 1, d: 'soon' }, { t: 2, d: 0 });
    const { status, times, err } = await run({ type: 'delay', delay: { field: 'd' } }, input);
    expect([status, times]).toEqual([1, [0]]);
    expect(err).toMatch(/^2 events: 1 passed on, 0 dropped, 1 refused\nin:2: delayLine: delay must be a duration/);
  });

  it("goes on past a non-number with ifInvalid: 'drop', and counts it", async () => {
    const policy = { ...seconds, ifInvalid: 'drop', aggregate: { op: 'sum', field: 'v' } };
    const { status, contents, err } = await run(policy, lines({ t: 0, v: 5 }, { t: 1, v: 'x' }, { t: 2, v: 1 }));
    expect([status, contents, err]).toEqual([0, [6], '3 events: 2 placed, 1 dropped (1 error); 1 window (1 partial)']);
  });

  it('stops at capacity', async () => {
    const { status, err } = await run({ type: 'counting', size: 9, capacity: 2 }, lines(0, 1, 2, 3));
    expect([status, err.split('\n')[1]]).toEqual([
      1,
      'in:3: countingWindow: holds 3, over its capacity of 2. Raise capacity, or add an aggregate so that no events are kept.',
    ]);
  });

  it('reads no event if the policy is bad', async () => {
    expect(await run({ type: 'session' }, lines(0))).toMatchObject({
      status: 1,
      out: '',
      err: expect.stringMatching(/^policy.json:1: gap is missing[^\n]*$/),
    });
  });
});

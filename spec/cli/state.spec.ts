import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import fc from 'fast-check';
import { lastValueFrom, NEVER, of, toArray, VirtualTimeScheduler } from 'rxjs';
import { fromPolicy, type PolicyDescription } from '../../src/config';
import { createEvent } from '../../src/events/create';
import { fileStorage } from '../../src/node';
import { resumable } from '../../src/resume';
import { chunked, cli, COUNT, file, folder, lines, run, type RunResult } from './harness';

const seconds = { type: 'temporal', windowLength: '1s', aggregate: COUNT };
let count = 0;
let [name, state] = ['', ''];
function newState(): void {
  name = `state-${count++}`;
  state = join(folder, name);
}
beforeEach(newState);

const resume = (policy: object, data: string): Promise<RunResult> => run(policy, data, `--time t --state ${state}`);

describe('--state', () => {
  it('flushes nothing, and goes on in the next run', async () => {
    expect(await resume(seconds, lines(0, 1))).toMatchObject({
      status: 0,
      out: '',
      err: '2 events: 2 placed, 0 dropped; 0 windows',
    });
    expect((await resume(seconds, lines(2, 1000))).outputs).toMatchObject([{ content: 3, partial: false }]);
    expect(readdirSync(folder).filter((each) => each.startsWith(`${name}%`))).toEqual([]);
  });

  it('gives the outputs of the whole for a recording that is cut in three', async () => {
    const stage = fc.constantFrom<object>(
      { type: 'delay', delay: 30, keyBy: 'k' },
      { type: 'sort', maxOutOfOrder: 20, idleTimeout: 30 },
      { type: 'rateLimit', limit: 1, per: 25 },
      { type: 'dedupe', within: 30, keyBy: 'k' },
    );
    const window = fc.constantFrom<object>(
      { type: 'counting', size: 3, maxWait: 40, keyBy: 'k' },
      { type: 'temporal', windowLength: 40, windowShift: 20, watermark: 'clock', emitEmpty: true, aggregate: COUNT },
      { type: 'temporal', windowLength: 40, keyBy: 'k', watermark: 'key', idleTimeout: 35, aggregate: COUNT },
      { type: 'session', gap: 30, keyBy: 'k', idleTimeout: 20, maxOutOfOrder: 50 },
    );
    const part = fc.array(fc.record({ step: fc.integer({ min: -20, max: 70 }), k: fc.nat(2) }));
    await fc.assert(
      fc.asyncProperty(fc.tuple(stage, window), fc.tuple(part, part, part), async (policy, parts) => {
        let t = 1000;
        const files = parts.map((rows) => lines(...rows.map(({ step, k }) => ({ t: (t += step), k }))));
        files[2] += lines({ t: t + 2000, k: 9 });
        newState();
        const outputs: unknown[] = [];
        for (const data of files) outputs.push(...(await resume(policy, data)).outputs);
        const whole = (await run(policy, files.join(''))).outputs;
        // All but what the end lets out, which is the last event's.
        const isLast = ({ key, stamp }: (typeof whole)[0]): boolean => key === 9 || stamp.endTime > t + 2000;
        expect(outputs).toEqual(whole.filter((output) => !isLast(output)));
      }),
      { seed: 4, numRuns: 40 },
    );
  });

  it('takes the gap between two files for silence', async () => {
    const policy = { ...seconds, idleTimeout: '2s' };
    const options = `--time t --arrival a --state ${state}`;
    await run(policy, lines({ t: 0, a: 0 }), options);
    expect((await run(policy, lines({ t: 1, a: 1500 }), options)).err).toContain('1 placed');
    expect(await run(policy, lines({ t: 2, a: 9000 }), options)).toMatchObject({
      contents: [2],
      err: expect.stringContaining('(1 late)'),
    });
  });

  it('counts what a delay keeps, and what it lets out of the state', async () => {
    const policy = { type: 'delay', delay: '1s' };
    expect((await resume(policy, lines(0, 1, 2))).err).toBe('3 events: 0 passed on, 3 more in the state, 0 dropped');
    expect((await resume(policy, lines(5000))).err).toBe('1 event: 3 passed on (2 from the state), 0 dropped');
  });

  it('lets a changed policy take over', async () => {
    await resume(seconds, lines(0, 1));
    const { outputs, err } = await resume({ ...seconds, windowLength: '2s' }, lines(2000, 3000, 4000));
    expect(outputs).toMatchObject([
      { content: 2, partial: true },
      { content: 2, partial: false },
    ]);
    expect(err).toContain(`${name}: has stages of another policy`);
  });

  it("goes on from resumable's state, and resumable from its", async () => {
    const options = { storage: fileStorage(folder), name, keepAtComplete: true };
    const live = (...times: number[]): Promise<unknown[]> => {
      const operator = fromPolicy(seconds as PolicyDescription, { scheduler: new VirtualTimeScheduler() });
      const events = of(...times.map((time) => createEvent({}, { time })));
      return lastValueFrom(events.pipe(resumable(operator, options), toArray()));
    };
    await live(0, 1);
    expect((await resume(seconds, lines(2, 1000))).contents).toEqual([3]);
    expect(await live(1001, 2000)).toMatchObject([{ content: 2 }]);
  });

  it.each([
    ['a bad row', seconds, `${lines(5, 1000)}oops`, [2]],
    ['a policy that fails', { type: 'counting', size: 9, capacity: 1 }, lines(5, 6), undefined],
  ])('is left as it was after %s', async (_, policy, data, contents) => {
    await resume(policy, lines(0));
    const before = readFileSync(state, 'utf8');
    expect(await resume(policy, data)).toMatchObject({
      status: 1,
      err: expect.stringMatching(/is left as it was\.$/),
      ...(contents && { contents }),
    });
    expect(readFileSync(state, 'utf8')).toBe(before);
  });

  it.each([
    ['EPIPE', 0],
    ['ENOSPC', 1],
  ])('is not saved if the output ends with %s', async (code, status) => {
    const stdout = new Writable({ write: (_, __, done) => done(Object.assign(new Error(code), { code })) });
    const args = ['run', file('p.json', seconds), '--time', 't', '--state', state];
    const result = await cli(args, { stdin: chunked(lines(0, 1000)), stdout });
    expect([result.status, existsSync(state)]).toEqual([status, false]);
    expect(result.err).toContain('is left as it was, since not all the output was written.');
  });

  it.each([
    ['t,v\n1,2\n', 'holds something that is no saved state of rxjs-windowing'],
    ['rxjs-windowing/1 00000000 a []', 'is damaged or cut short: its checksum is wrong'],
  ])('refuses %j, and leaves it', async (text, why) => {
    file(name, text);
    const err = `${name}: ${why}. It is left as it is. To start afresh, remove it or name another file.`;
    expect(await resume(seconds, lines(0))).toMatchObject({ status: 1, err });
    expect(readFileSync(state, 'utf8')).toBe(text);
  });

  it('refuses a file that is in use', async () => {
    const other = NEVER.pipe(
      resumable(fromPolicy(seconds as PolicyDescription), { storage: fileStorage(folder), name }),
    ).subscribe();
    const result = await resume(seconds, lines(0));
    other.unsubscribe();
    expect(result).toMatchObject({ status: 1, err: expect.stringContaining(`${name}: is in use by another run.`) });
  });
});

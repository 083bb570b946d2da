import fc from 'fast-check';
import { of, Subject, type OperatorFunction } from 'rxjs';
import { fromPolicy, policyOf, type PolicyDescription, type StageDescription } from '../../src/config/index.js';
import { applyPolicy, EventBuffer, InputError, type Event, type PolicyHost } from '../../src/index.js';
import { pass, useFakeTime, watch } from '../buffers/support.js';
import { forAll } from '../support/property.js';
import { at, brief, complete, fail, play, playPolicy, refusalOf, warnings, type Step } from './support.js';

afterEach(() => void jest.restoreAllMocks());

const COUNT = { op: 'count' } as const;
const SUM = { op: 'sum', field: '.' } as const;
const TENS = { type: 'temporal', windowLength: 10, aggregate: COUNT } as const;
const DELAY = { type: 'delay', delay: 50 } as const;
const ALL = { type: 'filter', where: { not: { field: '.', is: 'missing' } } } as const;

type AnyBuffer = EventBuffer<unknown, unknown>;

const bufferOf = (description: PolicyDescription, onDrop?: jest.Mock): AnyBuffer =>
  new EventBuffer<unknown, unknown>({ policy: policyOf(description), onDrop });

/** Reads until the buffer is drained, into the array that it returns. An error is noted as text. */
function windowsOf(buffer: AnyBuffer): unknown[] {
  const seen: unknown[] = [];
  void (async () => {
    for (let window; (window = await buffer.takeWindow().catch(String));) seen.push(brief(window));
    seen.push('end');
  })();
  return seen;
}

describe('policyOf, in an EventBuffer', () => {
  useFakeTime();

  it('runs one stage, and refuses one that can never fill a window', async () => {
    const buffer = bufferOf({ type: 'counting', size: 2 });
    await buffer.addAll([at(1), at(2)]);
    expect(brief(await buffer.takeWindow())).toBe('1-2 [1,2]');
    const policy = policyOf({ type: 'counting', size: 3 });
    expect(() => new EventBuffer({ capacity: 2, policy })).toThrow('never fill a window');
  });

  it("closes a window with 'previous' as soon as the clock has closed the one before it", async () => {
    const buffer = bufferOf([
      { type: 'filter', where: { field: '.', ne: 2 } },
      { ...TENS, watermark: 'clock' },
      { type: 'temporal', windowLength: 100, watermark: 'previous', aggregate: SUM },
    ]);
    const seen = windowsOf(buffer);
    await buffer.addAll([at(1), at(2), at(13)]);
    await pass(99);
    expect(seen).toEqual([]);
    await pass(1);
    expect(seen).toEqual(['0-100 2']);
  });

  it('gives each key its own time, through a pipeline', async () => {
    const buffer = bufferOf([
      { ...TENS, keyBy: '.', watermark: 'key' },
      { type: 'temporal', windowLength: 20, keyBy: '.', watermark: 'previous', aggregate: SUM },
    ]);
    const seen = windowsOf(buffer);
    await buffer.addAll([at(100, 'fast'), at(1, 'slow'), at(11, 'slow'), at(21, 'slow')]);
    await pass();
    expect(seen).toEqual(['0-20 slow 2']);
  });

  it.each<[string, PolicyDescription]>([
    ['alone', DELAY],
    ['in a pipeline', [ALL, DELAY]],
  ])('waits for a delay %s after stop()', async (_, description) => {
    const buffer = bufferOf(description);
    const seen = windowsOf(buffer);
    await buffer.add(at(1));
    buffer.stop();
    await pass(49);
    expect([seen, buffer.size]).toEqual([[], 1]);
    await pass(1);
    expect([seen, buffer.size]).toEqual([[1, 'end'], 0]);
  });

  it('lets out at stop() what would never be due', async () => {
    const never = { type: 'delay', delay: { field: '.' } } as const;
    const buffer = bufferOf([never, never, TENS]);
    const seen = windowsOf(buffer);
    await buffer.add(at(1, 'Infinity'));
    buffer.stop();
    await pass();
    expect(seen).toEqual(['0-10 1 partial', 'end']);
  });

  it('begins anew at start(), after what the last run holds', async () => {
    const buffer = bufferOf([DELAY, TENS]);
    await buffer.add(at(101));
    buffer.stop();
    buffer.start();
    await buffer.addAll([at(1), at(2)]);
    buffer.stop();
    const seen = windowsOf(buffer);
    await pass(200);
    expect(seen).toEqual(['100-110 1 partial', '0-10 2 partial', 'end']);
  });

  it.each<[string, (stage: StageDescription) => PolicyDescription]>([
    ['one stage', (stage) => stage],
    ['a pipeline', (stage) => [ALL, stage]],
  ])("gives the drops of %s to the buffer's onDrop, with their cause", async (_, describe) => {
    const onDrop = jest.fn();
    const buffer = bufferOf(describe({ ...TENS, aggregate: SUM, ifInvalid: 'drop' }), onDrop);
    windowsOf(buffer);
    await buffer.addAll([at(20), at(1), at(21, 'text')]);
    await pass();
    expect(onDrop.mock.calls).toEqual([
      [at(1), 'late'],
      [at(21, 'text'), 'error', expect.any(InputError)],
    ]);
  });

  it('warns once without onDrop, with the cure that the stage knows', async () => {
    const given = warnings();
    const buffer = bufferOf([ALL, TENS]);
    windowsOf(buffer);
    await buffer.addAll([at(20), at(1), at(2)]);
    await pass();
    expect(given).toEqual([expect.stringMatching(/^EventBuffer: dropped a value \(late\).*maxOutOfOrder/)]);
  });

  it("rejects one read with a stage's failure, after what is delayed behind it, and goes on", async () => {
    const buffer = bufferOf([{ type: 'selectNext', id: 'sums', aggregate: SUM }, DELAY]);
    const seen = windowsOf(buffer);
    await buffer.addAll([at(1), at(2, 'text'), at(3)]);
    await pass(200);
    expect(seen).toEqual(['1-1 1', expect.stringMatching(/^InputError: EventBuffer: selectNext "sums"/), '3-3 3']);
  });

  it.each<[string, PolicyDescription]>([
    ['alone', { type: 'dedupe', within: 10 }],
    ['in a pipeline', [ALL, { type: 'dedupe', within: 10 }]],
  ])('gives no room to the keys of a dedupe %s, which only the next event could free', async (_, description) => {
    const buffer = new EventBuffer({ capacity: 2, policy: policyOf(description) });
    const seen = windowsOf(buffer);
    for (const n of [1, 2, 1, 3]) await buffer.add(at(n));
    await pass();
    expect([seen, buffer.size]).toEqual([[1, 2, 3], 0]);
  });

  it('counts what all its stages hold toward capacity', async () => {
    const buffer = new EventBuffer({ capacity: 2, policy: policyOf([ALL, { type: 'counting', size: 3 }]) });
    const window = watch(buffer.takeWindow());
    await buffer.addAll([at(1), at(2)]);
    await pass();
    expect(String(window.error)).toContain('the policy holds 2 of capacity 2');
  });
});

describe('policyOf, in applyPolicy', () => {
  const STAGES: StageDescription[] = [
    DELAY,
    { ...DELAY, atComplete: 'flush', atError: 'discard' },
    { type: 'delay', delay: 5, capacity: 2, overflow: 'dropOldest' },
    { type: 'filter', where: { field: '.', ne: 1 } },
    { type: 'sort', maxOutOfOrder: 5 },
    { type: 'rateLimit', limit: 2, per: 20 },
    { type: 'dedupe', within: 10 },
    { type: 'batch', size: 3, maxWait: 9, aggregate: COUNT },
    { type: 'counting', size: 2, maxWait: 7, aggregate: COUNT },
    { ...TENS, watermark: 'clock' },
    { ...TENS, idleTimeout: 15, atComplete: 'discard' },
    { ...TENS, keyBy: '.', watermark: 'key' },
  ];
  const ROLL_UP: StageDescription[] = [TENS, { ...TENS, windowLength: 30, watermark: 'previous' }];

  it('gives what fromPolicy gives, at the same times', () => {
    const stages = fc.array(fc.constantFrom(...STAGES.map((stage) => [stage]), ROLL_UP), {
      minLength: 1,
      maxLength: 3,
    });
    const arrivals = fc.array(fc.tuple(fc.nat(80), fc.nat(12), fc.nat(2)), { maxLength: 12 });
    forAll(
      fc.tuple(stages, arrivals, fc.constantFrom(complete, fail)),
      ([parts, events, end]) => {
        const description = parts.flat();
        const steps: Step[] = [...events.map(([time, lag, key]): Step => [time, at(time - lag, key)]), [90, end]];
        const applied = play((runtime) => applyPolicy(() => policyOf(description), runtime), steps);
        expect(applied).toEqual(playPolicy(description, steps));
      },
      500,
    );
  });

  it.each<[string, PolicyDescription]>([
    ['a delay', DELAY],
    ['a pipeline by the clock', [ALL, { ...TENS, watermark: 'clock' }]],
  ])('gives what fromPolicy gives for %s, if the timer is late', (_, description) => {
    const outputsOf = (operator: OperatorFunction<Event<unknown>, unknown>): unknown[] => {
      jest.useFakeTimers({ now: 0 });
      const source = new Subject<Event<unknown>>();
      const seen: unknown[] = [];
      source.pipe(operator).subscribe((output) => seen.push(brief(output)));
      source.next(at(1));
      jest.setSystemTime(60);
      source.next(at(2));
      seen.push('timer');
      jest.runAllTimers();
      jest.useRealTimers();
      return seen;
    };
    expect(outputsOf(applyPolicy(() => policyOf(description)))).toEqual(outputsOf(fromPolicy(description)));
  });

  it("fails with a stage of a pipeline, whatever applyPolicy's ifInvalid says", () => {
    const policy = () => policyOf([ALL, { type: 'selectNext', aggregate: SUM }]);
    const { log } = play((runtime) => applyPolicy(policy, { ...runtime, ifInvalid: 'drop' }), [[0, at(1, 'text')]]);
    expect(log).toEqual([[0, expect.stringContaining('InputError')]]);
  });
});

describe('policyOf', () => {
  it('can be driven by hand, with another host for each call', () => {
    const seen: unknown[] = [];
    const host = (name: string): PolicyHost<unknown, unknown> => ({
      now: () => 0,
      setBack: () => 0,
      emit: (output) => seen.push([name, brief(output)]),
      drop: (input) => seen.push([name, 'dropped', brief(input)]),
    });
    const policy = policyOf([TENS, DELAY]);
    expect(policy.size!()).toBe(0);
    policy.push(at(11), host('first'));
    policy.push(at(1), host('second'));
    policy.flush(host('third'));
    expect(seen).toEqual([
      ['second', 'dropped', 1],
      ['third', '10-20 1 partial'],
    ]);
  });

  it.each([
    [{ type: 'counting', size: 0 }, 'size must be a whole number above 0'],
    [{ clicks: TENS }, 'This looks like policies by name: give one of them.'],
    [of(TENS), 'To follow an Observable of them, use fromPolicy.'],
  ])('refuses at the call what is no description (%#)', (given, advice) => {
    expect(refusalOf(() => policyOf(given as PolicyDescription)).message).toContain(advice);
  });

  it('is what an EventBuffer advises for a description, or for fromPolicy', () => {
    for (const policy of [TENS, fromPolicy(TENS)]) {
      expect(() => new EventBuffer({ policy: policy as never })).toThrow('policyOf(');
    }
  });
});

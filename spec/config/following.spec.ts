import fc from 'fast-check';
import { EMPTY, NEVER, of, Subject, throwError } from 'rxjs';
import { fromPolicy, type PolicyRuntime } from '../../src/config/index.js';
import { PolicyError } from '../../src/index.js';
import { forAll } from '../support/property.js';
import { at, brief, complete, fail, play, warnings, type AnyWindow, type Outcome, type Step } from './support.js';

let config: Subject<unknown>;
const set = (description: unknown) => (): void => config.next(description);

function follow(steps: readonly Step[], runtime: PolicyRuntime = {}, show = brief): Outcome {
  config = new Subject();
  return play((given) => fromPolicy(config, { ...given, ...runtime }), steps, show);
}

/** The outputs of steps that are a millisecond apart. */
function outputs(...steps: unknown[]): unknown[] {
  const { log, drops } = follow(steps.map((step, i) => [i, step]));
  return [...log.map(([, output]) => output), ...drops.map((drop) => drop.join(' is '))];
}

const counting = (size: number): object => ({ type: 'counting', size });
const temporal = (windowLength: number, rest = {}): object => ({ type: 'temporal', windowLength, ...rest });
const delay = (delay: number): object => ({ type: 'delay', delay });
const sort = (maxOutOfOrder: number): object => ({ type: 'sort', maxOutOfOrder });

describe('before the first description', () => {
  it('events wait, and so does the end of the source', () => {
    expect(
      follow([
        [0, at(1)],
        [1, complete],
        [5, set(counting(2))],
      ]).log,
    ).toEqual([
      [5, '1-1 [1] partial'],
      [5, 'complete'],
    ]);
    expect(outputs(at(1), fail, set(counting(1)))).toEqual(['1-1 [1]', 'Error: source failed']);
  });

  it('a source with no event ends at once', () => {
    expect(play(() => fromPolicy(NEVER), [[1, complete]]).log).toEqual([[1, 'complete']]);
  });

  it.each([
    ['fail', throwError(() => new Error('404')), 'Error: 404'],
    ['end', EMPTY, 'PolicyError: fromPolicy: the descriptions ended before a valid one came.'],
    ['give an invalid one', of(counting(0)), 'PolicyError: policy: size must be a whole number above 0; got 0.'],
  ])('the stream fails if the descriptions %s', (_, descriptions, error) => {
    expect(play(() => fromPolicy(descriptions), []).log).toEqual([[0, error]]);
  });

  it('what waited goes to onDrop if the stream fails', () => {
    expect(outputs(at(1), () => config.error('404'))).toEqual(['404', '1 is error']);
  });

  it('with onInvalid, events wait on after an invalid one', () => {
    const onInvalid = jest.fn();
    expect(
      follow(
        [
          [0, at(1)],
          [1, set(null)],
          [2, set(counting(1))],
        ],
        { onInvalid },
      ).log,
    ).toEqual([[2, '1-1 [1]']]);
    expect(onInvalid.mock.calls).toEqual([[expect.any(PolicyError)]]);
  });
});

describe('after it', () => {
  it('an equal description changes nothing, however it is spelled', () => {
    const [n, s] = [{ op: 'count' }, { op: 'sum', field: '.' }];
    const respelled = [{ Window_Length: '0.01s', type: 'Temporal', aggregate: { s, n } }];
    expect(outputs(set(temporal(10, { aggregate: { n, s } })), at(1), set(respelled), at(2), at(10))).toEqual([
      '0-10 {"n":2,"s":3}',
    ]);
  });

  it('the old policy stays, and an invalid description warns once until a valid one comes', () => {
    const warned = warnings();
    const steps = [
      set(counting(2)),
      at(1),
      set(counting(0)),
      set(counting(-1)),
      set(counting(2)),
      set(counting(-2)),
      at(2),
    ];
    expect(outputs(...steps)).toEqual(['1-2 [1,2]']);
    expect(warned).toEqual([expect.stringMatching(/onInvalid.*got 0/), expect.stringMatching(/got -2/)]);
  });

  it('onInvalid gets each fault, the failure of the descriptions included', () => {
    const [warned, onInvalid] = [warnings(), jest.fn()];
    const steps: Step[] = [
      [0, set(counting(1))],
      [1, set({})],
      [2, set({})],
      [3, () => config.error('404')],
      [4, at(1)],
    ];
    expect(follow(steps, { onInvalid }).log).toEqual([[4, '1-1 [1]']]);
    expect(onInvalid.mock.calls).toEqual([[expect.any(PolicyError)], [expect.any(PolicyError)], ['404']]);
    expect(warned).toEqual([]);
  });

  it('the descriptions may end, and are left when the stream ends', () => {
    expect(outputs(set(counting(1)), () => config.complete(), at(1))).toEqual(['1-1 [1]']);
    outputs(set(counting(1)), complete);
    expect(config.observed).toBe(false);
  });

  it('a subscriber may change the description', () => {
    const descriptions = new Subject<unknown>();
    const source = new Subject<unknown>();
    const seen: unknown[] = [];
    source
      .pipe(fromPolicy(descriptions))
      .subscribe((window) => descriptions.next(counting(seen.push(brief(window)) + 1)));
    descriptions.next(counting(1));
    for (const time of [1, 2, 3]) source.next(at(time));
    expect(seen).toEqual(['1-1 [1]', '2-3 [2,3]']);
  });
});

describe('when the description changes', () => {
  it('open windows leave as partial, whatever atComplete says', () => {
    expect(outputs(set(temporal(10, { atComplete: 'discard' })), at(1), set(counting(1)), at(2))).toEqual([
      '0-10 [1] partial',
      '2-2 [2]',
    ]);
  });

  it('what leaves early closes no window further down', () => {
    expect(outputs(set([sort(20), temporal(10)]), at(1), at(15), set(temporal(10)), at(2), at(10))).toEqual([
      '0-10 [1] partial',
      '10-20 [15] partial',
      '0-10 [2] partial',
    ]);
  });

  it('the watermark carries over, even past a policy that has none', () => {
    expect(outputs(set(sort(0)), at(25), set(temporal(10)), at(5))).toEqual([25, '5 is late']);
    expect(outputs(set(sort(0)), at(25), set(counting(2)), set(sort(1)), at(5))).toEqual([25, '5 is late']);
  });

  it('empty windows are not repeated, even behind a new stage', () => {
    const everyTen = temporal(10, { windowStart: 0, emitEmpty: true });
    expect(outputs(set(everyTen), at(15), set([sort(0), everyTen]), at(16), at(30))).toEqual([
      '0-10 []',
      '10-20 [15] partial',
      '10-20 [16] partial',
      '20-30 []',
    ]);
  });

  it('a stage behind other windows than before does not take them for late', () => {
    const steps = [set([temporal(10), sort(0)]), at(15), at(25), set([temporal(100), sort(0)]), at(26), at(100)];
    expect(outputs(...steps)).toEqual(['10-20 [15]', '20-30 [25] partial', '0-100 [26] partial']);
  });

  it('a stage behind the same windows as before keeps its watermark', () => {
    expect(outputs(set([counting(1), sort(0)]), at(25), set([counting(1), sort(1)]), at(5))).toEqual([
      '25-25 [25]',
      '5-5 [5] is late',
    ]);
  });

  it('delayed values keep their due times, and hold the end back', () => {
    const { log } = follow([
      [0, set(delay(100))],
      [0, 'a'],
      [10, set(delay(5))],
      [20, 'b'],
      [30, complete],
    ]);
    expect(log).toEqual([
      [25, 'b'],
      [100, 'a'],
      [100, 'complete'],
    ]);
  });

  it.each([
    [[delay(100), counting(5)], [delay(7), counting(1)], '1-1 [1]'],
    [[delay(100), counting(5)], counting(1), '1-1 [1]'],
    [[delay(100), counting(5)], delay(7), 1],
    [[sort(0), delay(100), counting(5)], counting(1), '1-1 [1]'],
    [[counting(1), delay(100)], [counting(2), delay(7)], '1-1 [1]'],
    [[counting(1), delay(100), counting(5)], [counting(2), counting(1)], '1-1 [1-1 [1]]'],
    [delay(100), counting(5), 1],
  ])('a value pending in %j goes on at the matching place of %j', (before, after, output) => {
    expect(
      follow([
        [0, set(before)],
        [0, at(1)],
        [10, set(after)],
      ]).log,
    ).toEqual([[100, output]]);
  });

  it('a stage that fails on what leaves early fails the stream', () => {
    const summing = [counting(5), { type: 'selectNext', aggregate: { op: 'sum', field: '.' } }];
    expect(outputs(set(summing), at(1), set(counting(1)), at(2))).toEqual([
      expect.stringMatching(/^InputError: selectNext/),
    ]);
  });
});

describe('while a retired delay drains', () => {
  /** Events 1 and 2 are pending until 200 when the description changes, and then 15 comes. */
  const overtake = (before: object, after: object, ...more: Step[]): Outcome =>
    follow([[0, set(before)], [0, at(1)], [0, at(2)], [10, set(after)], [15, at(15)], ...more]);
  const slow = [delay(200), temporal(10)];

  it.each([
    [slow, [delay(20), temporal(10)]],
    [slow, temporal(10)],
    [slow, [sort(0), temporal(10)]],
    [[sort(0), ...slow], temporal(10)],
    [slow, temporal(10, { idleTimeout: 50, maxOutOfOrder: 5 })],
  ])('newer events make none of its values late, and the watermark then catches up: %j to %j', (before, after) => {
    const { log, drops } = overtake(before, after);
    expect([log[0], drops]).toEqual([[200, '0-10 [1,2]'], []]);
  });

  it('the clock makes none late either, and sets no timer meanwhile', () => {
    expect(overtake(slow, temporal(10, { watermark: 'clock' }))).toMatchObject({
      log: [
        [200, '0-10 [1,2]'],
        [200, '10-20 [15]'],
      ],
      drops: [],
    });
  });

  it('the watermark waits for them to pass a delay or a counting window on the way', () => {
    expect(overtake(slow, [delay(1), delay(30), temporal(10)]).log).toEqual([[230, '0-10 [1,2]']]);
    const { log, drops } = overtake(slow, [counting(3), temporal(10)], [16, at(16)], [17, at(17)], [300, at(18)]);
    expect([log, drops]).toEqual([[[300, expect.stringMatching(/^0-10 \[1-18 \[1,2,18]]$/)]], []]);
  });

  it('a window that the watermark has passed by the end is whole', () => {
    expect(overtake(slow, temporal(10), [16, complete]).log).toEqual([
      [200, '0-10 [1,2]'],
      [200, '10-20 [15] partial'],
      [200, 'complete'],
    ]);
  });

  it('one that was a last stage holds nothing back', () => {
    const { log } = overtake([sort(0), delay(200)], temporal(10), [25, at(25)]);
    expect(log[0]).toEqual([25, '10-20 [15]']);
  });

  it('what left early through it closes no window', () => {
    const stages = [sort(20), delay(5), temporal(10)];
    const { log, drops } = follow([
      [0, set(stages)],
      [0, at(15)],
      [1, set(temporal(10))],
      [9, at(2)],
      [9, at(10)],
    ]);
    expect([log, drops]).toEqual([[[9, '0-10 [2]']], []]);
  });
});

describe('any changes of policy', () => {
  const small = fc.integer({ min: 1, max: 30 });
  const keyed = { keyBy: fc.constant('.'), active: fc.boolean() };
  const stage = (type: string, required: object, optional = {}): fc.Arbitrary<object> =>
    fc.record(
      { type: fc.constant(type), ...required, ...optional },
      { requiredKeys: ['type', ...Object.keys(required)] as never },
    );
  const watermark = fc.constantFrom('events', 'clock');
  // Those that put each event in exactly one output.
  const anyStage = fc.oneof(
    stage('counting', { size: fc.integer({ min: 1, max: 4 }) }, { ...keyed, maxWait: small }),
    stage('selectNext', {}),
    stage('temporal', { windowLength: small }, { ...keyed, maxOutOfOrder: small, watermark }),
    stage('calendar', { unit: fc.constant('hour') }),
    stage('session', { gap: small }, { maxOutOfOrder: small, idleTimeout: small }),
    stage('sort', {}, { maxOutOfOrder: small, active: fc.boolean() }),
    { weight: 2, arbitrary: stage('delay', { delay: small }) },
  );
  const description = fc.oneof(anyStage, fc.array(anyStage, { minLength: 1, maxLength: 3 }));

  const membersOf = (output: unknown): unknown[] => {
    const { content } = output as AnyWindow;
    return Array.isArray(content) ? content.flatMap(membersOf) : [content];
  };

  /** Plays changes and events, which are as old as their number says, and numbers the events from 0. */
  function run(
    script: [pause: number, what: number | object][],
    last: object,
    end: unknown,
  ): Outcome & { sent: number } {
    let [now, sent] = [0, 0];
    const steps = script.map(([pause, what]): Step => [
      (now += pause),
      typeof what === 'number' ? at(now - what, sent++) : set(what),
    ]);
    return { ...follow([...steps, [now, set(last)], [now, end]], {}, membersOf), sent };
  }
  const scriptOf = (
    age: fc.Arbitrary<number>,
    change: fc.Arbitrary<object>,
  ): fc.Arbitrary<[number, number | object][]> =>
    fc.array(fc.tuple(fc.nat(10), fc.oneof({ weight: 3, arbitrary: age }, change)), { maxLength: 40, size: 'max' });
  const sorted = (lists: unknown[]): unknown[] => (lists.flat() as number[]).sort((a, b) => a - b);

  it('give each event once, in an output or to onDrop, with one timer', () => {
    forAll(
      fc.tuple(scriptOf(fc.nat(20), description), description, fc.constantFrom(complete, fail)),
      ([script, last, end]) => {
        const { log, drops, timers, sent } = run(script, last, end);
        expect(log.pop()![1]).toBe(end === complete ? 'complete' : 'Error: source failed');
        expect(sorted([...log.map(([, members]) => members), ...drops.map(([members]) => members)])).toEqual([
          ...Array(sent).keys(),
        ]);
        expect(timers.most).toBeLessThanOrEqual(1);
        expect(timers.atEnd).toBe(0);
      },
    );
  });

  it('drop none of the events that come in order, where nothing reorders them', () => {
    const orderly = fc.array(
      fc.oneof(small.map(temporal), small.map(sort), fc.integer({ min: 1, max: 4 }).map(counting)),
      { minLength: 1, maxLength: 3 },
    );
    forAll(
      fc.tuple(scriptOf(fc.constant(0), orderly), orderly),
      ([script, last]) => {
        const { log, sent } = run(script, last, complete);
        expect(log.slice(0, -1).flatMap(([, members]) => members)).toEqual([...Array(sent).keys()]);
      },
      200,
    );
  });

  it('drop none of the events that come in order, however the delays change', () => {
    const orderly = fc.array(
      fc.oneof(
        { weight: 3, arbitrary: fc.integer({ min: 1, max: 100 }).map(delay) },
        small.map(temporal),
        small.map(sort),
        small.map((gap) => ({ type: 'session', gap })),
        fc.integer({ min: 1, max: 4 }).map(counting),
      ),
      { minLength: 1, maxLength: 4 },
    );
    // Changing one stage keeps the others, whose watermarks then carry over.
    const cases = orderly.chain((stages) => {
      const edited = fc
        .tuple(fc.nat(stages.length), fc.nat(1), orderly)
        .map(([i, cut, [other]]) => [...stages.slice(0, i), other!, ...stages.slice(i + cut)]);
      return fc.tuple(scriptOf(fc.constant(0), fc.oneof(orderly, edited)), edited);
    });
    forAll(
      cases,
      ([script, last]) => {
        const { log, drops, sent } = run(script, last, complete);
        expect(drops).toEqual([]);
        expect(sorted(log.slice(0, -1).map(([, members]) => members))).toEqual([...Array(sent).keys()]);
      },
      200,
    );
  });
});

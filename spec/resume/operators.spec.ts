import { BehaviorSubject, EMPTY, NEVER, of, Subject, take, throwError, type ObservableInput } from 'rxjs';
import { fromPolicy, policyOf } from '../../src/config/index.js';
import {
  applyPolicy,
  batchMap,
  countingPolicy,
  countingWindow,
  dedupe,
  delayLine,
  pauseWhile,
  pipeline,
  PolicyError,
  rateLimit,
  temporalPolicy,
  temporalWindow,
  type Policy,
} from '../../src/index.js';
import { resumable } from '../../src/resume/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, brief, collect, event } from '../support/events.js';
import { Machine } from '../support/machine.js';
import { MemoryStorage, NAME, SlowStorage, start, textAfter, windowsOf } from './support.js';

let storage: MemoryStorage;
beforeEach(() => void (storage = new MemoryStorage()));

describe('batchMap', () => {
  let sent: string[];
  beforeEach(() => void (sent = []));
  const sending = (reply: ObservableInput<unknown>, limits: object) => (wiring) =>
    batchMap((values: string[]) => (sent.push(values.join('')), reply), { ...limits, ...wiring });

  it('sends a waiting batch when it would have', () => {
    const create = sending(of('ok'), { maxWait: 100 });
    storage = new MemoryStorage(textAfter(create, 'a'));
    const trial = start(create, { storage, machine: new Machine(60) });
    expect([trial.send('b').pass(100).times, sent]).toEqual([[100], ['ab']]);
  });

  it('keeps a batch saved until its send is done', () => {
    const reply = new Subject<string>();
    start(sending(reply, { size: 2, maxWait: 100 }), { storage, saveEvery: 0 }).send('a', 'b');
    reply.next('half way');
    const inFlight = storage.copy();
    reply.complete();
    start(sending(EMPTY, { size: 2 }), { storage: storage.copy() }).pass(1000);
    expect(sent).toEqual(['ab']);
    start(sending(EMPTY, { size: 9, maxWait: 100 }), { storage: inFlight }).pass(0);
    expect(sent).toEqual(['ab', 'ab']);
  });

  it.each([
    ['fails', () => throwError(() => new Error('offline'))],
    [
      'throws',
      () => {
        throw new Error('offline');
      },
    ],
  ])('keeps the values of a send that %s, which are no drops', (_, send) => {
    const first = start((wiring) => batchMap(send, { size: 2, maxWait: 9, ...wiring }), { storage }).send('a', 'b');
    expect([first.end, first.drops]).toEqual([expect.stringContaining('offline'), []]);
    start(sending(EMPTY, { size: 2 }), { storage }).pass(0);
    expect(sent).toEqual(['ab']);
  });

  it.each([
    ['while the source runs', () => {}],
    ['after the source has completed', (trial) => trial.complete()],
  ])('keeps the rest too when a send fails %s', (_, then) => {
    const reply = new Subject<never>();
    const first = start(sending(reply, { size: 2 }), { storage }).send(...'abc');
    then(first);
    reply.error(new Error('offline'));
    expect([first.end, first.drops]).toEqual(['Error: offline', []]);
    start(sending(EMPTY, { size: 2 }), { storage })
      .complete()
      .pass(0);
    expect([sent, storage.text]).toEqual([['ab', 'ab', 'c'], undefined]);
  });

  it('keeps the state of the stages before a send that fails', () => {
    const create = (send) => (wiring) => pipeline(countingWindow(2), batchMap(send, { size: 1, ...wiring }));
    const reply = new Subject<never>();
    const first = start(
      create(() => reply),
      { storage },
    ).send(at(1), at(2), at(3));
    reply.error(new Error('offline'));
    const second = start(
      create((windows) => windows),
      { storage },
    )
      .send(at(4))
      .pass(0);
    expect([first.drops, windowsOf(second as never)]).toEqual([
      [],
      [
        [1, 2],
        [3, 4],
      ],
    ]);
  });

  it('goes by new limits', () => {
    storage = new MemoryStorage(textAfter(sending(NEVER, { size: 3 }), ...'abcde'));
    start(sending(EMPTY, { weightOf: () => 5, maxWeight: 10 }), { storage }).pass(0);
    expect(sent).toEqual(['abc', 'ab', 'cd', 'e']);
  });

  it('sends nothing for a subscriber who left before the storage answered', async () => {
    const slow = new SlowStorage();
    const first = start(sending(EMPTY, { size: 2 }), { storage: slow });
    first.send(...'abc').subscription.unsubscribe();
    await slow.answerAll();
    expect(sent).toEqual([]);
    start(sending(EMPTY, { size: 2 }), { storage: slow.inner }).pass(0);
    expect(sent).toEqual(['ab', 'c']);
  });

  it("doesn't send a batch again whose one reply was all that the subscriber took", () => {
    const operator = resumable(sending(of('ok'), { size: 2 })({}), { storage, name: NAME });
    expect(collect(of('a', 'b').pipe(operator, take(1)))).toEqual(['ok']);
    start(sending(EMPTY, { size: 2 }), { storage }).pass(0);
    expect(sent).toEqual(['ab']);
  });
});

describe('pauseWhile', () => {
  const pausing = (paused) => (wiring) => pauseWhile<string>({ paused, ...wiring });
  beforeEach(() => void (storage = new MemoryStorage(textAfter(pausing(new BehaviorSubject(true)), 'a', 'b'))));

  it('holds its values on if it is paused again', () => {
    const paused = new BehaviorSubject(true);
    const trial = start(pausing(paused), { storage }).send('c').pass(100);
    expect(trial.values).toEqual([]);
    paused.next(false);
    expect(trial.values).toEqual(['a', 'b', 'c']);
  });

  it('stays paused until its signals say otherwise, however late their first comes', () => {
    const paused = new Subject<boolean>();
    const trial = start(pausing(paused), { storage }).send('c').pass(100);
    expect(trial.values).toEqual([]);
    paused.next(false);
    expect(trial.values).toEqual(['a', 'b', 'c']);
  });

  it('lets them out at once, before anything new, if it is no longer paused', () => {
    expect(start(pausing(new BehaviorSubject(false)), { storage }).send('c').values).toEqual(['a', 'b', 'c']);
  });

  it('takes inputs and signals in the order that they came while a slow storage answered', async () => {
    const [slow, paused] = [new SlowStorage(new MemoryStorage()), new Subject<boolean>()];
    const trial = start(pausing(paused), { storage: slow }).send('before');
    paused.next(true);
    trial.send('after');
    await slow.answerAll();
    expect(trial.values).toEqual(['before']);
  });

  it('goes by the latest signal once a slow storage has answered', async () => {
    const [slow, paused] = [new SlowStorage(storage), new Subject<boolean>()];
    const trial = start(pausing(paused), { storage: slow });
    paused.next(true);
    await slow.answerAll();
    expect(trial.pass(100).values).toEqual([]);
    paused.next(false);
    expect(trial.values).toEqual(['a', 'b']);
  });
});

describe('under other durations and limits', () => {
  const resume = (before, now, ...inputs: string[]) =>
    start((wiring) => now(wiring), { storage: new MemoryStorage(textAfter(before, ...inputs)) });

  it('delayLine keeps the due times that it has', () => {
    const delay = (delay: number) => (wiring) => delayLine({ delay, ...wiring });
    const { values, times } = resume(delay(100), delay(10), 'old').send('new').pass(100);
    expect([values, times]).toEqual([
      ['new', 'old'],
      [10, 100],
    ]);
  });

  it('rateLimit counts what has left before', () => {
    const limit = (limit: number, per: number) => (wiring) => rateLimit({ limit, per, ...wiring });
    expect(resume(limit(2, 100), limit(1, 30), ...'abcd').pass(100).times).toEqual([30, 60]);
    expect(resume(limit(2, 100), limit(2, 500), ...'abcd').pass(500).times).toEqual([500, 500]);
    expect(resume(limit(1, 100), limit(3, 100), ...'abcd').pass(100).times).toEqual([0, 0, 100]);
  });

  it('dedupe counts from when a value passed', () => {
    const within = (within: number) => (wiring) => dedupe({ within, ...wiring });
    expect(resume(within(10), within(50), 'a').pass(49).send('a').pass(1).send('a').times).toEqual([50]);
    expect(resume(within(50), within(10), 'a').pass(9).send('a').pass(1).send('a').times).toEqual([10]);
  });
});

describe('applyPolicy', () => {
  /** Joins its inputs, and lets them out 100 ms after the first. */
  function joining(): Policy<string, string> {
    let state = { text: '', due: Infinity };
    const flush: Policy<string, string>['flush'] = (host) => {
      if (state.text) host.emit(state.text);
      state = { text: '', due: Infinity };
    };
    return {
      push: (part, host) => void (state = { text: state.text + part, due: Math.min(state.due, host.now() + 100) }),
      deadline: () => state.due,
      wake: flush,
      flush,
      save: () => state,
      restore: (saved) => void (state = saved as typeof state),
    };
  }
  const applying = (more: object) => (wiring) => applyPolicy(() => ({ ...joining(), ...more }), wiring);
  const fail = (): never => {
    throw new Error('no luck');
  };

  it('resumes a policy with save and restore, and its deadline', () => {
    storage = new MemoryStorage(textAfter(applying({}), 'a', 'b'));
    const { values, times } = start(applying({}), { storage, machine: new Machine(60) })
      .send('c')
      .pass(100);
    expect([values, times]).toEqual([['abc'], [100]]);
  });

  it.each(['save', 'restore'])('refuses one without %s at the call, in a pipeline too', (method) => {
    const operator = applying({ [method]: undefined })({});
    for (const given of [operator, pipeline(delayLine<string>(1), operator)]) {
      const error = thrownBy(() => resumable(given, { storage, name: NAME }));
      expectError(error, PolicyError, 'needs save() and restore(saved)');
    }
  });

  it('fails the stream if save throws', () => {
    const trial = start(applying({ save: fail }), { storage, saveEvery: 0 }).send('a');
    expect([trial.end, storage.writes]).toEqual([expect.stringContaining('no luck'), 0]);
  });

  it('takes the item for unusable if restore throws', () => {
    const text = textAfter(applying({}), 'a');
    const create = applying({ restore: fail });
    expect(start(create, { storage: new MemoryStorage(text) }).end).toMatch(/^InputError: .*no luck/);
    const afresh = start(create, { storage: new MemoryStorage(text), onUnusable() {} });
    expect(afresh.send('b').complete().values).toEqual(['b']);
  });

  it.each([
    ['countingPolicy', () => countingPolicy(3), '1..3 1,2,3'],
    ['temporalPolicy', () => temporalPolicy(10), '0..10 1,2,3 partial'],
    ['policyOf', () => policyOf({ type: 'counting', size: 3 }), '1..3 1,2,3'],
  ])('resumes %s', (_, createPolicy, window) => {
    const create = (wiring) => applyPolicy(createPolicy as never, wiring);
    storage = new MemoryStorage(textAfter(create, at(1), at(2)));
    expect(
      start(create, { storage })
        .send(at(3))
        .complete()
        .values.map(brief as never),
    ).toEqual([window]);
  });

  it('points from policyOf a list to fromPolicy', () => {
    const operator = applyPolicy(() => policyOf([{ type: 'sort' }, { type: 'selectNext' }]) as never);
    expectError(
      thrownBy(() => resumable(operator, { storage, name: NAME })),
      PolicyError,
      'Use fromPolicy',
    );
  });
});

describe('a description', () => {
  const described = (description) => (wiring) => fromPolicy(description, wiring);
  const counting = (size: number) => ({ type: 'counting', size });
  const after = (before, now, ...inputs: unknown[]) =>
    start(described(now), { storage: new MemoryStorage(textAfter(described(before), ...inputs)) });
  const briefly = ({ values }): string[] => values.map(brief);

  it('goes on under the same one, however that is written', () => {
    const trial = after({ type: 'temporal', windowLength: '1s' }, [{ windowLength: 1000, type: 'temporal' }], at(1));
    expect(briefly(trial.send(at(2), at(1000)))).toEqual(['0..1000 1,2']);
  });

  it('lets the open windows of another leave as partial', () => {
    expect(briefly(after(counting(5), counting(1), at(1), at(2)).send(at(3)))).toEqual(['1..2 1,2 partial', '3..3 3']);
  });

  it("lets another's delayed values keep their due times", () => {
    const trial = after({ type: 'delay', delay: 100 }, { type: 'delay', delay: 10 }, 'old').send('new').pass(100);
    expect([trial.values, trial.times]).toEqual([
      ['new', 'old'],
      [10, 100],
    ]);
  });

  it("carries another's watermark over", () => {
    const trial = after({ type: 'temporal', windowLength: 10 }, { type: 'temporal', windowLength: 5 }, at(28));
    expect(trial.send(at(3)).drops).toEqual([[at(3), 'late']]);
  });

  it('is saved once it has taken over, even if nothing has left', () => {
    storage = new MemoryStorage(textAfter(described(counting(1)), at(1)));
    start(described(counting(2)), { storage }).subscription.unsubscribe();
    expect(briefly(start(described(NEVER), { storage }).send(at(2), at(3)))).toEqual(['2..3 2,3']);
  });

  it("lets each key catch up once what another's delay held has arrived", () => {
    const windows = { type: 'temporal', windowLength: 10, keyBy: '.', watermark: 'key' };
    storage = new MemoryStorage(textAfter(described([{ type: 'delay', delay: 100 }, windows]), event('a', 1)));
    start(described(windows), { storage }).send(event('b', 2), event('b', 12)).subscription.unsubscribe();
    const trial = start(described(windows), { storage }).pass(100);
    expect([briefly(trial), trial.times]).toEqual([['b: 0..10 b'], [100]]);
  });

  it('runs the saved one until live config gives its first', () => {
    const descriptions = new Subject<unknown>();
    const trial = after(counting(2), descriptions, at(1)).send(at(2), at(3));
    descriptions.next(counting(5));
    expect(briefly(trial)).toEqual(['1..2 1,2', '3..3 3 partial']);
  });

  it('keeps the events that wait for a first one', () => {
    expect(briefly(after(NEVER, counting(2), at(1), at(2)))).toEqual(['1..2 1,2']);
  });

  it('takes over inside a pipeline', () => {
    const create = (size: number) => (wiring) => pipeline(dedupe(10), described(counting(size))(wiring));
    storage = new MemoryStorage(textAfter(create(5), at(1)));
    expect(briefly(start(create(1), { storage }).send(at(2)))).toEqual(['1..1 1 partial', '2..2 2']);
  });

  it("that a stage in code follows with 'previous' resumes, and is unusable if it differs", () => {
    const create = (windowLength: number) => (wiring) =>
      pipeline(
        described({ type: 'temporal', windowLength })(wiring),
        temporalWindow({ windowLength: 20, watermark: 'previous' }) as never,
      );
    const text = textAfter(create(10), at(1), at(11));
    const same = start(create(10), { storage: new MemoryStorage(text) }).send(at(20));
    expect(same.values).toMatchObject([{ content: [{ content: [at(1)] }, { content: [at(11)] }] }]);
    expect(start(create(5), { storage: new MemoryStorage(text) }).end).toMatch(/^PolicyError: .*windowLength/);
  });
});

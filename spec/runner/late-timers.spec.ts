// A late timer loses nothing: each script is played punctually, and again on a machine that stalls and sleeps.
import fc from 'fast-check';
import { of, pipe, Subject, tap } from 'rxjs';
import {
  applyPolicy,
  batchMap,
  batchWindow,
  countingPolicy,
  countingWindow,
  countOf,
  dedupe,
  delayLine,
  multiTemporalWindow,
  pipeline,
  recent,
  selectNext,
  sessionWindow,
  sortByTime,
  sumOf,
  temporalPolicy,
  temporalWindow,
  trailingWindow,
} from '../../src/index.js';
import { at, brief, event } from '../support/events.js';
import { Machine, Trial } from '../support/machine.js';
import { between, expectSame, forAll, maybe, upTo } from '../support/property.js';

/** Waits are whole ticks, and each step is a millisecond further off them: no input ties with a timer. */
const TICK = 100;
const ticks = (min: number, max: number) => between(min, max).map((n) => n * TICK);
const scripts = fc.record({
  steps: upTo(
    25,
    fc.record({
      gap: ticks(0, 4),
      how: fc.constantFrom('pass', 'pass', 'block', 'jump'),
      key: fc.constantFrom('a', 'b', 'c'),
      wait: ticks(0, 5),
      cancels: fc.constantFrom(false, false, false, true),
    }),
  ),
  lateness: fc.array(between(0, 8 * TICK), { minLength: 1, maxLength: 5 }),
  lastGap: ticks(0, 6),
});
const keyBy = ({ key }) => key;
const keyed = maybe(fc.constant(keyBy));
const idsOf = (events) => events.map(({ content }) => content.id);
const ascending = (ids) => [...ids].sort((a, b) => a - b);

function play(create, { steps, lateness, lastGap }, isLate: boolean) {
  const machine = new Machine();
  let timers = 0;
  if (isLate) machine.lateness = () => lateness[timers++ % lateness.length];
  const cancel = new Subject();
  const trial = new Trial((wiring) => create(wiring, cancel), machine);
  /** The ids that had not left when their key was cancelled. */
  const cancelled: number[] = [];
  steps.forEach(({ gap, how, key, wait, cancels }, id) => {
    machine[isLate ? how : 'pass'](gap + 1);
    if (cancels && cancel.observed) {
      const left = idsOf(trial.values);
      cancelled.push(...[...Array(id).keys()].filter((each) => steps[each].key === key && !left.includes(each)));
      cancel.next(key);
    } else {
      trial.send(event({ id, key, wait }, machine.now()));
    }
  });
  machine[isLate ? 'block' : 'pass'](lastGap + 1);
  const { values, drops, end } = trial.complete().pass(1000 * TICK);
  return { values, drops, end, cancelled };
}

const bothWays = (create, script) => [play(create, script, true), play(create, script, false)];

/** Windows of different keys that end together may leave in any order. */
function byEndAndKey(outcome) {
  const order = (a, b) => a.stamp.endTime - b.stamp.endTime || a.key.localeCompare(b.key);
  const isKeyed = outcome.values[0]?.key && outcome.values[0].stamp.endTime % TICK === 0;
  return isKeyed ? { ...outcome, values: [...outcome.values].sort(order) } : outcome;
}

/** With a watermark for each key, one late timer serves key after key, so only each key's own order stands. */
function keyAfterKey(outcome) {
  return { ...outcome, values: [...outcome.values].sort((a, b) => a.key.localeCompare(b.key)) };
}

function holdsFor(options, create, inOrder = byEndAndKey): void {
  forAll(
    fc.tuple(options, scripts),
    ([given, script]) => {
      const [late, punctual] = bothWays((wiring) => create({ ...given, ...wiring }, wiring), script);
      expect(punctual.end).toBe('complete');
      expectSame(inOrder(late), inOrder(punctual));
    },
    120,
  );
}

describe('under late timers, delayLine', () => {
  const delay = fc.oneof(
    ticks(0, 5),
    fc.constant(({ content }) => content.wait),
  );
  const byKey = fc.constantFrom(({ content }) => content.key, [({ content }) => content.key, () => 0]);
  const ifPending = fc.constantFrom('replace', 'keep');
  const atComplete = fc.constantFrom('wait', 'flush', 'discard');
  const capacity = between(1, 3);

  it('replaces, keeps and discards only what it would have', () => {
    holdsFor(fc.record({ delay, keyBy: byKey, ifPending, atComplete }), (options) => delayLine(options));
    holdsFor(fc.record({ delay, since: maybe(fc.constant('eventTime')), atComplete }), (options) => delayLine(options));
  });

  it('puts off only what it would have, with maxWait', () => {
    holdsFor(fc.record({ delay, keyBy: byKey, maxWait: ticks(0, 6), atComplete }), (options) => delayLine(options));
  });

  it.each(['dropOldest', 'dropNewest'])('drops only what it would have, with %s', (overflow) => {
    const options = fc.record({ delay, keyBy: maybe(byKey), capacity, atComplete });
    holdsFor(options, (given) => delayLine({ ...given, overflow }));
  });

  it('lets out the same values with releaseOldest', () => {
    forAll(fc.tuple(fc.record({ delay, keyBy: maybe(byKey), capacity, atComplete }), scripts), ([options, script]) => {
      const [late, punctual] = bothWays((w) => delayLine({ ...options, ...w, overflow: 'releaseOldest' }), script);
      expect(ascending(idsOf(late.values))).toEqual(ascending(idsOf(punctual.values)));
    });
  });

  it('is over its capacity only when it would have been, and accounts for every value', () => {
    const accounted = ({ values, drops }) => ascending(idsOf([...values, ...drops.map(([value]) => value)]));
    forAll(fc.tuple(fc.record({ delay, keyBy: maybe(byKey), capacity }), scripts), ([options, script]) => {
      const [late, punctual] = bothWays((wiring) => delayLine({ ...options, ...wiring }), script);
      expect([late.end, accounted(late)]).toEqual([punctual.end, accounted(punctual)]);
    });
  });

  it('lacks only the values that were cancelled before they had left', () => {
    forAll(fc.tuple(fc.record({ delay, ifPending, atComplete }), scripts), ([options, script]) => {
      const create = (wiring, cancel) => delayLine({ ...options, ...wiring, keyBy: (e) => e.content.key, cancel });
      const [late, punctual] = bothWays(create, script);
      expect(idsOf(late.values)).toEqual(idsOf(punctual.values).filter((id) => !late.cancelled.includes(id)));
    });
  });

  it('lets an overdue value out from the timer, and never from the input that finds it overdue', () => {
    const trial = new Trial((wiring) => delayLine({ ...wiring, delay: 10, keyBy: () => 'one' }));
    expect(trial.send('a').block(50).send('b').block(50).send('c', 'd').values).toEqual([]);
    expect(trial.pass(0).values).toEqual(['a', 'b']);
    expect(trial.pass(10).values).toEqual(['a', 'b', 'd']);
  });

  it('lets the subscriber of one overdue value cancel all the others of a key', () => {
    const cancel = new Subject<string>();
    const trial = new Trial((wiring) =>
      pipe(
        delayLine({ ...wiring, delay: 10, keyBy: (value: string) => value[0], cancel }),
        tap((value) => value === 'a1' && cancel.next('b')),
      ),
    );
    trial.send('a1', 'b1').block(20).send('b2', 'c1').block(20).send('b3').pass(100);
    expect(trial.values).toEqual(['a1', 'c1']);
  });
});

describe('under late timers, the same windows leave', () => {
  const atComplete = fc.constantFrom('flush', 'discard');
  const batches = fc.record({ size: between(1, 5), maxWait: ticks(0, 5), keyBy: keyed, atComplete });
  const idle = fc.record({ idleTimeout: ticks(1, 4), maxOutOfOrder: ticks(0, 2), atComplete });
  const clock = fc.record({ watermark: fc.constant('clock'), maxOutOfOrder: ticks(0, 2), atComplete });
  const grid = fc.record({ windowLength: ticks(1, 5), windowShift: maybe(ticks(1, 4)) });
  const grouping = fc.record({ keyBy: keyed, emitEmpty: fc.boolean(), forgetAfter: maybe(ticks(1, 9)) });
  const all = (...parts) => fc.tuple(...parts).map((each) => Object.assign({}, ...each));

  it('countingWindow with maxWait', () => holdsFor(batches, (options) => countingWindow(options)));

  it('batchWindow', () => {
    const weighed = fc.record({ weightOf: fc.constant(({ wait }) => wait), maxWeight: ticks(1, 9) });
    const closeBefore = maybe(fc.constant(({ key }) => key === 'a'));
    holdsFor(all(batches, weighed, fc.record({ closeBefore })), (options) => batchWindow(options));
  });

  it('batchMap, whose send is done at once', () => {
    const options = fc.record({ size: between(1, 5), maxWait: ticks(1, 5), atComplete });
    holdsFor(options, (given) => batchMap((values) => of(values), given));
  });

  it('recent with every, or with an aggregate', () => {
    const [span, every, aggregate] = [ticks(1, 9), ticks(0, 5), fc.constant(countOf())];
    holdsFor(fc.record({ span, every, aggregate: maybe(aggregate), atComplete }), (options) => recent(options));
    holdsFor(fc.record({ span, aggregate, atComplete }), (options) => recent(options));
  });

  it('with a watermark for each key', () => {
    const perKey = fc.record({
      watermark: fc.constant('key'),
      keyBy: fc.constant(keyBy),
      forgetAfter: maybe(ticks(1, 9)),
    });
    holdsFor(all(idle, grid, grouping, perKey), (options) => temporalWindow(options), keyAfterKey);
    holdsFor(all(idle, fc.record({ gap: ticks(1, 4) }), perKey), (options) => sessionWindow(options), keyAfterKey);
  });

  it('early ones too', () => {
    const early = fc.record({ emitEarly: ticks(0, 4), keyBy: keyed, atComplete });
    holdsFor(all(grid, early), (options) => temporalWindow(options));
  });

  describe.each([
    ['the clock', clock],
    ['silence', idle],
  ])('by %s', (_, timing) => {
    it('temporalWindow', () => holdsFor(all(timing, grid, grouping), (options) => temporalWindow(options)));

    it('multiTemporalWindow', () => {
      holdsFor(all(timing, grid, grouping), (options) => (source) => multiTemporalWindow([source], options));
    });

    it('sessionWindow', () => {
      holdsFor(all(timing, fc.record({ gap: ticks(1, 4), maxLength: maybe(ticks(1, 6)), keyBy: keyed })), (options) =>
        sessionWindow(options),
      );
    });

    it('trailingWindow', () => {
      holdsFor(all(timing, fc.record({ span: ticks(1, 9), keyBy: keyed })), (options) => trailingWindow(options));
    });

    it('sortByTime', () => holdsFor(timing, (options) => sortByTime(options)));

    it('temporalPolicy inside a wrapper', () => {
      holdsFor(all(timing, grid), (options) => applyPolicy(() => ({ ...temporalPolicy(options) })));
    });

    it("a pipeline with 'previous'", () => {
      const create = (options, wiring) =>
        pipeline(
          temporalWindow({ ...options, aggregate: countOf() }),
          temporalWindow({ ...wiring, windowLength: 6 * TICK, watermark: 'previous', aggregate: sumOf((n) => n) }),
        );
      holdsFor(all(timing, grid, grouping), create);
    });
  });

  it("a window with 'previous' that silence has closed, if the source ends before the timer fires", () => {
    const trial = new Trial((wiring) =>
      pipeline(
        temporalWindow({ ...wiring, windowLength: 10, idleTimeout: 5, aggregate: countOf() }),
        temporalWindow({ windowLength: 60, watermark: 'previous', atComplete: 'discard' }),
      ),
    );
    expect(trial.send(at(0)).block(100).complete().values.map(brief)).toEqual(['0..60 1']);
  });

  it('countingPolicy inside a wrapper', () => {
    holdsFor(batches, (options) => applyPolicy(() => ({ ...countingPolicy(options) })));
  });

  it("a policy of the user's, which is woken before the next input", () => {
    const batchFor = (wait: number) => {
      let batch: unknown[] = [];
      let due = Infinity;
      const flush = (host): void => {
        if (batch.length) host.emit(batch);
        [batch, due] = [[], Infinity];
      };
      const push = (value, host): void => {
        if (batch.push(value) === 1) due = host.now() + wait;
      };
      return { push, flush, wake: flush, deadline: () => due, size: () => batch.length };
    };
    holdsFor(fc.record({ wait: ticks(0, 5), atComplete }), ({ wait, ...options }) =>
      applyPolicy(() => batchFor(wait), options),
    );
  });

  it('a pipeline whose timed stage is first, last or between others', () => {
    holdsFor(batches, (options) => pipeline(countingWindow(options), countingWindow(2)));
    holdsFor(batches, (options) =>
      pipeline(
        dedupe(2 * TICK, ({ content }) => content.key),
        batchWindow(options),
      ),
    );
    holdsFor(batches, (options) => pipeline(sortByTime(0), countingWindow(options), selectNext()));
    holdsFor(fc.record({ delay: ticks(0, 5) }), (options) =>
      pipeline(selectNext({ keyBy }), delayLine({ ...options, keyBy }), delayLine(TICK), temporalWindow(3 * TICK)),
    );
  });

  it("but under the clock's watermark, an overdue window still takes an event that is stamped inside it", () => {
    const trial = new Trial((wiring) => temporalWindow({ ...wiring, windowLength: 10, watermark: 'clock' }));
    trial.send(at(0)).block(50).send(at(9)).pass(0).send(at(8));
    expect([trial.values.map(brief), trial.drops]).toEqual([['0..10 0,9'], [[at(8), 'late']]]);
  });
});

describe('what a late timer has left behind takes no room', () => {
  it.each([
    ['countingWindow', (options) => countingWindow({ ...options, size: 9, maxWait: 10 })],
    ['temporalWindow by the clock', (options) => temporalWindow({ ...options, windowLength: 10, watermark: 'clock' })],
    ['temporalWindow by silence', (options) => temporalWindow({ ...options, windowLength: 10, idleTimeout: 10 })],
    ['sessionWindow', (options) => sessionWindow({ ...options, gap: 10, watermark: 'clock' })],
    ['sortByTime', (options) => sortByTime({ ...options, maxOutOfOrder: 10, watermark: 'clock' })],
    ['trailingWindow', (options) => trailingWindow({ ...options, span: 10, watermark: 'clock' })],
    ['delayLine', (options) => delayLine({ ...options, delay: 10 })],
    ['batchWindow', (options) => batchWindow({ ...options, maxWait: 10 })],
    ['batchMap', (options) => batchMap((values) => of(values), { ...options, maxWait: 10 })],
    ['dedupe', (options) => dedupe({ ...options, within: 10 })],
  ])('in %s', (_, create) => {
    const trial = new Trial((wiring) => create({ ...wiring, capacity: 1 }));
    trial.send(at(0)).block(50).send(at(50)).jump(50).send(at(100)).pass(50).complete();
    expect([trial.values.length, trial.drops, trial.end]).toEqual([3, [], 'complete']);
  });
});

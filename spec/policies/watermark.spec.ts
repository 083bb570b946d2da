// What moves a watermark besides events: silence, the clock, and a stream of marks.
import { BehaviorSubject, map, NEVER, pipe, range, Subject, tap } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import {
  calendarWindow,
  countOf,
  delayLine,
  multiTemporalWindow,
  pipeline,
  sessionWindow,
  sortByTime,
  sumOf,
  temporalWindow,
  toEvent,
} from '../../src/index.js';
import { at, brief, collect, event } from '../support/events.js';
import { Machine, Trial } from '../support/machine.js';
import { carried, HOUR, SAMPLES } from '../support/operators.js';
import { warningsOf } from '../support/warnings.js';

const upTo = (length: number): number[] => [...Array(length).keys()];

describe('our own busy time is no silence', () => {
  const idling = [
    ['temporalWindow', (options) => temporalWindow({ ...options, windowLength: 3 * HOUR })],
    ['calendarWindow', (options) => calendarWindow({ ...options, unit: 'hour', count: 3 })],
    ['sessionWindow', (options) => sessionWindow({ ...options, gap: 1.5 * HOUR, keyBy: (n) => Math.floor(n / 3) })],
    ['sortByTime', (options) => sortByTime({ ...options, maxOutOfOrder: 2 * HOUR })],
    [
      'multiTemporalWindow',
      (options) => (source) => multiTemporalWindow([source], { ...options, windowLength: 3 * HOUR }),
    ],
    ['a pipeline', (options) => pipeline(sortByTime(0), temporalWindow({ ...options, windowLength: 3 * HOUR }))],
  ];
  const hourly = upTo(12).map((n) => event(n, n * HOUR));

  it.each(idling)('a slow subscriber changes nothing in %s', (_, create) => {
    const [slow, quick] = [9 * HOUR, 0].map((busy) => {
      const trial = new Trial((wiring) =>
        pipe(
          create({ ...wiring, idleTimeout: 10 }),
          tap(() => wiring.scheduler.block(busy)),
        ),
      );
      for (const input of hourly) trial.send(input).pass(1);
      return trial.complete();
    });
    expect([slow.values, slow.drops, carried(slow.values)]).toEqual([quick.values, [], upTo(12)]);
  });

  it('silence counts from the end of the step that took the last value, and wakes do not restart it', () => {
    const trial = new Trial((wiring) =>
      pipe(
        temporalWindow({ ...wiring, windowLength: 10, idleTimeout: 5, emitEmpty: true }),
        tap(({ stamp }) => wiring.scheduler.block(stamp.startTime ? 4 : 100)),
      ),
    );
    // Each time is read after the subscriber's own 100 ms, or 4 ms.
    expect(trial.send(at(0), at(10)).pass(35).times).toEqual([100, 114, 124, 134]);
  });

  it('inputs that replay one after the other lose nothing', () => {
    const scheduler = new Machine();
    const replay = range(0, 30).pipe(
      tap(() => scheduler.block(4)),
      map(at),
    );
    const windows = collect(
      multiTemporalWindow([replay, replay, replay], { windowLength: 10, idleTimeout: 9, scheduler }),
    );
    expect(windows.map(({ content }) => content.map((events) => events.length))).toEqual(Array(3).fill([10, 10, 10]));
  });

  it("another input doesn't restart an input's silence", () => {
    const trial = new Trial(
      (wiring) => (source) => multiTemporalWindow([source, NEVER], { ...wiring, windowLength: 2, idleTimeout: 10 }),
    );
    for (const time of upTo(12)) trial.send(at(time)).pass(1);
    expect(trial.times[0]).toBe(10);
  });
});

describe('when the system clock is set back', () => {
  const START = 100 * HOUR;
  const clock = { watermark: 'clock' } as const;
  /** Stamps on arrival, on a machine whose uptime is also what `performance.now()` reads. */
  function live(create) {
    const machine = new Machine(START);
    jest.spyOn(performance, 'now').mockImplementation(() => machine.uptime);
    return new Trial((wiring) => pipe(toEvent({ scheduler: machine }), create(wiring)), machine);
  }
  const seen = ({ values }) =>
    values.map((w) =>
      brief({ ...w, stamp: { startTime: w.stamp.startTime - START, endTime: w.stamp.endTime - START } }),
    );
  const follower = (wiring) => temporalWindow({ ...wiring, windowLength: 300, watermark: 'previous' });
  const tenths = (options) => temporalWindow({ ...clock, windowLength: 100, ...options });

  describe.each([
    ['temporalWindow', tenths],
    ['keyed windows', (wiring) => tenths({ ...wiring, keyBy: (n) => n % 2, maxOutOfOrder: 30 })],
    ['emitEmpty', (wiring) => tenths({ ...wiring, emitEmpty: true })],
    ['windowStart', (wiring) => tenths({ ...wiring, windowStart: START })],
    ["windowStart: 'now'", (wiring) => tenths({ ...wiring, windowStart: 'now', emitEmpty: true })],
    ['sessionWindow', (wiring) => sessionWindow({ ...wiring, ...clock, gap: 25 })],
    ['sortByTime', (wiring) => sortByTime({ ...wiring, ...clock, maxOutOfOrder: 50 })],
    ['several inputs', (wiring) => (s) => multiTemporalWindow([s], { ...wiring, ...clock, windowLength: 100 })],
    ["'previous'", (wiring) => pipeline(tenths(wiring), follower(wiring))],
    ["'previous' twice", (wiring) => pipeline(sortByTime(clock), follower(wiring), follower(wiring))],
  ])('%s', (_, create) => {
    it('gives each event once, with no wait for the old time, however large the step and whenever it comes', () => {
      for (const step of [1, 15, 45, 130, 450, HOUR]) {
        for (const stepAt of [3, 4, 7, 8, 19]) {
          const trial = live(create);
          for (const n of upTo(20))
            trial
              .send(n)
              .pass(20)
              .jump(n === stepAt ? -step : 0)
              .pass(20);
          const out = carried(trial.pass(1200).values).sort((a, b) => a - b);
          expect({ step, stepAt, out, drops: trial.drops }).toEqual({ step, stepAt, out: upTo(20), drops: [] });
        }
      }
    });
  });

  it('open windows leave as partial, and windows start again from the new time', () => {
    const trial = live(tenths).send('a').pass(110).send('b').jump(-1000).send('c').pass(200);
    expect(seen(trial)).toEqual(['0..100 a', '100..200 b partial', '-900..-800 c']);
  });

  it('so do calendar windows', () => {
    const trial = live((wiring) => calendarWindow({ ...wiring, ...clock, unit: 'hour' }));
    trial
      .send('a')
      .pass(HOUR)
      .send('b')
      .jump(-3 * HOUR)
      .send('c')
      .pass(HOUR);
    expect(seen(trial)).toEqual(['0..3600000 a', '3600000..7200000 b partial', '-7200000..-3600000 c']);
  });

  it('so do sessions', () => {
    const trial = live((wiring) => sessionWindow({ ...wiring, ...clock, gap: 10 }));
    trial.send('a').pass(20).send('b').jump(-1000).send('c').pass(10);
    expect(seen(trial)).toEqual(['0..10 a', '20..30 b partial', '-980..-970 c']);
  });

  it("so does a window with 'previous'", () => {
    const trial = live((wiring) =>
      pipeline(
        tenths({ aggregate: countOf() }),
        temporalWindow({ ...wiring, windowLength: 300, watermark: 'previous', aggregate: sumOf((n) => n) }),
      ),
    );
    trial.send('a').pass(110).send('b').jump(-1000).send('c').pass(300);
    expect(seen(trial)).toEqual(['0..300 2 partial', '-900..-600 1']);
  });

  it("so does one behind a delay, whose held windows don't wait for the old time to come again", () => {
    const trial = live((wiring) => pipeline(tenths({ aggregate: countOf() }), delayLine(70), follower(wiring)));
    trial.send('a').pass(110).jump(-HOUR).send('b').pass(1000);
    expect(seen(trial)).toEqual(['0..300 1 partial', '-3600000..-3599700 1']);
  });

  it('empty windows go on from the new time with no input', () => {
    const trial = live((wiring) => tenths({ ...wiring, emitEmpty: true, windowStart: 'now' }));
    trial.pass(150).jump(-1000).pass(260);
    expect(seen(trial).slice(-2)).toEqual(['-800..-700', '-700..-600']);
  });

  it.each([
    ['within the open window', {}, 50, '100..200 c,b'],
    ['within maxOutOfOrder', { maxOutOfOrder: 80 }, 70, '100..200 b'],
  ])('a step %s cuts no window', (_, options, step, last) => {
    const trial = live((wiring) => tenths({ ...wiring, ...options }));
    trial.send('a').pass(160).send('b').jump(-step).send('c').pass(500);
    expect([seen(trial).length, seen(trial)[1], trial.drops]).toEqual([2, last, []]);
  });

  it('a step before any window has closed makes nothing late, so the open one waits for its own end', () => {
    const trial = live(tenths).send('a').jump(-1000).send('b').pass(1100);
    expect([seen(trial), trial.times]).toEqual([
      ['-1000..-900 b', '0..100 a'],
      [START - 900, START + 100],
    ]);
  });

  it('a watermark that goes by events stays', () => {
    const trial = live((wiring) => temporalWindow({ ...wiring, windowLength: 100 }));
    trial.send('a').jump(-1000).send('b');
    expect([trial.values, trial.drops.map(([{ content }, why]) => [content, why])]).toEqual([[], [['b', 'late']]]);
  });
});

describe('a run of empty windows that is over the limit', () => {
  const ticking = { windowLength: 1, emitEmpty: true, aggregate: countOf() };

  it.each([
    ['the clock', (wiring) => temporalWindow({ ...wiring, ...ticking, watermark: 'clock' })],
    ['silence', (wiring) => temporalWindow({ ...wiring, ...ticking, idleTimeout: 1 })],
    [
      "the clock, through 'previous'",
      (wiring) =>
        pipeline(sortByTime({ ...wiring, watermark: 'clock' }), temporalWindow({ ...ticking, watermark: 'previous' })),
    ],
  ])('gives the newest 10,000 and one warning if %s made it', (_, create) => {
    const trial = new Trial(create).send(at(0)).pass(0);
    const warnings = warningsOf(() => trial.jump(2e6 - 1).pass(1));
    expect(warnings).toEqual([expect.stringContaining('10000')]);
    expect([trial.values.length, ...[0, 1, -1].map((i) => brief(trial.values.at(i)))]).toEqual([
      10_001,
      '0..1 1',
      '1990000..1990001 0',
      '1999999..2000000 0',
    ]);
    expect(warningsOf(() => trial.jump(2e6 - 1).pass(1))).toEqual([]);
    expect(brief(trial.send(at(4e6)).pass(1).values.at(-1))).toBe('4000000..4000001 1');
  });

  it('is an error if an event made it', () => {
    const trial = new Trial(() => temporalWindow(ticking)).send(at(0), at(2e6));
    expect(trial.end).toMatch(/^LimitExceededError.*maxFuture/);
  });
});

describe('a watermark of Infinity', () => {
  it.each(SAMPLES.filter(({ hasWatermark }) => hasWatermark))('closes all in $name', ({ call, forms }) => {
    const watermark = new Subject();
    const trial = new Trial((wiring) => call({ ...forms![1], maxOutOfOrder: undefined, ...wiring, watermark }));
    trial.send(event(1, 1.5 * HOUR));
    watermark.next(Infinity);
    trial.send(event(2, 1e12));
    expect([carried(trial.values), trial.values[0].partial ?? false, trial.end]).toEqual([[1], false, undefined]);
    expect(trial.drops).toEqual([[event(2, 1e12), 'late']]);
  });

  const hours = { windowLength: HOUR, emitEmpty: true };
  it.each([
    ['temporalWindow', (watermark) => temporalWindow({ ...hours, watermark })],
    ['calendarWindow', (watermark) => calendarWindow({ unit: 'hour', emitEmpty: true, watermark })],
    [
      "'previous'",
      (watermark) => pipeline(sortByTime({ watermark }), temporalWindow({ ...hours, watermark: 'previous' })),
    ],
  ])('adds no empty window after the last event, in %s', (_, create) => {
    const watermark = new Subject();
    const trial = new Trial(() => create(watermark)).send(at(1), at(HOUR));
    watermark.next(Infinity);
    expect([trial.complete().values.map(carried), trial.end]).toEqual([[[1], [HOUR]], 'complete']);
  });
});

describe("windowStart: 'now'", () => {
  const policy = { windowLength: 10, windowStart: 'now' } as const;

  it.each([
    ['in code', (scheduler) => temporalWindow({ ...policy, scheduler })],
    ['in a file', (scheduler) => fromPolicy({ type: 'temporal', ...policy }, { scheduler })],
    ['in a pipeline', (scheduler) => pipeline(sortByTime({ scheduler }), temporalWindow(policy))],
  ])('is the time of subscribing, not of the call or the first event, %s', (_, create) => {
    const machine = new Machine(1000);
    const operator = create(machine);
    machine.pass(3);
    const trial = new Trial(() => operator, machine).pass(14).send(at(1002), at(1017));
    expect(trial.complete().values.map(brief)).toEqual(['1013..1023 1017 partial']);
  });

  it('stays where it was across a change of policy', () => {
    const config = new BehaviorSubject({ type: 'temporal', ...policy });
    const trial = new Trial((wiring) => fromPolicy(config, wiring), new Machine(1003)).pass(14);
    config.next({ ...config.value, windowLength: 20 });
    expect(trial.send(at(1025), at(1043)).values.map(brief)).toEqual(['1023..1043 1025']);
  });
});

describe('after a change of policy', () => {
  function changing(policy) {
    const config = new BehaviorSubject(policy);
    const trial = new Trial((wiring) => fromPolicy(config, wiring));
    const renamed = (stage) => ({ ...stage, id: 'new' });
    return { trial, change: () => config.next(Array.isArray(policy) ? policy.map(renamed) : renamed(policy)) };
  }
  const tens = { type: 'temporal', windowLength: 10 };

  it.each([
    [tens, ['0..10 3 partial', '0..10 4 partial', '10..20 12']],
    [{ ...tens, windowShift: 5, windowStart: 0 }, ['0..10 3 partial', '0..10 4 partial', '5..15 12', '10..20 12']],
    [{ ...tens, keyBy: '.' }, ['3: 0..10 3 partial', '4: 0..10 4 partial', '12: 10..20 12']],
    [{ type: 'calendar', unit: 'hour' }, ['0..3600000 3 partial', '0..3600000 4,12 partial']],
    [{ type: 'session', gap: 5 }, ['3..8 3 partial', '4..9 4 partial', '12..17 12']],
    [
      [{ type: 'sort' }, { ...tens, watermark: 'previous' }],
      ['0..10 3 partial', '0..10 4 partial', '10..20 12'],
    ],
  ])('a window that may lack events is partial, and a later one is not: %j', (policy, windows) => {
    const { trial, change } = changing(policy);
    trial.send(at(3));
    change();
    expect(trial.send(at(4), at(12), at(2 * HOUR)).values.map(brief)).toEqual(windows);
  });

  it.each([
    ['silence', { ...tens, emitEmpty: true, idleTimeout: 8 }],
    ['the clock', { ...tens, emitEmpty: true, watermark: 'clock' }],
    [
      "'previous'",
      [
        { type: 'sort', idleTimeout: 8 },
        { ...tens, emitEmpty: true, watermark: 'previous' },
      ],
    ],
  ])('ticks by %s go on, on time', (_, policy) => {
    const { trial, change } = changing(policy);
    trial.send(at(0)).pass(25);
    change();
    const { values, times } = trial.pass(25);
    expect(times).toEqual([10, 20, 30, 40, 50]);
    expect(values.slice(-2).map(brief)).toEqual(['30..40', '40..50']);
  });
});

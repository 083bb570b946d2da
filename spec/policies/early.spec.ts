import fc from 'fast-check';
import { of } from 'rxjs';
import {
  countingWindow,
  countOf,
  multiTemporalWindow,
  pipeline,
  selectNext,
  sessionWindow,
  sortByTime,
  sumOf,
  temporalWindow,
  timeWeightedMeanOf,
} from '../../src/index.js';
import { at, brief, collect, event, through } from '../support/events.js';
import { Trial } from '../support/machine.js';
import { operatorOf, recipes } from '../support/policies.js';
import { between, expectSame, forAll, maybe } from '../support/property.js';
import {
  eventsOf,
  idsOf,
  inTimeOrder,
  keyOf,
  play,
  scripts,
  SUMMARIES,
  summaries,
  timeOf,
} from '../support/scripts.js';

const itself = (value) => value;
const told = (window) => (window.early ? brief(window).replace('partial', 'early') : brief(window));
const after = (times: number[], operator) => through(times.map(at), operator).map(told);

describe('emitEarly: 0', () => {
  it('follows each event with the open windows that it joined, after those that it closed', () => {
    expect(after([7, 12], temporalWindow({ windowLength: 10, windowShift: 5, emitEarly: 0 }))).toEqual([
      '0..10 7 early',
      '5..15 7 early',
      '0..10 7',
      '5..15 7,12 early',
      '10..20 12 early',
      '5..15 7,12 partial',
      '10..20 12 partial',
    ]);
  });

  it('marks an early window, and no other', () => {
    const [early, final] = through([at(1)], temporalWindow({ windowLength: 10, emitEarly: 0 }));
    expect(early).toMatchObject({ early: true, partial: true, revision: 0 });
    expect(final).not.toHaveProperty('early');
  });

  it('gives only revisions of a window that allowedLateness keeps', () => {
    const windows = after([1, 12, 2], temporalWindow({ windowLength: 10, allowedLateness: 10, emitEarly: 0 }));
    expect(windows.slice(3)).toEqual(['0..10 1,2 r1', '10..20 12 partial']);
  });

  it('gives the session that replaces those which an event has bridged', () => {
    expect(after([0, 8, 4], sessionWindow({ gap: 5, maxOutOfOrder: 10, emitEarly: 0 }))).toEqual([
      '0..5 0 early',
      '8..13 8 early',
      '0..13 0,4,8 early',
      '0..13 0,4,8 partial',
    ]);
  });

  it('under maxLength, also gives the sessions that an earlier event has cut anew', () => {
    const sessions = sessionWindow({ gap: 5, maxLength: 6, maxOutOfOrder: 20, emitEarly: 0, atComplete: 'discard' });
    expect(after([4, 8, 0], sessions)).toEqual(['4..9 4 early', '4..10 4,8 early', '0..6 0,4 early', '8..13 8 early']);
  });

  it('works with several inputs', () => {
    const windows = collect(multiTemporalWindow({ a: of(at(1)), b: of(at(2)) }, { windowLength: 10, emitEarly: 0 }));
    expect(windows.map(({ early, content }) => [early, content.a.length, content.b.length])).toEqual([
      [true, 1, 0],
      [true, 1, 1],
      [undefined, 1, 1],
    ]);
  });
});

describe('emitEarly with a wait', () => {
  const live = (more = {}) =>
    new Trial((wiring) =>
      temporalWindow({ ...wiring, windowLength: 10, emitEarly: 100, keyBy: itself, aggregate: countOf(), ...more }),
    );

  it.each([{ maxOutOfOrder: 50 }, { watermark: 'key' }])('gives each changed window once, in order of end', (more) => {
    const trial = live(more).send(event('a', 21)).pass(60).send(event('b', 1), event('a', 22)).pass(500);
    trial.send(event('b', 2)).pass(500);
    expect(trial.values.map(told)).toEqual(['b: 0..10 1 early', 'a: 20..30 2 early', 'b: 0..10 2 early']);
    expect(trial.times).toEqual([100, 100, 660]);
    expect(trial.machine.timers).toBe(0);
  });

  it('gives nothing for a window that has closed meanwhile', () => {
    expect(live().send(event('a', 1), event('b', 11)).pass(100).values.map(told)).toEqual([
      'a: 0..10 1',
      'b: 10..20 1 early',
    ]);
  });

  it('lets no event join what a late timer would have let out', () => {
    const trial = live().send(event('a', 1)).block(150).send(event('a', 2)).pass(100);
    expect(trial.values.map(({ content }) => content)).toEqual([1, 2]);
  });
});

describe('once every window that had changed has closed', () => {
  const idling = { idleTimeout: 20, emitEarly: 1000, keyBy: (key) => key, aggregate: countOf() };
  const tens = { ...idling, windowLength: 10 };

  it.each([
    ['temporal', (wiring) => temporalWindow({ ...wiring, ...tens })],
    ['per key', (wiring) => temporalWindow({ ...wiring, ...tens, watermark: 'key' })],
    ['looking back', (wiring) => temporalWindow({ ...wiring, ...tens, aggregate: timeWeightedMeanOf(() => 1) })],
    ['session', (wiring) => sessionWindow({ ...wiring, ...idling, gap: 10 })],
    ['bounded session', (wiring) => sessionWindow({ ...wiring, ...idling, gap: 10, maxLength: 50 })],
  ])('no timer is left: %s', (_, create) => {
    const trial = new Trial(create).send(event('a', 1)).pass(100);
    expect([trial.values.length, trial.machine.timers]).toEqual([1, 0]);
  });

  it.each([
    [999, 1000],
    [1000, 2000],
  ])('a change at %i leaves early at %i', (changeAt, leavesAt) => {
    const trial = new Trial((wiring) => temporalWindow({ ...wiring, ...tens, windowLength: 5000 }));
    trial.send(event('a', 4999)).pass(changeAt).send(event('a', 10_000)).pass(2000);
    expect(trial.times).toEqual([20, leavesAt]);
  });
});

describe('an early input is skipped, and moves no watermark', () => {
  const early = { ...at(1000), early: true };

  it.each([
    ['temporalWindow', (wiring) => temporalWindow({ ...wiring, windowLength: 10 })],
    ['one per key', (wiring) => temporalWindow({ ...wiring, windowLength: 10, keyBy: () => 0, watermark: 'key' })],
    ['sessionWindow', (wiring) => sessionWindow({ ...wiring, gap: 10 })],
    ['countingWindow', (wiring) => countingWindow({ ...wiring, size: 10 })],
    ['selectNext', selectNext],
    ['sortByTime', sortByTime],
  ])('by %s', (_, create) => {
    const [plain, mixed] = [[at(1)], [early, at(1)]].map((input) => new Trial(create).send(...input).complete());
    expect([mixed.values, mixed.drops]).toEqual([plain.values, []]);
  });

  it('so a roll-up counts each event once', () => {
    const rollUp = pipeline(
      temporalWindow({ windowLength: 10, emitEarly: 0, aggregate: countOf() }),
      temporalWindow({ windowLength: 100, watermark: 'previous', aggregate: sumOf(itself) }),
    );
    expect(after([1, 2, 12], rollUp)).toEqual(['0..100 3 partial']);
  });
});

describe('whatever the stream', () => {
  it('the output without its early windows is that without the option', () => {
    const { temporal, session } = recipes();
    forAll(
      fc.tuple(fc.oneof(temporal, session), scripts(), between(0, 12)),
      ([recipe, steps, wait]) => {
        const run = (emitEarly) => play(steps, {}, (wiring) => operatorOf(recipe, { ...wiring, emitEarly }));
        const { outputs, drops } = run(wait);
        expectSame({ outputs: outputs.filter(({ value }) => !value.early), drops }, run(undefined));
      },
      600,
    );
  });

  it('the final results are the same to the last digit', () => {
    forAll(fc.tuple(scripts().map(eventsOf), between(1, 30), between(1, 9)), ([events, windowLength, windowShift]) => {
      for (const aggregate of [timeWeightedMeanOf, sumOf].map((of) => of(({ id }) => Math.sin(id)))) {
        const run = (emitEarly) =>
          through(events, temporalWindow({ windowLength, windowShift, maxOutOfOrder: 30, aggregate, emitEarly }));
        expectSame(
          run(0).filter(({ early }) => !early),
          run(undefined),
        );
      }
    });
  });

  it('each event is followed by the open windows over it, with all that has come so far', () => {
    const grids = fc.record({ windowLength: between(1, 20), windowShift: between(1, 12) });
    forAll(fc.tuple(scripts().map(eventsOf), grids, summaries), ([events, grid, summary]) => {
      const { aggregate, of: summarise } = SUMMARIES[summary];
      const expected = events.flatMap((last, index) => {
        const soFar = inTimeOrder(events.slice(0, index + 1).filter(({ content }) => content.key === last.content.key));
        const windows: unknown[] = [];
        for (let start = timeOf(last) - grid.windowLength + 1; start <= timeOf(last); start++) {
          const within = soFar.filter((each) => timeOf(each) >= start && timeOf(each) < start + grid.windowLength);
          if (start % grid.windowShift === 0) windows.push([start, summarise(within)]);
        }
        return windows;
      });
      const options = { ...grid, maxOutOfOrder: 30, keyBy: keyOf, aggregate, emitEarly: 0 };
      const early = through(events, temporalWindow(options)).filter((window) => window.early);
      expectSame(
        early.map(({ stamp, content }) => [stamp.startTime, content]),
        expected,
      );
    });
  });

  it('a screen on which an early session replaces those that it overlaps ends with the final sessions', () => {
    const options = fc.record({ gap: between(1, 12), maxLength: maybe(between(1, 25)) });
    forAll(fc.tuple(scripts().map(eventsOf), options), ([events, given]) => {
      const all = through(events, sessionWindow({ ...given, maxOutOfOrder: 1000, emitEarly: 0 }));
      let screen: typeof all = [];
      for (const session of all.filter(({ early }) => early)) {
        const { startTime, endTime } = session.stamp;
        screen = [...screen.filter(({ stamp }) => stamp.endTime <= startTime || stamp.startTime >= endTime), session];
      }
      const rows = (sessions) => sessions.map(({ stamp, content }) => [stamp, idsOf(content)]);
      expectSame(rows(screen.sort((a, b) => timeOf(a) - timeOf(b))), rows(all.filter(({ early }) => !early)));
    });
  });
});

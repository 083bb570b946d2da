import { BehaviorSubject, Subject } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { describePolicy, fromPolicy, policyFromYaml } from '../../src/config/index.js';
import {
  allOf,
  countOf,
  increaseOf,
  InputError,
  LimitExceededError,
  pipeline,
  PolicyError,
  sumOf,
  temporalWindow,
  timeWeightedMeanOf,
  trailingWindow,
} from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, brief, event, listOf, through } from '../support/events.js';
import { Trial } from '../support/machine.js';
import { briefly, timed } from '../support/marbles.js';
import { Rig } from '../support/rig.js';

const itself = (content) => content;
const windowsOf = (times: number[], options) => through(times.map(at), trailingWindow(options)).map(brief);

describe('trailingWindow', () => {
  it(
    'gives each event its window at once, which is open at its start',
    marbles((m) => {
      const source = m.hot('-1-3-5-9-|');
      const subs = '        ^--------!';
      const expected = '    -w-x-y-z-|';
      const values = { w: '-3..1 1', x: '-1..3 1,3', y: '1..5 3,5', z: '5..9 9' };
      m.expect(timed(source).pipe(trailingWindow(4), briefly())).toBeObservable(expected, values);
      m.expect(source).toHaveSubscriptions(subs);
    }),
  );

  it(
    'waits for disorder, and what the end flushes is partial',
    marbles((m) => {
      const source = m.hot('-3-2-6----|');
      const expected = '    -----(wx)-(y|)';
      const values = { w: '-2..2 2', x: '-1..3 2,3', y: '2..6 3,6 partial' };
      const output = timed(source).pipe(trailingWindow({ span: 4, maxOutOfOrder: 3 }), briefly());
      m.expect(output).toBeObservable(expected, values);
    }),
  );

  it('has, of the events at one time, those that came first', () => {
    const windows = through([event('a', 5), event('b', 5)], trailingWindow(10));
    expect(windows.map(brief)).toEqual(['-5..5 a', '-5..5 a,b']);
  });

  it('drops an event before the watermark, which then is in no window', () => {
    const rig = new Rig((wiring) => trailingWindow({ ...wiring, span: 10 })).push(at(5), at(4), at(6));
    expect([rig.values.map(brief), rig.drops]).toEqual([['-5..5 5', '-4..6 5,6'], [[at(4), 'late']]]);
  });

  it('counts for each key', () => {
    const failures = [event('a', 8), event('a', 9), event('b', 10), event('a', 11), event('a', 19)];
    const windows = through(failures, trailingWindow({ span: 10, keyBy: itself, aggregate: countOf() }));
    expect(windows.map(brief)).toEqual(['a: -2..8 1', 'a: -1..9 2', 'b: 0..10 1', 'a: 1..11 3', 'a: 9..19 2']);
  });

  it('subtracts nothing, so a huge value leaves no trace in a sum', () => {
    const events = [event(1e20, 0), event(1, 1), event(2, 2)];
    expect(through(events, trailingWindow({ span: 2, aggregate: sumOf(itself) })).at(-1)!.content).toBe(3);
  });

  it('is the same from a file, and can be described', () => {
    const policy = policyFromYaml('type: trailing\nspan: 4\naggregate: { op: count }');
    expect(through([1, 3, 5].map(at), fromPolicy(policy)).map(brief)).toEqual(['-3..1 1', '-1..3 2', '1..5 2']);
    expect(describePolicy(trailingWindow({ span: 4, aggregate: countOf() }))).toEqual(policy);
  });

  it.each([increaseOf(itself), allOf({ mean: timeWeightedMeanOf(itself) })])(
    'refuses an aggregate that looks back (%#)',
    (aggregate) => {
      const error = thrownBy(() => trailingWindow({ span: 1, aggregate }));
      expectError(error, PolicyError, 'trailingWindow', 'Use temporalWindow or calendarWindow');
    },
  );

  it.each([
    [{ windowLength: 5 }, 'Did you mean "span"?'],
    [{ span: 5, slide: 1 }, 'temporalWindow with windowShift'],
    [{ span: 'Infinity' }, 'finite'],
  ])('refuses %j', (options, advice) => {
    expectError(
      thrownBy(() => trailingWindow(options as never)),
      PolicyError,
      advice,
    );
  });
});

describe('what trailingWindow holds', () => {
  it('counts toward capacity, with an aggregate too', () => {
    const options = { span: 3, capacity: 3, aggregate: countOf() };
    expect(windowsOf([0, 1, 2, 3, 4, 5], options)).toHaveLength(6);
    expectError(
      thrownBy(() => windowsOf([0, 1, 2, 2], options)),
      LimitExceededError,
      'holds 4',
      'shorter span',
    );
  });

  it("is let go by another key's events", () => {
    const events = [event('a', 0), event('a', 1), event('b', 11), event('b', 12)];
    expect(through(events, trailingWindow({ span: 10, keyBy: itself, capacity: 2 }))).toHaveLength(4);
  });

  it('is let go by the clock, after which no timer runs', () => {
    const rig = new Rig((wiring) => trailingWindow({ ...wiring, span: 10, watermark: 'clock', capacity: 1 }));
    expect(rig.push(at(0)).wait(10).scheduler.hasTimer).toBe(false);
    expect(rig.push(at(10)).values.map(brief)).toEqual(['-10..0 0', '0..10 10']);
  });

  it('is kept through silence, which makes no later event late', () => {
    const rig = new Rig((wiring) => trailingWindow({ ...wiring, span: 10, maxOutOfOrder: 3, idleTimeout: 5 }));
    expect(rig.push(at(0)).wait(100).push(at(1)).wait(100).values.map(brief)).toEqual(['-10..0 0', '-9..1 0,1']);
  });
});

describe("trailingWindow with watermark: 'key'", () => {
  const perKey = { span: 10, keyBy: itself, watermark: 'key', aggregate: countOf() } as const;

  it('has each key on its own time', () => {
    const events = [event('a', 100), event('b', 1), event('b', 2), event('a', 101)];
    const windows = through(events, trailingWindow(perKey));
    expect(windows.map(brief)).toEqual(['a: 90..100 1', 'b: -9..1 1', 'b: -8..2 2', 'a: 91..101 2']);
  });

  it("forgets a key's history once it has been silent for forgetAfter", () => {
    const rig = new Rig((wiring) => trailingWindow({ ...wiring, ...perKey, forgetAfter: 50 }));
    rig.push(event('a', 1)).wait(49).push(event('a', 2)).wait(50);
    expect(rig.scheduler.hasTimer).toBe(false);
    expect(rig.push(event('a', 3)).values.map(({ content }) => content)).toEqual([1, 2, 1]);
  });

  it("is followed key by key by 'previous'", () => {
    const hours = { windowLength: 60, watermark: 'previous', keyBy: (_, window) => window.key } as const;
    const rig = new Rig((wiring) => pipeline(trailingWindow(perKey), temporalWindow({ ...wiring, ...hours })));
    rig.push(event('a', 15), event('a', 500), event('b', 15), event('b', 69));
    expect([rig.values.map(brief), rig.drops]).toEqual([['a: 0..60 1'], []]);
  });
});

describe('trailingWindow with an aggregate that throws', () => {
  it('loses only the window whose result failed, whatever ifInvalid says', () => {
    const result = (all: number[]) => {
      if (all.at(-1) === 2) throw new Error('no result');
      return all.join('+');
    };
    const aggregate = { ...listOf<number>(), result };
    const rig = new Rig((wiring) =>
      trailingWindow({ ...wiring, span: 20, maxOutOfOrder: 9, aggregate, ifInvalid: 'drop' }),
    ).push(at(1), at(2), at(3), at(12));
    expect([rig.values.map(({ content }) => content), rig.drops]).toEqual([['1', '1+2+3', '1+2+3+12'], []]);
    expectError(rig.error, InputError, 'aggregate.result', 'no result');
  });

  it('comes to an end when every combine fails, and calls no incomplete window whole', () => {
    const combine = (older: number[], newer: number[]) => {
      if (older.length) throw new Error('no sum');
      return newer;
    };
    const watermark = new Subject<number>();
    const aggregate = { ...listOf<number>(), combine, result: (all: number[]) => all.join('+') };
    const rig = new Rig((wiring) => trailingWindow({ ...wiring, span: 2, watermark, aggregate }));
    rig.push(at(1), at(2), at(3));
    watermark.next(9);
    expect(rig.values.map(brief)).toEqual(['-1..1 "1"', '1..3 "3" partial']);
    expectError(rig.error, InputError, 'aggregate.combine');
  });
});

describe('trailingWindow among other policies', () => {
  it("closes a window with 'previous' once no trailing one can start in it", () => {
    const rig = new Rig((wiring) =>
      pipeline(
        trailingWindow({ span: 10, aggregate: countOf() }),
        temporalWindow({ ...wiring, windowLength: 60, watermark: 'previous' }),
      ),
    );
    expect(rig.push(at(65), at(69)).values).toEqual([]);
    expect([rig.push(at(70)).values.map(brief), rig.drops]).toEqual([['0..60 1,2'], []]);
  });

  it.each([{ watermark: 'clock' }, { idleTimeout: 3 }] as const)('and does so in time under %j', (timing) => {
    const rig = new Rig((wiring) =>
      pipeline(
        trailingWindow({ ...timing, span: 10, aggregate: countOf() }),
        temporalWindow({ ...wiring, windowLength: 60, watermark: 'previous' }),
      ),
    );
    rig.wait(20).push(at(20)).wait(500);
    expect([rig.values.map(brief), rig.times, rig.scheduler.hasTimer]).toEqual([['0..60 1'], [70], false]);
  });

  it('is partial while it reaches back before a change of policy', () => {
    const config = new BehaviorSubject({ type: 'trailing', span: 5 });
    const trial = new Trial((wiring) => fromPolicy(config, wiring)).send(at(3));
    config.next({ type: 'trailing', span: 10 });
    trial.send(at(2), at(12), at(13));
    expect(trial.values.map(brief)).toEqual(['-2..3 3', '2..12 12 partial', '3..13 12,13']);
    expect(trial.drops).toEqual([[at(2), 'late']]);
  });

  it('starts again with no history when the clock is set back', () => {
    const trial = new Trial((wiring) => trailingWindow({ ...wiring, span: 10, watermark: 'clock' }));
    trial.pass(1000).send(at(1000)).pass(1).jump(-501).send(at(500)).pass(100);
    expect([trial.values.map(brief), trial.drops]).toEqual([['990..1000 1000', '490..500 500'], []]);
  });
});

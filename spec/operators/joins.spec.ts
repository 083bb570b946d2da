import { EMPTY, map, NEVER, of, Subject } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import {
  asOfJoin,
  createEvent,
  InputError,
  intervalJoin,
  LimitExceededError,
  PolicyError,
  selectNext,
  type Event,
} from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, collect, event } from '../support/events.js';
import { briefPair, JoinRig, type Join } from '../support/joins.js';
import { timed } from '../support/marbles.js';
import { warningsOf } from '../support/warnings.js';

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);
const itself = <T>(value: T): T => value;

describe('intervalJoin', () => {
  const start = (options: object): JoinRig<number> => new JoinRig<number>(intervalJoin, options);

  it(
    'gives each pair when its second member arrives',
    marbles((m) => {
      const left = m.hot(' -1-----4---|');
      const right = m.hot('---2-3---9-|');
      const expected = '   ---x-y-z---|';
      const output = intervalJoin(timed(left), timed(right), 1, 2).pipe(map(briefPair));
      m.expect(output).toBeObservable(expected, { x: '1+2', y: '1+3', z: '4+3' });
      m.expect(left).toHaveSubscriptions('^----------!');
      m.expect(right).toHaveSubscriptions('^----------!');
    }),
  );

  it.each([
    [{}, ['5+5']],
    [{ before: 1, after: 2 }, ['5+4', '5+5', '5+6', '5+7']],
    [{ before: -1, after: 2 }, ['5+6', '5+7']],
    [{ before: '2ms', after: '-2ms' }, ['5+3']],
  ])('includes both ends of %j, whichever side comes first', (options, pairs) => {
    const rights = range(10).map(at);
    const [leftFirst, rightFirst] = [start(options).left(at(5)), start(options).right(...rights)];
    expect(leftFirst.right(...rights).pairs).toEqual(pairs);
    expect(rightFirst.left(at(5)).pairs).toEqual(pairs);
  });

  it('gives a pair the stamp of its later member, and an unmatched event its own', () => {
    const left = createEvent('left', { time: 5, endTime: 6, meta: { from: 'shop' } });
    const [early, late] = [event('early', 4), event('late', 7)];
    expect(collect(intervalJoin(of(left), of(early, late), 1, 2))).toEqual([
      { stamp: left.stamp, content: { left, right: early } },
      { stamp: late.stamp, content: { left, right: late } },
    ]);
    expect(collect(intervalJoin(of(left), EMPTY, { unmatched: true }))).toEqual([
      { stamp: left.stamp, content: { left, right: null } },
    ]);
  });

  it('lets an unmatched event out once the watermark is past left + after, and not at it', () => {
    const rig = start({ after: 2, unmatched: true, keyBy: itself }).left(at(1), at(9));
    expect(rig.right(at(3)).pairs).toEqual([]);
    expect(rig.right(at(3.0000000000000004)).pairs).toEqual(['1+null']);
    expect(rig.complete().pairs).toEqual(['1+null', '9+null']);
  });

  it('drops at a failure only the left events that have no partner yet', () => {
    const rig = start({ after: 1, unmatched: true, maxOutOfOrder: 9 }).left(at(1), at(5)).right(at(2)).fail('down');
    expect([rig.pairs, rig.drops]).toEqual([['1+2'], [[at(5), 'error']]]);
  });

  it('refuses bounds that leave no time, or have no end', () => {
    const refusalOf = (options: object): unknown => thrownBy(() => intervalJoin(NEVER, NEVER, options));
    expectError(refusalOf({ before: -3, after: 2 }), PolicyError, 'intervalJoin', 'before (-3 ms)', 'sum');
    expectError(refusalOf({ after: -1 }), PolicyError, 'after (-1 ms)');
    expectError(refusalOf({ after: 'Infinity' }), PolicyError, 'after', 'finite');
  });
});

describe('asOfJoin', () => {
  const start = (options: object = {}): JoinRig<number> => new JoinRig<number>(asOfJoin, options);

  it(
    'gives each left event the last right one, once the watermark is past it',
    marbles((m) => {
      const left = m.hot(' -3---6---|');
      const right = m.hot('---2---5-|');
      const expected = '   -------x-(y|)';
      const output = asOfJoin(timed(left), timed(right)).pipe(map(briefPair));
      m.expect(output).toBeObservable(expected, { x: '3+2', y: '6+5' });
    }),
  );

  it('takes a right event of the same time, and of several the last to arrive', () => {
    const rig = start().left(at(3), at(9)).right(event(1, 3), event(2, 3));
    expect(rig.pairs).toEqual([]);
    expect(rig.right(at(3.0000000000000004)).pairs).toEqual(['3+2']);
  });

  it('looks back as far as tolerance, and no further', () => {
    const output = asOfJoin(of(at(0), at(3), at(4)), of(at(1)), 2);
    expect(collect(output).map(briefPair)).toEqual(['0+null', '3+1', '4+null']);
  });

  it('puts the left events in time order, each with its own stamp', () => {
    const rig = start({ maxOutOfOrder: 5 }).left(at(4), at(2)).right(at(3), at(1)).complete();
    expect(rig.pairs).toEqual(['2+1', '4+3']);
    expect(rig.values.map(({ stamp }) => stamp)).toEqual([at(2).stamp, at(4).stamp]);
  });

  it("keeps only each key's last right event behind the watermark, which counts toward capacity", () => {
    const rig = start({ keyBy: itself, capacity: 3 });
    rig.inputs[0].complete();
    expect(rig.right(...range(100).map((time) => event(time % 3, time))).end).toBeUndefined();
    expectError(rig.right(event(3, 100)).error, LimitExceededError, 'capacity of 3', 'tolerance');
  });
});

describe.each<[string, Join<number>, object]>([
  ['intervalJoin', intervalJoin, { unmatched: true }],
  ['asOfJoin', asOfJoin, { tolerance: 0 }],
])('%s, as each join,', (name, join, exactly) => {
  const start = (options: object = {}, now = 0): JoinRig<number> => new JoinRig(join, { ...exactly, ...options }, now);
  const refusalOf = (options: object): unknown => thrownBy(() => join(NEVER, NEVER, options));

  describe('keys', () => {
    const [ones, tens] = [(n: number): number => n % 10, (n: number): number => Math.floor(n / 10)];

    it.each([
      ['one selector', ones, ['12+32', '13+null']],
      ['a list', [ones, (n: number): boolean => n < 20], ['12+12', '13+null']],
      ['a selector for each side', { left: ones, right: tens }, ['12+21', '13+32']],
      ['a list for each side', { left: [ones, tens], right: [tens, ones] }, ['12+21', '13+null']],
    ])('by %s', (title, keyBy, pairs) => {
      const rights = [21, title === 'a list' ? 12 : 32].map((n) => event(n, 0));
      const rig = start({ keyBy }).left(event(12, 0), event(13, 0));
      expect(rig.right(...rights).complete().pairs).toEqual(pairs);
    });

    it('from a selector that gets the content and the event', () => {
      const keyBy = jest.fn();
      start({ keyBy }).left(at(1)).right(at(2));
      expect(keyBy.mock.calls).toEqual([
        [1, at(1)],
        [2, at(2)],
      ]);
    });

    it("from a window's list of parts as it is", () => {
      const windows = of(at(1)).pipe(selectNext({ keyBy: [itself, itself] }));
      const keyOf = (_: unknown, window: { key: unknown }): unknown => window.key;
      const output = join(windows as never, windows as never, { keyBy: { left: keyOf, right: keyOf } });
      expect(collect(output).map(({ content }) => content.right)).toEqual(collect(windows));
    });

    it('are refused with a side missing, or of different shapes', () => {
      expectError(refusalOf({ keyBy: { left: ones } }), PolicyError, name, 'keyBy', '{ left, right }');
      expectError(refusalOf({ keyBy: { left: ones, right: [ones, tens] } }), PolicyError, 'lists of one length');
    });
  });

  describe('time', () => {
    afterEach(() => jest.useRealTimers());

    it('makes an event before the watermark late, and none at it', () => {
      const rig = start().left(at(5)).right(at(5), at(4)).left(at(3), at(5)).complete();
      expect(rig.pairs).toEqual(['5+5', '5+5']);
      expect(rig.drops).toEqual([
        [at(4), 'late'],
        [at(3), 'late'],
      ]);
    });

    it('passes in silence, even if the right input has never spoken', () => {
      const rig = start({ idleTimeout: 10 }).left(at(100)).wait(50);
      expect([rig.pairs, rig.times, rig.scheduler.hasTimer]).toEqual([['100+null'], [10], false]);
      expect(rig.left(at(101)).drops).toEqual([]);
    });

    it('passes in silence after the left input has completed', () => {
      const rig = start({ idleTimeout: 10, maxOutOfOrder: 5 }).left(at(100));
      rig.inputs[0].complete();
      expect([rig.wait(50).pairs, rig.times, rig.scheduler.hasTimer]).toEqual([['100+null'], [10], false]);
    });

    it.each([
      ['the clock', { watermark: 'clock' }, 0, 0],
      ['the clock', { watermark: 'clock' }, 1.8e12, 1.8e12],
      ['the clock', { watermark: 'clock' }, 0, 0.25],
      ['silence', { idleTimeout: 1 }, 1.8e12, 0],
      ['silence', { idleTimeout: 1 }, 0, 1.8e12],
    ])('by %s (%j, from %d) is not past a left event when it is at it (%d)', (_, options, now, time) => {
      const rig = start({ ...options, maxOutOfOrder: 20 }, now).left(event(1, time));
      expect(rig.wait(20).pairs).toEqual([]);
      expect(rig.wait(2).pairs).toEqual(['1+null']);
      expect([rig.scheduler.hasTimer, rig.scheduler.waits.length < 5]).toEqual([false, true]);
    });

    it("runs on Jest's fake timers, whose clock has whole milliseconds", () => {
      jest.useFakeTimers({ now: 1.8e12 });
      const rig = start({ watermark: 'clock', maxOutOfOrder: 20, scheduler: undefined }).left(event(1, Date.now()));
      jest.advanceTimersByTime(20);
      expect(rig.pairs).toEqual([]);
      jest.advanceTimersByTime(1);
      expect([rig.pairs, jest.getTimerCount()]).toEqual([['1+null'], 0]);
    });

    it('follows a stream of watermarks', () => {
      const watermark = new Subject<number>();
      const rig = start({ watermark }).left(at(5), at(50)).right(at(60));
      watermark.next(5);
      expect(rig.pairs).toEqual([]);
      watermark.next(5.5);
      expect(rig.pairs).toEqual(['5+null']);
    });

    it('is not moved by early windows, which are skipped', () => {
      const early = (time: number): Event<number> => ({ ...at(time), early: true }) as Event<number>;
      const rig = start().left(early(9)).right(early(9)).left(at(1)).right(at(1), early(0)).complete();
      expect([rig.pairs, rig.drops]).toEqual([['1+1'], []]);
    });

    it('has no timer after teardown', () => {
      const rig = start({ idleTimeout: 10 }).left(at(1));
      expect(rig.scheduler.hasTimer).toBe(true);
      rig.subscription.unsubscribe();
      expect([rig.scheduler.hasTimer, ...rig.inputs.map((input) => input.observed)]).toEqual([false, false, false]);
    });
  });

  describe('ending', () => {
    it('by a failed input drops the left events that are undecided', () => {
      const rig = start().left(at(1), at(5)).right(at(2)).fail('down');
      expect([rig.pairs, rig.drops, rig.error]).toEqual([['1+null'], [[at(5), 'error']], 'down']);
      expect(rig.inputs[0].observed).toBe(false);
    });

    it('by a failure first lets out what a punctual timer would have', () => {
      const rig = start({ idleTimeout: 10 }).left(at(1));
      rig.scheduler.sleep(50);
      expect([rig.fail('down').pairs, rig.drops]).toEqual([['1+null'], []]);
    });

    it("with 'discard' gives nothing and drops nothing", () => {
      const completed = start({ atComplete: 'discard' }).left(at(1)).complete();
      const failed = start({ atError: 'discard' }).left(at(1)).fail('down');
      expect([completed, failed].map(({ pairs, drops, end }) => [pairs, drops, end])).toEqual([
        [[], [], 'complete'],
        [[], [], 'error'],
      ]);
    });

    it('past capacity drops the left events, and names idleTimeout', () => {
      const rig = start({ capacity: 2, atError: 'discard' }).left(at(1), at(2), at(3));
      expectError(rig.error, LimitExceededError, name, 'capacity of 2', 'idleTimeout');
      expect([rig.pairs, rig.drops]).toEqual([[], [1, 2, 3].map((time) => [at(time), 'error'])]);
    });
  });

  it('lets go of events and keys as the watermark passes', () => {
    const rig = start({ keyBy: itself, maxOutOfOrder: 3, capacity: 10 });
    for (const time of range(1000)) rig.left(at(time)).right(at(time));
    expect(rig.complete().pairs).toEqual(range(1000).map((time) => `${time}+${time}`));
  });

  describe('bad input', () => {
    const keyBy = { left: itself, right: (n: number): string => n.toFixed() };

    it('fails the stream, and names the side', () => {
      expectError(start().right(42 as never).error, InputError, name, '"right"', 'toEvent()');
      expectError(start({ keyBy }).right(event(null as never, 0)).error, InputError, 'keyBy.right');
    });

    it("with ifInvalid: 'drop' goes to onDrop, and changes nothing", () => {
      const [onDrop, bad] = [jest.fn(), event(null as never, 99)];
      const rig = start({ keyBy, ifInvalid: 'drop', onDrop }).left(at(1), at(2)).right(bad);
      expect([rig.pairs, onDrop.mock.calls]).toEqual([[], [[bad, 'error', expect.any(InputError)]]]);
    });

    it('that is late gets a warning that says how far behind it was', () => {
      const warnings = warningsOf(() => start({ onDrop: undefined }).left(at(5)).right(at(5), at(2)));
      expect(warnings).toEqual([expect.stringMatching(`${name}.*3ms behind.*maxOutOfOrder`)]);
    });
  });

  it("refuses an input that is no Observable, and watermark: 'previous'", () => {
    expectError(
      thrownBy(() => join(NEVER, { after: 5 } as never, {})),
      PolicyError,
      name,
      'right must be an Observable',
    );
    expectError(refusalOf({ watermark: 'previous' }), PolicyError, name, 'previous');
  });
});

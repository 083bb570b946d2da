import { Subject } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import {
  allOf,
  applyPolicy,
  countingWindow,
  countOf,
  delayLine,
  InputError,
  pipeline,
  sumOf,
  temporalWindow,
} from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, brief, event, through } from '../support/events.js';
import { Rig } from '../support/rig.js';

/** Its `combine` refuses to join different contents. */
const allSame = {
  commutative: true,
  empty: undefined,
  lift: (content) => content,
  combine(older, newer) {
    if (older !== undefined && newer !== undefined && older !== newer) throw new Error('mixed');
    return older ?? newer;
  },
  result: (content) => content,
};
const dropping = { ifInvalid: 'drop', onDrop() {} };

describe("ifInvalid: 'drop'", () => {
  it('fails the stream when earlier events cannot be joined, and does not drop all that follow', () => {
    const operator = countingWindow({ size: 3, slide: 1, aggregate: allSame, ...dropping });
    expectError(
      thrownBy(() => through([1, 2, 2, 2].map(at), operator)),
      InputError,
      'mixed',
    );
  });

  it('leaves no trace of the event in a nested allOf', () => {
    const aggregate = allOf({ inner: allOf({ n: countOf(), same: { ...allSame, lift: () => 0 } }), same: allSame });
    const [window] = through([1, 2, 1].map(at), temporalWindow({ windowLength: 10, aggregate, ...dropping }));
    expect(window.content).toEqual({ inner: { n: 2, same: 0 }, same: 1 });
  });

  it('does not cover an add in place, which may have changed something', () => {
    const aggregate = { ...allSame, inPlace: { create: () => [], add: (all, one) => all.push(one) } };
    const operator = temporalWindow({ windowLength: 10, aggregate, ...dropping });
    expectError(
      thrownBy(() => through([at(1)], operator)),
      InputError,
      'inPlace.add must return the partial result',
    );
  });
});

describe("a user's policy", () => {
  it('is not flushed again after a flush that threw', () => {
    const flush = (host) => {
      host.emit('first');
      throw new RangeError('second');
    };
    const rig = new Rig(() => applyPolicy(() => ({ push() {}, flush }))).complete();
    expect([rig.values, rig.error]).toEqual([['first'], new RangeError('second')]);
  });

  it('ends the stream when its size throws at the end', () => {
    const size = () => {
      throw new RangeError('size');
    };
    const rig = new Rig(() => applyPolicy(() => ({ push() {}, flush() {}, end: () => true, size }))).complete();
    expect(rig.error).toEqual(new RangeError('size'));
  });
});

describe('a pipeline', () => {
  it("drops what the stages before one hold when that one's signals fail", () => {
    const cancel = new Subject();
    const rig = new Rig((wiring) => pipeline(countingWindow(10), delayLine({ ...wiring, keyBy: () => 0, cancel })));
    rig.push(at(1));
    cancel.error('offline');
    expect([rig.wait(9).values, rig.error, rig.drops.map(([, reason]) => reason)]).toEqual([[], 'offline', ['error']]);
  });

  it("gives all stages the same 'now', on a clock that moves between two readings", () => {
    let time = 1000;
    const scheduler = { now: () => time++, schedule: () => new Subject().subscribe() };
    const from = (windowLength) =>
      temporalWindow({ windowLength, windowStart: 'now', aggregate: countOf(), scheduler });
    expect(through([at(1050)], pipeline(from(100), from(1000))).map(({ content }) => content)).toEqual([1]);
  });

  const visits = [
    ['a', 1],
    ['b', 12],
    ['b', 25],
    ['a', 35],
  ].map(([user, time]) => event({ user, page: 'home' }, time));

  it("keeps a list key together when a later stage takes the window's key as it is", () => {
    const rollUp = pipeline(
      temporalWindow({ windowLength: 10, keyBy: [(v) => v.user, (v) => v.page], aggregate: countOf() }),
      temporalWindow({ windowLength: 100, keyBy: (_, window) => window.key, aggregate: sumOf((n) => n) }),
    );
    expect(through(visits, rollUp).map(brief)).toEqual(['a,home: 0..100 2 partial', 'b,home: 0..100 2 partial']);
  });

  it('in a file rolls up by a part of a list key', () => {
    const rollUp = fromPolicy([
      { type: 'temporal', windowLength: 10, keyBy: ['user', 'page'], aggregate: { op: 'count' } },
      { type: 'temporal', windowLength: 100, keyBy: 'page', aggregate: { op: 'sum', field: '.' } },
    ]);
    expect(through(visits, rollUp).map(brief)).toEqual(['home: 0..100 4 partial']);
  });
});

it('a value that overflow releases does not overtake an overdue one', () => {
  const rig = new Rig((wiring) => delayLine({ ...wiring, delay: 10, capacity: 1, overflow: 'releaseOldest' })).push(
    'a',
  );
  rig.scheduler.sleep(15);
  for (const value of 'bc') rig.source.next(value);
  expect(rig.wait(10).values).toEqual(['a', 'b', 'c']);
});

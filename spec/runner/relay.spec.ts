// `watermark: 'previous'`. Here a "minute" is 10 ms, an "hour" 60 ms and a "day" 120 ms.
import fc from 'fast-check';
import { NEVER, Subject } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import {
  applyPolicy,
  calendarWindow,
  countingPolicy,
  countingWindow,
  countOf,
  delayLine,
  multiTemporalWindow,
  pipeline,
  PolicyError,
  sessionWindow,
  sortByTime,
  sumOf,
  temporalWindow,
} from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, brief, event } from '../support/events.js';
import { HOUR } from '../support/operators.js';
import { operatorOf, ownWatermark, recipes } from '../support/policies.js';
import { between, forAll } from '../support/property.js';
import { Rig } from '../support/rig.js';
import { eventsOf, scripts, timeOf } from '../support/scripts.js';

const previous = { watermark: 'previous' } as const;
const sum = sumOf((n: number) => n);
const minutes = (more = {}) => temporalWindow({ windowLength: 10, aggregate: countOf(), ...more });
const hours = (more = {}) => temporalWindow({ windowLength: 60, aggregate: sum, ...previous, ...more });
/** The stages, and then a last one that is tied to the rig. */
const start = (stages, last = hours) => new Rig((wiring) => pipeline(...stages, last(wiring)));
const seen = (rig) => rig.values.map((window, i) => `${brief(window)} @${rig.times[i]}`);

describe("a window with 'previous' closes", () => {
  it('with its last minute, and no sooner', () => {
    const rig = start([minutes({ maxOutOfOrder: 5 })]).push(at(1), at(64), at(59));
    expect(seen(rig)).toEqual([]);
    expect(seen(rig.push(at(65)))).toEqual(['0..60 2 @0']);
  });

  it('when the last sliding window that starts in it has', () => {
    const rig = start([minutes({ windowLength: 30, windowShift: 10 })]).push(at(55), at(79));
    expect(seen(rig)).toEqual([]);
    expect(seen(rig.push(at(80)))).toEqual(['0..60 4 @0']);
  });

  it('when no revision can come any more', () => {
    const rig = start([minutes({ allowedLateness: 15 })], (wiring) => hours({ ...wiring, aggregate: undefined }));
    expect(seen(rig.push(at(55), at(74), at(56)))).toEqual([]);
    expect([seen(rig.push(at(75))), rig.drops]).toEqual([['0..60 1,2 @0'], []]);
  });

  it('when a delay between them has let that minute out', () => {
    const rig = start([minutes(), delayLine(7)]).push(at(1), at(59), at(200));
    expect(seen(rig.wait(100))).toEqual(['0..60 2 @7']);
  });

  it('when that minute is cancelled in a delay', () => {
    const cancel = new Subject();
    const rig = start([minutes(), delayLine({ delay: 7, keyBy: timeOf, cancel })]);
    rig.push(at(1), at(59)).wait(10).push(at(60)).wait(2);
    cancel.next(50);
    expect(seen(rig)).toEqual(['0..60 1 @12']);
  });

  it.each([
    ['a counting window', countingWindow({ size: 2, aggregate: sum })],
    ["a policy of the user's", applyPolicy(() => ({ ...countingPolicy({ size: 2, aggregate: sum }) }))],
  ])('when %s between them holds nothing of it', (_, between) => {
    const rig = start([minutes(), between]).push(at(1), at(100));
    expect(seen(rig)).toEqual([]);
    expect([seen(rig.push(at(110))), rig.drops]).toEqual([['0..60 2 @0'], []]);
  });

  it('when a session that began in it has ended', () => {
    const rig = start([sessionWindow({ gap: 30, keyBy: (key) => key, aggregate: countOf() })]);
    rig.push(event('b', 1), event('a', 50), event('a', 75), event('a', 100), event('b', 129));
    expect(seen(rig)).toEqual([]);
    expect([seen(rig.push(event('b', 130))), rig.drops]).toEqual([['0..60 4 @0'], []]);
  });

  it("when a sort's watermark reaches its end", () => {
    const rig = start([sortByTime(20)]).push(at(5), at(79));
    expect(seen(rig)).toEqual([]);
    expect(seen(rig.push(at(80)))).toEqual(['0..60 5 @0']);
  });

  it('when a stream of watermarks says so', () => {
    const watermark = new Subject();
    const rig = start([minutes({ watermark })]).push(at(5));
    watermark.next(59);
    expect(seen(rig)).toEqual([]);
    watermark.next(60);
    expect(seen(rig)).toEqual(['0..60 1 @0']);
  });

  it('at local midnight, behind calendar hours', () => {
    const day = (wiring) => calendarWindow({ ...wiring, ...previous, unit: 'day', timeZone: 'Asia/Tokyo' });
    const rig = start([calendarWindow({ unit: 'hour', watermark: 'clock', aggregate: countOf() })], day);
    expect(seen(rig.push(at(0), at(1)).wait(99 * HOUR))).toEqual([`${-9 * HOUR}..${15 * HOUR} 2 @${15 * HOUR}`]);
  });

  it('as partial if the source ends first, whatever the last flush lets out', () => {
    expect(seen(start([minutes()]).push(at(5), at(59)).complete())).toEqual(['0..60 2 partial @0']);
  });
});

describe.each([
  ['the clock', { watermark: 'clock' }],
  ['silence', { idleTimeout: 3 }],
])('%s moves the earlier watermark on', (_, timing) => {
  it.each([
    ['a window', minutes(timing), 60],
    ['a window that waits', minutes({ ...timing, maxOutOfOrder: 4 }), 64],
    ['a sliding window', minutes({ ...timing, windowLength: 20, windowShift: 10, windowStart: 0 }), 70],
    ['a sort', pipeline(sortByTime(timing), countingWindow({ size: 1, aggregate: countOf() })), 60],
  ])('behind %s, until the follower holds nothing', (_, leader, time) => {
    const rig = start([leader]).push(at(0)).wait(500);
    expect([seen(rig), rig.scheduler.hasTimer]).toEqual([[`0..60 1 @${time}`], false]);
  });

  it('through three levels and a delay', () => {
    const rig = start([minutes(timing), hours(), delayLine(5)], (wiring) => hours({ ...wiring, windowLength: 120 }));
    expect([seen(rig.push(at(0)).wait(500)), rig.scheduler.hasTimer]).toEqual([['0..120 1 @120'], false]);
  });

  it('for a session', () => {
    const rig = start([minutes(timing)], (wiring) => sessionWindow({ ...wiring, ...previous, gap: 25 }));
    expect(seen(rig.push(at(0)).wait(500))).toEqual(['0..25 1 @30']);
  });

  it('for a follower with emitEmpty', () => {
    const rig = start([minutes(timing)], (wiring) => hours({ ...wiring, emitEmpty: true }));
    expect(seen(rig.push(at(0)).wait(200))).toEqual(['0..60 1 @60', '60..120 0 @120', '120..180 0 @180']);
  });
});

describe("'previous' is refused", () => {
  it.each([
    ['outside a pipeline', () => NEVER.pipe(minutes(), hours())],
    ['in the first stage', () => pipeline(hours(), minutes())],
    ['behind stages with no watermark', () => pipeline(delayLine(1), countingWindow(2), sortByTime(previous))],
    ['with several inputs', () => multiTemporalWindow([NEVER], { windowLength: 5, ...previous })],
    ['alone in a file', () => fromPolicy({ type: 'sort', ...previous })],
    ['behind a delay in a file', () => fromPolicy([{ type: 'delay' }, { type: 'session', gap: 1, ...previous }])],
    ['with maxOutOfOrder', () => hours({ maxOutOfOrder: 5 })],
    ['with idleTimeout', () => hours({ idleTimeout: 5 })],
  ])('%s', (_, call) => expectError(thrownBy(call), PolicyError, 'previous'));
});

describe("whatever comes before a stage with 'previous'", () => {
  function play(rig, steps) {
    for (const step of steps) {
      if ('event' in step) rig.push(step.event);
      else rig.wait(step.wait ?? 1);
    }
    return rig.wait(100).complete().wait(1000);
  }
  const own = recipes();
  const followers = fc.array(fc.oneof(...Object.values(recipes(fc.constant(previous)))), {
    minLength: 1,
    maxLength: 3,
  });

  it.each([
    ['temporal', scripts()],
    ['calendar', scripts()],
    ['sort', scripts()],
    ['trailing', scripts()],
    // A session that grows backwards may be late, so these events are in order.
    ['session', scripts().map((steps) => inOrder(steps))],
  ])('nothing is late for it, behind %s', (type, cases) => {
    const holds = ([leader, rest, steps]): void => {
      const rig = new Rig((wiring) =>
        pipeline(operatorOf(leader, { onDrop: () => {} }), ...rest.map((stage) => operatorOf(stage, wiring))),
      );
      expect(play(rig, steps).drops.filter(([, reason]) => reason === 'late')).toEqual([]);
    };
    forAll(fc.tuple(own[type]!, followers, cases), holds, 150);
  });

  function inOrder(steps) {
    const events = eventsOf(steps).sort((a, b) => timeOf(a) - timeOf(b));
    return steps.map((step) => ('event' in step ? { event: events.shift() } : step));
  }

  it('totals roll up exactly, each day once', () => {
    const between1 = fc.constantFrom([], [delayLine(9)], [delayLine((w) => w.content * 7)], [sortByTime(previous)]);
    const cases = fc.tuple(ownWatermark, between1, between1, between(0, 1), scripts());
    forAll(cases, ([timing, first, second, isKeyed, steps]) => {
      const dropped = new Set();
      const leader = minutes({ ...timing, onDrop: (e) => dropped.add(e), keyBy: isKeyed ? (c) => c.key : undefined });
      const days = (wiring) => hours({ ...wiring, windowLength: 120 });
      const rig = play(start([leader, ...first, hours(), ...second], days), steps);
      const counts = new Map();
      for (const kept of eventsOf(steps).filter((each) => !dropped.has(each))) {
        const day = Math.floor(timeOf(kept) / 120) * 120;
        counts.set(day, (counts.get(day) ?? 0) + 1);
      }
      expect(rig.values.map((day) => [timeOf(day), day.content])).toEqual([...counts].sort(([a], [b]) => a - b));
    });
  });
});

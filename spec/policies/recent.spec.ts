import fc from 'fast-check';
import { recent, type Event } from '../../src/index.js';
import { event } from '../support/events.js';
import { between, expectSame, forAll, maybe, upTo } from '../support/property.js';
import { Rig } from '../support/rig.js';
import { inTimeOrder, summaries, SUMMARIES, timeOf, type Item } from '../support/scripts.js';

it('recent agrees with filtering a list every millisecond', () => {
  const arrival = fc.record({ wait: between(0, 8), age: fc.oneof(fc.constant(0), between(-5, 25)) });
  const cases = fc.record({
    span: between(1, 20),
    every: maybe(between(0, 12)),
    summary: summaries,
    arrivals: upTo(40, arrival),
    lastWait: between(0, 60),
  });
  const holds = ({ span, every, summary, arrivals, lastWait }): void => {
    const { aggregate, of } = SUMMARIES[summary];
    const rig = new Rig<Event<Item>, unknown>((wiring) => recent({ ...wiring, span, every, aggregate }));
    const expected: [number, unknown][] = [];
    const late: [Event<Item>, string][] = [];
    let held: Event<Item>[] = [];
    let now = 0;
    let reportAt = Infinity;
    const isRecent = (each: Event<Item>): boolean => timeOf(each) + span > now;
    const report = (): void => {
      expected.push([now, of(held)]);
      reportAt = Infinity;
    };
    const hold = (events: Event<Item>[]): void => {
      held = inTimeOrder(events);
      reportAt = Math.min(reportAt, now + (every ?? 0));
    };
    const pass = (ms: number): void => {
      rig.wait(ms);
      while (now < rig.scheduler.now()) {
        now++;
        if (!held.every(isRecent)) hold(held.filter(isRecent));
        if (reportAt === now) report();
      }
    };

    arrivals.forEach(({ wait, age }, id) => {
      pass(wait);
      const next = event({ id, key: '' }, now - age);
      rig.push(next);
      if (isRecent(next)) hold([...held, next]);
      else late.push([next, 'late']);
      if (reportAt === now) report();
    });
    pass(lastWait);
    expect(rig.scheduler.hasTimer).toBe(held.length > 0 || reportAt < Infinity);
    rig.complete();
    if (reportAt < Infinity) report();

    expectSame(
      rig.values.map((value, i) => [rig.times[i], value]),
      expected,
    );
    expectSame(rig.drops, late);
  };
  forAll(cases, holds, 800);
});

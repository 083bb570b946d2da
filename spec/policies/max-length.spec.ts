import fc from 'fast-check';
import { countOf, sessionWindow, sumOf } from '../../src/index.js';
import { at, brief, event, through } from '../support/events.js';
import { Trial } from '../support/machine.js';
import { between, expectSame, forAll } from '../support/property.js';
import { boundedSessions } from '../support/references/keyed-time.js';
import { eventsOf, keyOf, scripts, SUMMARIES, summaries, timeOf } from '../support/scripts.js';

describe('sessionWindow with maxLength', () => {
  const live = (more = {}) => new Trial((wiring) => sessionWindow({ ...wiring, gap: 10, maxLength: 20, ...more }));

  it('starts a new session at first + maxLength, and ends the old one there', () => {
    const sessions = through([0, 9, 18, 20].map(at), sessionWindow({ gap: 10, maxLength: 20 }));
    expect(sessions.map(brief)).toEqual(['0..20 0,9,18', '20..30 20 partial']);
  });

  it('takes an event before the watermark as late, even inside an open session', () => {
    expect(live().send(at(0), at(8), at(7), at(8)).drops).toEqual([[at(7), 'late']]);
  });

  it('closes by silence', () => {
    const trial = live({ idleTimeout: 1, aggregate: countOf() }).send(at(0), at(9), at(18)).pass(50);
    expect([trial.values.map(brief), trial.times]).toEqual([['0..20 3'], [2]]);
  });

  it.each([
    ['one that is shorter than the gap', { gap: 1000, maxLength: 10 }, [0], 10],
    ['one that is cut', {}, [0, 9, 18], 20],
    ['one that an earlier event has cut sooner', { gap: 1000, maxOutOfOrder: 50 }, [8, 0], 20],
    ['the last of several that wait', { gap: 1000, maxOutOfOrder: 50 }, [0, 25, 47], 67],
  ])('lets silence go to the end of a session and no further: %s', (_, options, times, end) => {
    for (const silence of ['pass', 'block']) {
      const trial = live({ idleTimeout: 5, ...options }).send(...times.map(at));
      trial[silence](200).send(at(end - 1), at(end));
      expect(trial.drops).toEqual([[at(end - 1), 'late']]);
    }
  });

  it('refuses an invalid event when it arrives, though it would wait', () => {
    const trial = live({ maxOutOfOrder: 50, ifInvalid: 'drop', aggregate: sumOf((value) => value) });
    trial.send(event(1, 0), event('one', 1));
    expect(trial.drops).toEqual([[event('one', 1), 'error']]);
    expect(trial.complete().values.map(brief)).toEqual(['0..10 1 partial']);
  });

  it('gives the sessions of a naive model, each as soon as the watermark reaches its end', () => {
    const options = fc.record({ gap: between(1, 15), maxLength: between(1, 30), maxOutOfOrder: between(0, 25) });
    forAll(fc.tuple(scripts().map(eventsOf), options, summaries), ([events, given, summary]) => {
      const { aggregate, of: summarise } = SUMMARIES[summary];
      const marks = events.map((_, i) => Math.max(...events.slice(0, i + 1).map(timeOf)) - given.maxOutOfOrder);
      const taken = events.filter((each, i) => timeOf(each) >= (marks[i - 1] ?? -Infinity));
      const expected = ['a', 'b', 'c'].flatMap((key) =>
        boundedSessions(
          taken.filter(({ content }) => content.key === key),
          given.gap,
          given.maxLength,
        ).map(({ start, end, events: held }) => [key, start, end, summarise(held), marks.findIndex((w) => w >= end)]),
      );

      const trial = new Trial((wiring) => sessionWindow({ ...wiring, ...given, keyBy: keyOf, aggregate }));
      const leftAfter = events.map((each) => trial.send(each).values.length);
      const rows = trial.complete().values.map(({ key, stamp, content }, index) => {
        return [key, stamp.startTime, stamp.endTime, content, leftAfter.findIndex((count) => count > index)];
      });
      expectSame(
        rows.sort((a, b) => a[0].localeCompare(b[0])),
        expected,
      );
    });
  });
});

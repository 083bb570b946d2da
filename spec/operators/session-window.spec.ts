import { marbles } from 'rxjs-marbles/jest';
import { sessionWindow, type Event, type EventWindow, type SessionWindowOptions } from '../../src/index.js';
import { at, brief, event } from '../support/events.js';
import { briefly, timed } from '../support/marbles.js';
import { Rig } from '../support/rig.js';

const start = (options: SessionWindowOptions<number, unknown>): Rig<Event<number>, EventWindow<unknown, unknown>> =>
  new Rig((wiring) => sessionWindow({ ...wiring, ...options }));

describe('sessionWindow', () => {
  it(
    'parts events that are exactly a gap apart',
    marbles((m) => {
      const source = m.hot('-1-3-6-|');
      const subs = '        ^------!';
      const expected = '    -----x-(y|)';
      m.expect(timed(source).pipe(sessionWindow(3), briefly())).toBeObservable(expected, {
        x: '1..6 1,3',
        y: '6..9 6 partial',
      });
      m.expect(source).toHaveSubscriptions(subs);
    }),
  );

  it(
    'closes a live session by the clock',
    marbles((m) => {
      const source = m.hot('-1-3-----|');
      const expected = '    ------x--|';
      const output = timed(source).pipe(sessionWindow({ gap: 3, watermark: 'clock' }), briefly());
      m.expect(output).toBeObservable(expected, { x: '1..6 1,3' });
    }),
  );

  it('lets an event bridge two open sessions', () => {
    const rig = start({ gap: 3, maxOutOfOrder: 10 }).push(...[0, 4, 2, 30].map(at));
    expect(rig.values.map(brief)).toEqual(['0..7 0,2,4']);
  });

  it('takes an event behind the watermark if its session ends after it', () => {
    const rig = start({ gap: 5 })
      .push(...[20, 16, 12, 7].map(at))
      .complete();
    expect([rig.values.map(brief), rig.drops]).toEqual([['12..25 12,16,20 partial'], [[at(7), 'late']]]);
  });

  it('drops an event before the end of an emitted session, so that sessions never overlap', () => {
    const rig = start({ gap: 5 })
      .push(...[0, 6, 4, 5].map(at))
      .complete();
    expect([rig.values.map(brief), rig.drops]).toEqual([['0..5 0', '5..11 5,6 partial'], [[at(4), 'late']]]);
  });

  it.each([
    ['remembers the end of a key that a thousand others have followed', 1000, 8, 1],
    ['takes a key for new that thousands of others have followed', 3000, 4, 0],
  ])('%s', (_, keys, from, drops) => {
    const rig = start({ gap: 5, keyBy: (key) => key });
    for (let key = 0; key < keys; key++) rig.push(event(key, key / 100));
    for (let time = 100; time >= 4; time -= 4) rig.push(event(0, time));
    const [, second] = rig.complete().values.filter(({ key }) => key === 0);
    expect([second!.stamp.startTime, rig.drops.length]).toEqual([from, drops]);
  });
});

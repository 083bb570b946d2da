import fc from 'fast-check';
import { Timeline } from '../../src/collections/timeline.js';
import { between, expectSame, forAll, upTo } from '../support/property.js';

describe('Timeline', () => {
  /** Pushes at about the time of the step, shifts, and makes an entry lapse. */
  const moves = upTo(500, fc.tuple(fc.constantFrom('push', 'push', 'push', 'shift', 'shift', 'lapse'), between(0, 40)));

  it.each([false, true])('agrees with a sorted array, ties in arrival order (entries lapse: %s)', (lapses) => {
    forAll(
      fc.tuple(moves, between(1, 41)),
      ([script, disorder]) => {
        const lapsed = new Set<number>();
        const timeline = new Timeline<number>(lapses ? (id) => !lapsed.has(id) : undefined);
        const sorted: [time: number, id: number][] = [];
        const shift = (): void => expectSame([timeline.firstTime(), timeline.shift()], sorted.shift());

        script.forEach(([move, n], id) => {
          if (move === 'push') {
            const time = (id >> 2) - (n % disorder);
            timeline.push(time, id);
            sorted.push([time, id]);
            sorted.sort((a, b) => a[0] - b[0]);
          } else if (move === 'shift' && sorted.length) shift();
          else if (lapses && sorted.length) lapsed.add(sorted.splice(n % sorted.length, 1)[0]![1]);
          if (!lapses) expectSame(timeline.size, sorted.length);
        });
        while (sorted.length) shift();
        expect([timeline.firstTime(), timeline.size]).toEqual([Infinity, 0]);
      },
      100,
    );
  });

  it("doesn't let lapsed entries pile up behind one that stands", () => {
    let newest = 0;
    const timeline = new Timeline<number>((id) => id === 0 || id === newest);
    for (; newest < 20_000; newest++) timeline.push(newest, newest);
    expect(timeline.size).toBeLessThan(500);
  });
});

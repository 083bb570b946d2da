import fc from 'fast-check';
import { SortedFold, type Timed } from '../../src/collections/sorted-fold.js';
import { between, expectSame, forAll, upTo } from '../support/property.js';

it('SortedFold agrees with a sorted list, through bursts and stragglers', () => {
  const round = fc.record({
    pushes: fc.oneof(between(1, 3), between(1, 70)),
    behind: fc.oneof(fc.constant(0), between(0, 30)),
    shifts: between(0, 40),
  });
  forAll(upTo(20, round), (rounds) => {
    const fold = new SortedFold<string>({ combine: (older, newer) => older + newer });
    const list: Timed<string>[] = [];
    let id = 0;
    for (const { pushes, behind, shifts } of rounds) {
      for (let i = 0; i < pushes; i++) {
        const item = { time: (id >> 1) - (i % 2 ? 0 : behind), value: `${id++},` };
        fold.push(item);
        list.push(item);
      }
      list.sort((a, b) => a.time - b.time);
      for (let i = 0; i < shifts && list.length > 1; i++) {
        fold.shift();
        list.shift();
      }
      expectSame(fold.fold(), list.map(({ value }) => value).join(''));
    }
  });
});

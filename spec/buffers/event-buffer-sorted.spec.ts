import fc from 'fast-check';
import { Queue } from '../../src/collections/queue.js';
import { createEvent, EventBuffer, type Event } from '../../src/index.js';
import { at } from './support.js';

afterEach(() => void jest.restoreAllMocks());

describe('a sorted EventBuffer', () => {
  it('reads as a sorted array does, ties in arrival order', async () => {
    const steps = fc.array(fc.oneof(fc.nat(15), fc.nat(15), fc.constant('take')), { maxLength: 80, size: 'max' });
    const property = fc.asyncProperty(steps, async (steps) => {
      const buffer = new EventBuffer<number>({ sorted: true });
      const model: Event<number>[] = [];
      for (const [index, step] of steps.entries()) {
        if (typeof step === 'number') {
          const event = createEvent(index, { time: step });
          model.push(event);
          model.sort((a, b) => a.stamp.startTime - b.stamp.startTime);
          await buffer.add(event);
        } else if (model.length) {
          expect(await buffer.peek()).toBe(model[0]);
          expect(await buffer.take()).toBe(model.shift());
        }
        const expected = model.map((event) => event.content).join();
        expect(model.map((_, place) => buffer.get(place)?.content).join()).toBe(expected);
        expect(
          buffer
            .dump()
            .map((event) => event.content)
            .join(),
        ).toBe(expected);
        expect([buffer.get(-1), buffer.get(model.length), buffer.size]).toEqual([undefined, undefined, model.length]);
      }
    });
    await fc.assert(property, { seed: 3, numRuns: 100 });
  });

  it.each<[string, (n: number) => number]>([
    ['falling', (n) => -n],
    ['scattered', (n) => (n * 7919) % 1009],
    ['rising behind a stray one', (n) => (n === 0 ? 1e9 : n)],
  ])('does not go through its queue for a get after each add, with times %s', async (_, timeOf) => {
    const count = 1000;
    const reads = jest.spyOn(Queue.prototype, 'at');
    const buffer = new EventBuffer<number>({ sorted: true });
    for (let n = 0; n < count; n++) {
      await buffer.add(at(timeOf(n)));
      buffer.get(n >> 1);
      expect(reads.mock.calls.length).toBeLessThan(150);
      reads.mockClear();
    }
  });
});

import { Subject } from 'rxjs';
import { applyPolicy, countingPolicy, countingWindow, temporalPolicy, temporalWindow } from '../../src/index.js';

const at = (time) => ({ stamp: { startTime: time, endTime: time, meta: {} }, content: time });

function feed(operator, inputs, onWindow = (window, source) => [window, source]) {
  const source = new Subject();
  const seen = [];
  source.pipe(operator).subscribe({
    next(window) {
      seen.push(window.content.map((event) => event.content));
      onWindow(window, source);
    },
    error: (error) => seen.push(error.name),
  });
  for (const input of inputs) source.next(input);
  source.complete();
  return seen;
}

describe.each([
  ['countingWindow', (options) => countingWindow({ size: 5, ...options }), () => countingPolicy(5)],
  ['temporalWindow', (options) => temporalWindow({ windowLength: 5, ...options }), () => temporalPolicy(5)],
])('in the middle of a window, %s', (_, operator, policy) => {
  it.each([[null], [7], [at(NaN)], [at('3')], [{ stamp: { startTime: 3 }, content: 3 }]])('still refuses %j', (bad) => {
    expect(feed(operator({}), [at(0), at(1), bad, at(4)])).toEqual([[0, 1], 'InputError']);
  });

  it('still keeps to its capacity, and to that of applyPolicy', () => {
    const inputs = [0, 1, 2, 3].map(at);
    expect(feed(operator({ capacity: 2 }), inputs)).toEqual([[0, 1, 2], 'LimitExceededError']);
    expect(feed(applyPolicy(policy, { capacity: 2 }), inputs)).toEqual([[0, 1, 2], 'LimitExceededError']);
  });

  it("still hands each event to a wrapper's own push", () => {
    const wrapped = () => {
      const inner = policy();
      return { ...inner, push: (event, host) => event.content % 2 || inner.push(event, host) };
    };
    expect(feed(applyPolicy(wrapped), [0, 1, 2, 3, 4].map(at))).toEqual([[0, 2, 4]]);
  });
});

describe('temporalWindow', () => {
  it('sorts a window whose watermark is too far behind to tell times apart', () => {
    const operator = temporalWindow({ windowLength: 10, maxOutOfOrder: Number.MAX_VALUE });
    expect(feed(operator, [1, 5, 3, 2].map(at))).toEqual([[1, 2, 3, 5]]);
  });

  it.each([
    ['sliding windows leave', 2, () => {}],
    ['a subscriber empties the arrays that it gets', 6, (window) => (window.content.length = 0)],
  ])('counts what it holds rightly after %s', (_, windowShift, onWindow) => {
    const operator = temporalWindow({ windowLength: 6, windowShift, capacity: 8 });
    const steady = Array.from({ length: 60 }, (_, time) => at(time));
    expect(feed(operator, steady, onWindow)).not.toContain('LimitExceededError');
    expect(feed(operator, [...steady, ...Array(3).fill(at(59))], onWindow).at(-1)).toBe('LimitExceededError');
  });
});

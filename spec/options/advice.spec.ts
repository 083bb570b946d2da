import { NEVER } from 'rxjs';
import { contents, countOf, countingWindow, sessionWindow, temporalWindow } from '../../src/index.js';

describe('the advice after an unknown option', () => {
  it.each([
    [() => countingWindow({ sise: 3 }), 'Did you mean "size"?'],
    [() => temporalWindow({ window_length: 3 }), 'Did you mean "windowLength"?'],
    [() => temporalWindow({ windowLength: 3, slide: 1 }), 'Did you mean "windowShift"?'],
    [() => temporalWindow({ windowLength: 3, zzz: 1 }), 'Use one of: windowLength, windowShift,'],
    [() => sessionWindow({ gap: 3, allowedLateness: 1 }), 'Use one of: gap,'],
  ])('names one that is near, or else lists them all (%#)', (call, advice) => expect(call).toThrow(advice));
});

describe('a call that was left out, or given too much', () => {
  it('shows the function that stands in place of an aggregate', () => {
    expect(() => countingWindow({ size: 3, aggregate: countOf })).toThrow('got function countOf');
  });

  it("refuses a predicate for countOf, which RxJS's count would take", () => {
    expect(() => countOf((n) => n > 2)).toThrow(/takes no argument.*sumOf/);
  });

  it('shows how to call contents', () => expect(() => NEVER.pipe(contents)).toThrow('pipe(contents())'));
});

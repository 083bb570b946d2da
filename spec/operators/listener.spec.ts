// The streams that an operator subscribes to may be another library's, and may throw as they are torn down.
import { finalize, NEVER, Observable, pipe, Subject } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import {
  applyPolicy,
  countingWindow,
  delayLine,
  multiTemporalWindow,
  pipeline,
  sortByTime,
  temporalWindow,
  toEvent,
} from '../../src/index.js';
import { event } from '../support/events.js';
import { Trial } from '../support/machine.js';
import { carried, HOUR, SAMPLES } from '../support/operators.js';

describe("if the source's teardown throws", () => {
  const operators = [
    ...SAMPLES.map(({ name, call, timed }) => [name, (wiring) => call({ ...timed?.(HOUR), ...wiring })]),
    ['pipeline', (wiring) => pipeline(sortByTime(5), delayLine({ ...wiring, delay: 5 }))],
    ['fromPolicy', (wiring) => fromPolicy({ type: 'counting', size: 5 }, wiring)],
    ['changing config', (wiring) => fromPolicy(new Observable((s) => s.next({ type: 'counting', size: 5 })), wiring)],
    ['toEvent', () => pipe(toEvent(), countingWindow(5))],
  ];
  const broken = finalize(() => {
    throw new Error('teardown');
  });

  // RxJS reports such an error to the caller, or from a timer.
  beforeEach(() => void jest.useFakeTimers());
  afterEach(() => void jest.useRealTimers());

  function expectAllOut(name, create): void {
    const outcomes = [(source) => source.complete(), (source) => source.error('source')].map((end) => {
      const trial = new Trial((wiring) => pipe(broken, create(wiring))).send(name === 'toEvent' ? 1 : event(1, 0));
      try {
        end(trial.source);
      } catch (error) {
        expect(String(error)).toContain('teardown');
      }
      return [carried(trial.pass(HOUR).values), trial.end];
    });
    expect(outcomes).toEqual([
      [[1], 'complete'],
      [[1], 'source'],
    ]);
  }

  const isMulti = ([name]): boolean => name === 'multiTemporalWindow';
  it.each(operators.filter((each) => !isMulti(each)))('what %s holds and the end still come out', expectAllOut);
  it.each(operators.filter(isMulti))('what %s holds and the end still come out', expectAllOut);
});

describe("another library's Observable is unsubscribed from", () => {
  const own = (signals) => ({ signals, signal: () => {}, push: () => {}, flush: () => {} });
  const uses = [
    ['cancel', (cancel) => delayLine({ keyBy: String, cancel })],
    ['a watermark', (watermark) => temporalWindow({ windowLength: 5, watermark })],
    ["a later stage's watermark", (watermark) => pipeline(delayLine(1), sortByTime({ watermark }))],
    ["a policy's signals", (signals) => applyPolicy(() => own(signals))],
    ['the watermark of several inputs', (watermark) => (s) => multiTemporalWindow([s], { windowLength: 5, watermark })],
    ['the source', (source) => () => countingWindow(2)(source)],
    ["toEvent's source", (source) => () => toEvent()(source)],
  ];
  function foreign() {
    const observers = new Set();
    const subscribe = (observer) => (observers.add(observer), { unsubscribe: () => observers.delete(observer) });
    return { observers, stream: { subscribe } };
  }

  it.each(uses)('as %s, when the subscriber leaves', (_, use) => {
    const { observers, stream } = foreign();
    const subscription = NEVER.pipe(use(stream)).subscribe();
    expect(observers.size).toBe(1);
    subscription.unsubscribe();
    expect(observers.size).toBe(0);
  });

  it.each(uses)('as %s, when it fails', (_, use) => {
    const { observers, stream } = foreign();
    const error = jest.fn();
    new Subject().pipe(use(stream)).subscribe({ error });
    for (const observer of observers) observer.error(new Error('gone'));
    expect([observers.size, error.mock.calls.length]).toEqual([0, 1]);
  });
});

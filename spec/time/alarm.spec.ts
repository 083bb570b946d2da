// While a machine sleeps, its timers stand still and its clock moves on.
import { countingWindow, delayLine, pipeline, recent, temporalWindow } from '../../src/index.js';
import { at, event } from '../support/events.js';
import { Trial } from '../support/machine.js';
import { carried, HOUR, SAMPLES } from '../support/operators.js';

// `rateLimit` lets out what is overdue from within the input: see its own spec.
const timed = SAMPLES.filter((sample) => sample.timed && !['recent', 'rateLimit'].includes(sample.name));

describe('after sleep, an input sets the timer anew', () => {
  it.each(timed)('in $name', ({ call, timed }) => {
    const trial = new Trial((wiring) => call({ ...timed!(HOUR), ...wiring }));
    trial.send(event(1, 0)).jump(5 * HOUR);
    expect(carried(trial.send(event(2, 5 * HOUR)).pass(0).values)).toEqual([1]);
    expect([carried(trial.pass(HOUR).values), trial.machine.mostTimers]).toEqual([[1, 2], 1]);
  });

  it('in recent', () => {
    const trial = new Trial((wiring) => recent({ ...wiring, span: 100 }));
    trial.send(at(0)).jump(150).send(at(60)).pass(10);
    expect([trial.values.at(-1), trial.times.at(-1)]).toEqual([[], 160]);
  });

  it('for a later stage that the input does not reach', () => {
    const trial = new Trial((wiring) => pipeline(countingWindow(2), delayLine({ ...wiring, delay: HOUR })));
    trial.send(at(1), at(2)).jump(2 * HOUR);
    expect(carried(trial.send(at(3)).pass(0).values)).toEqual([1, 2]);
  });

  it('even if it is dropped', () => {
    const options = { windowLength: 100, watermark: 'clock', maxFuture: 5, ifInvalid: 'drop' } as const;
    for (const input of [at(1e9), 'no event']) {
      const trial = new Trial((wiring) => temporalWindow({ ...wiring, ...options }));
      expect(carried(trial.send(at(1)).jump(HOUR).send(input).pass(0).values)).toEqual([1]);
    }
  });
});

describe('in a browser', () => {
  const listeners = new Set<() => void>();
  const showPage = (): void => [...listeners].forEach((listener) => listener());

  beforeEach(() => {
    const document = {
      visibilityState: 'visible',
      addEventListener: (type, listener) => type === 'visibilitychange' && listeners.add(listener),
      removeEventListener: (type, listener) => type === 'visibilitychange' && listeners.delete(listener),
    };
    Object.assign(globalThis, { document });
  });
  afterEach(() => Reflect.deleteProperty(globalThis, 'document'));

  it.each(timed)('the page becoming visible sets the overdue timer of $name anew', ({ call, timed }) => {
    const trial = new Trial((wiring) => call({ ...timed!(HOUR), ...wiring }));
    trial.send(event(1, 0)).jump(5 * HOUR);
    expect(trial.pass(1).values).toEqual([]);
    showPage();
    expect([carried(trial.pass(0).values), listeners.size]).toEqual([[1], 0]);
  });

  it('a timer that is not overdue keeps its time', () => {
    const trial = new Trial((wiring) => delayLine({ ...wiring, delay: 10 })).send('a').pass(4);
    showPage();
    expect(trial.pass(20).times).toEqual([10]);
  });

  it('subscriptions share one listener, which is there only while one of them waits', () => {
    const trials = [1, 2, 3].map(() => new Trial((wiring) => delayLine({ ...wiring, delay: 10 })));
    expect(listeners.size).toBe(0);
    for (const trial of trials) trial.send('a').jump(50);
    trials[0].subscription.unsubscribe();
    expect(listeners.size).toBe(1);
    showPage();
    expect([trials.map((trial) => trial.pass(0).values), listeners.size]).toEqual([[[], ['a'], ['a']], 0]);
  });
});

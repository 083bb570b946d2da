// The rules that hold for every operator. Each sample is set up to hold an event for an hour.
import { from, NEVER, Observable, of, Subject, take, tap } from 'rxjs';
import { InputError, LimitExceededError, PolicyError, type Event } from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, collect, event } from '../support/events.js';
import { carried, HOUR, SAMPLES, type Operator, type Options } from '../support/operators.js';
import { Rig } from '../support/rig.js';

describe.each(SAMPLES)('$name', (sample) => {
  const { name, call, forms, timed, size, callback, hasWatermark, isImmediate } = sample;
  const { takesAnyValue, holdsValues, outlastsSource, hasNoTimer } = sample;
  const create = (options: Options = {}, wait = HOUR): Operator => call({ ...timed?.(wait), ...options });
  const start = (options: Options = {}, wait = HOUR): Rig<Event<number>, unknown> =>
    new Rig((wiring) => create({ ...wiring, ...options }, wait));
  const refusalOf = (options: Options): unknown => thrownBy(() => NEVER.pipe(create(options)));
  const [one, two, three] = [event(1, 0), event(2, 0), event(3, 0)];
  /** All events that have come out so far, each once. */
  const seen = (outputs: unknown[]): number[] => [...new Set(carried(outputs))];
  /** Registers a rule where it applies. */
  const itIf = (applies: unknown, title: string, test: () => void): void => void (applies && it(title, test));

  // What makes the operator drop the events 2 and 3, and why.
  const dropping: [Options, number, string] | undefined = holdsValues
    ? [{ capacity: 1, overflow: 'dropNewest' }, 0, 'overflow']
    : hasWatermark
      ? [{ watermark: of(0), idleTimeout: undefined, maxOutOfOrder: undefined }, -9 * HOUR, 'late']
      : name === 'recent'
        ? [{}, -9 * HOUR, 'late']
        : undefined;

  afterEach(() => jest.useRealTimers());

  describe('options', () => {
    itIf(forms, 'are the same by position and by name', () => {
      const [byPosition, byName] = [call(...forms![0]), call(forms![1])].map((operator) => {
        jest.useFakeTimers({ now: 0 });
        const source = new Subject<Event<number>>();
        const outputs: unknown[] = [];
        source.pipe(operator).subscribe((output) => outputs.push([Date.now(), output]));
        for (const hours of [1, 1, 3, 1, 20, 1, 5]) {
          source.next(at(Date.now()));
          jest.advanceTimersByTime(hours * HOUR);
        }
        source.complete();
        return outputs;
      });
      expect(byPosition).not.toEqual([]);
      expect(byPosition).toEqual(byName);
    });

    it('with a misspelt name are refused at the call, with the nearest real one', () => {
      expectError(refusalOf({ capasity: 1 }), PolicyError, name, 'capasity', '"capacity"');
      expectError(refusalOf({ ondrop: () => {} }), PolicyError, 'ondrop', '"onDrop"');
    });

    it.each([0, -1, NaN])('with a size of %d are refused at the call, by name and value', (value) => {
      for (const option of ['capacity', ...(size ? [size] : [])]) {
        expectError(refusalOf({ [option]: value }), PolicyError, name, option, String(value), 'must be');
      }
    });

    it.each([
      ['atComplete', 'keep', 'flush'],
      ['atError', 'keep', 'discard'],
      ['ifInvalid', 'skip', 'drop'],
      ['onDrop', 'log', 'function'],
      ['scheduler', 'async', 'scheduler'],
    ])('refuse %s: "%s", and say what would be right', (option, value, right) => {
      expectError(refusalOf({ [option]: value }), PolicyError, option, value, right);
    });

    itIf(!holdsValues, "refuse 'wait', which only those that hold values have", () => {
      expectError(refusalOf({ atComplete: 'wait' }), PolicyError, 'atComplete', 'wait');
    });
  });

  describe('bad input', () => {
    /** The error came at once, and the event before it was not lost. */
    function expectAborted(rig: Rig<Event<number>, unknown>, ...words: string[]): void {
      expectError(rig.error, InputError, ...words);
      expect([rig.endedAt, rig.scheduler.hasTimer, rig.source.observed]).toEqual([0, false, false]);
      expect([seen(rig.values), rig.drops]).toEqual(holdsValues ? [[], [[one, 'error']]] : [[1], []]);
    }
    const needsEvents = name === 'delayLine' ? { since: 'eventTime' } : {};
    const canNeedEvents = !takesAnyValue || name === 'delayLine';
    /** Registers a rule for each of some inputs that are no events, where those are bad. */
    const itRefuses = (inputs: unknown[], title: string, test: (input: unknown) => void): void =>
      void (canNeedEvents && it.each(inputs)(title, test));

    itIf(takesAnyValue, 'there is none: any value comes out as it went in', () => {
      const inputs = [42, null, undefined, '', { content: 1 }];
      const rig = start()
        .push(...(inputs as never[]))
        .wait(HOUR);
      expect([rig.values.flat(), rig.drops, rig.end]).toStrictEqual([inputs, [], undefined]);
    });

    itRefuses([42, null, undefined, { content: 1 }], '%j is no event, and the error points to toEvent()', (input) => {
      expectAborted(start(needsEvents).push(one, input as never), name, 'toEvent()');
    });

    itRefuses([NaN, Infinity, 'noon'], '%p is no time', (startTime) => {
      const input = { content: 2, stamp: { startTime, endTime: 0, meta: {} } };
      expectAborted(start(needsEvents).push(one, input as never), String(startTime));
    });

    itIf(callback, 'a callback that throws is named, and is the cause', () => {
      const cause = new Error('no such device');
      const throwing = jest
        .fn()
        .mockReturnValueOnce('key')
        .mockImplementation(() => {
          throw cause;
        });
      const rig = start({ [callback!]: throwing, id: 'boiler' }).push(one, two);
      expectAborted(rig, name, 'boiler', callback!, 'no such device');
      expect((rig.error as Error).cause).toBe(cause);
    });

    describe("with ifInvalid: 'drop'", () => {
      const lenient = { ...needsEvents, ifInvalid: 'drop' };

      function expectDroppedWithoutTrace(bad: unknown, options: Options = {}): void {
        const onDrop = jest.fn();
        const [withBad, without] = [[bad as never], []].map((extra) => {
          const rig = start({ ...lenient, ...options, capacity: 2, onDrop });
          rig.push(...extra, one, two).wait(HOUR / 2);
          rig.push(...extra).wait(2 * HOUR);
          return [rig.complete().values, rig.times, rig.end];
        });
        expect(withBad).toEqual([without![0], without![1], 'complete']);
        expect(onDrop.mock.calls).toEqual(Array(2).fill([bad, 'error', expect.any(InputError)]));
        expectError(onDrop.mock.calls[0][2], InputError, name);
      }

      itRefuses(
        [42, null, { content: 2, stamp: { startTime: NaN, endTime: 0, meta: {} } }],
        '%j goes to onDrop with the cause, and changes nothing',
        (bad) => expectDroppedWithoutTrace(bad),
      );

      itIf(callback, 'so does an event on which a callback throws, however far ahead it is', () => {
        const throwing = (input: unknown): string => JSON.stringify(input).match(/^[12]$|"content":[12]/)![0];
        expectDroppedWithoutTrace(event(9, 50 * HOUR), { [callback!]: throwing });
      });

      itIf(canNeedEvents, 'and no onDrop, there is one warning, with the cause', () => {
        const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
        start({ ...lenient, onDrop: undefined }).push(42 as never, 43 as never);
        expect(warn.mock.calls).toEqual([[expect.stringContaining('toEvent()')]]);
      });

      itIf(name !== 'selectNext', 'capacity still fails the stream', () => {
        expectError(start({ ...lenient, capacity: 1 }).push(one, two).error, LimitExceededError);
      });

      itIf(dropping, 'other drops have no third argument', () => {
        const [options, time, reason] = dropping!;
        const onDrop = jest.fn();
        start({ ...options, ifInvalid: 'drop', onDrop }).push(one, event(2, time));
        expect(onDrop.mock.calls).toStrictEqual([[event(2, time), reason]]);
      });
    });
  });

  describe("at the source's end", () => {
    const failure = new Error('source');

    it('what is held comes out before completion', () => {
      const rig = start().push(one, two).complete().wait(HOUR);
      expect([seen(rig.values), rig.end, rig.endedAt]).toEqual([[1, 2], 'complete', outlastsSource ? HOUR : 0]);
    });

    it('what is held comes out before an error, which is passed on as it is', () => {
      const rig = start().push(one, two).fail(failure).wait(HOUR);
      expect([seen(rig.values), rig.endedAt]).toEqual([[1, 2], outlastsSource ? HOUR : 0]);
      expect(rig.error).toBe(failure);
    });

    itIf(!isImmediate, 'atComplete and atError each rule their own ending', () => {
      const outcomes = [
        { atComplete: 'flush', atError: 'discard' },
        { atComplete: 'discard', atError: 'flush' },
      ].flatMap((options) => [start(options).push(one).complete(), start(options).push(one).fail(failure)]);
      expect(outcomes.map((rig) => [rig.end, seen(rig.values), rig.scheduler.hasTimer])).toEqual([
        ['complete', [1], false],
        ['error', [], false],
        ['complete', [], false],
        ['error', [1], false],
      ]);
    });

    it('an empty source gives nothing', () => expect(collect(of().pipe(create()))).toEqual([]));
  });

  describe('drops', () => {
    itIf(dropping, 'go to onDrop with their reason, or else are one warning per subscription', () => {
      const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
      const [options, time, reason] = dropping!;
      const lost = [event(2, time), event(3, time)];
      expect(start(options).push(one, ...lost).drops).toEqual(lost.map((each) => [each, reason]));
      expect(warn).not.toHaveBeenCalled();

      jest.useFakeTimers({ now: 0 });
      const output = of(one, ...lost).pipe(create({ ...options, id: 'boiler' }));
      output.subscribe().unsubscribe();
      output.subscribe().unsubscribe();
      expect(warn).toHaveBeenCalledTimes(2);
      for (const word of [name, 'boiler', reason, 'onDrop']) expect(warn.mock.calls[0]![0]).toContain(word);
    });

    itIf(hasWatermark, 'from the future leave the watermark where it was', () => {
      const stray = event(2, 1e12);
      const rig = start({ maxFuture: HOUR }).push(stray, one).complete();
      expect([seen(rig.values), rig.drops]).toEqual([[1], [[stray, 'future']]]);
    });

    itIf(dropping, 'to an onDrop that throws end the stream with its error', () => {
      const [options, time] = dropping!;
      const onDrop = (): never => {
        throw new Error('disk full');
      };
      expectError(start({ ...options, onDrop }).push(one, event(2, time)).error, InputError, 'onDrop', 'disk full');
    });
  });

  itIf(name !== 'selectNext', 'holds up to capacity, and fails past it with nothing lost', () => {
    const rig = start({ capacity: 2 }).push(one, two);
    expect(rig.end).toBeUndefined();
    expectError(rig.push(three).error, LimitExceededError, 'capacity', '2');
    expect([...seen(rig.values), ...rig.drops.map(([{ content }]) => content)]).toEqual([1, 2, 3]);
  });

  describe('time', () => {
    const isTimed = !hasNoTimer;
    /** When outputs came that no arrival brought. */
    const wakeUps = ({ times }: Rig<Event<number>, unknown>): number[] => times.filter((time) => time > 0);

    // The rig's scheduler fails any test in which a second timer is pending.
    it('has one timer at most, and none while idle', () => {
      const rig = start();
      expect(rig.wait(3 * HOUR).scheduler.hasTimer).toBe(false);
      for (let i = 0; i < 50; i++) rig.push(event(i, rig.scheduler.now())).wait(HOUR / 8);
      expect([rig.wait(3 * HOUR).scheduler.hasTimer, seen(rig.values).length]).toEqual([false, 50]);
    });

    itIf(isTimed, 'has no timer after teardown', () => {
      const rig = start().push(one);
      expect(rig.scheduler.hasTimer).toBe(true);
      rig.subscription.unsubscribe();
      expect([rig.scheduler.hasTimer, rig.source.observed]).toEqual([false, false]);
    });

    itIf(timed, 'waits for longer than a platform timer can', () => {
      const rig = start({}, 2000 * HOUR)
        .push(one)
        .wait(3000 * HOUR);
      expect(wakeUps(rig)).toEqual([2000 * HOUR]);
      expect(Math.max(...rig.scheduler.waits)).toBeLessThan(2 ** 31);
    });

    itIf(isTimed, 'releases all that is overdue at a late wake-up', () => {
      const rig = start().push(one).wait(1).push(event(2, 1), event(3, 1));
      rig.scheduler.sleep(10 * HOUR);
      rig.wait(0);
      expect([seen(rig.values), rig.scheduler.hasTimer]).toEqual([[1, 2, 3], false]);
      expect(rig.times.at(-1)).toBe(10 * HOUR + 1);
    });

    itIf(isTimed, "runs on Jest's fake timers with no argument", () => {
      jest.useFakeTimers({ now: 0 });
      const source = new Subject<Event<number>>();
      const times: number[] = [];
      source.pipe(create()).subscribe(() => times.push(Date.now()));
      source.next(one);
      expect(jest.getTimerCount()).toBe(1);
      jest.advanceTimersByTime(2 * HOUR);
      expect([times.at(-1), jest.getTimerCount()]).toEqual([HOUR, 0]);
    });

    // Where stamps are compared with the clock, setting it back rightly moves the deadline.
    const measuresWaits = isTimed && name !== 'recent' && timed?.(HOUR)['watermark'] !== 'clock';
    itIf(measuresWaits, "doesn't stall when the system clock is set back", () => {
      jest.useFakeTimers({ now: 100 * HOUR });
      const source = new Subject<Event<number>>();
      const outputs: unknown[] = [];
      source.pipe(create()).subscribe((output) => outputs.push(output));
      source.next(one);
      jest.advanceTimersByTime(HOUR / 2);
      jest.setSystemTime(50 * HOUR);
      jest.advanceTimersByTime(HOUR / 2 - 100);
      expect(outputs).toEqual([]);
      jest.advanceTimersByTime(200);
      expect(carried(outputs)).toEqual([1]);
    });
  });

  describe('subscribers', () => {
    const eager: Options = { ...sample.eager, ...(hasWatermark && { watermark: 'events' }) };
    const spaced = (n: number): Event<number> => event(n, n * 2 * HOUR);

    it.each([
      ['a timer', {}],
      ['an arrival', eager],
    ])('may push values back from an output that %s brought: each is handled once, in order', (_, options) => {
      let pushed = 0;
      let depth = 0;
      let deepest = 0;
      const pushNext = (): void => void (pushed < 250 && rig.source.next(spaced(pushed++)));
      const feedBack = tap(() => {
        deepest = Math.max(deepest, ++depth);
        pushNext();
        pushNext();
        depth--;
      });
      const rig: Rig<Event<number>, unknown> = new Rig(
        (wiring) => (source) => source.pipe(create({ ...wiring, ...options }), feedBack),
      );
      pushNext();
      pushNext();
      rig.wait(1000 * HOUR).complete();
      expect(name === 'recent' ? seen(rig.values) : carried(rig.values)).toEqual([...Array(250).keys()]);
      expect([deepest, rig.drops, rig.end]).toEqual([1, [], 'complete']);
    });

    it('may complete the source from an output', () => {
      const rig: Rig<Event<number>, unknown> = new Rig(
        (wiring) => (source) =>
          source.pipe(
            create({ ...wiring, ...eager }),
            tap(() => rig.source.complete()),
          ),
      );
      rig.push(spaced(0), spaced(1)).wait(10 * HOUR);
      const endsAtFirst = isImmediate || name === 'batchMap';
      expect([seen(rig.values), rig.end]).toEqual([endsAtFirst ? [0] : [0, 1], 'complete']);
    });

    it('stop a synchronous source at once by unsubscribing', () => {
      jest.useFakeTimers({ now: 0 });
      let produced = 0;
      let producedAtOutput = 0;
      const source = new Observable<Event<number>>((subscriber) => {
        while (!subscriber.closed && produced < 1000) subscriber.next(spaced(produced++));
      });
      source.pipe(create(eager), take(1)).subscribe(() => (producedAtOutput = produced));
      expect([produced, jest.getTimerCount()]).toEqual([producedAtOutput, 0]);
    });

    it('each have their own state', () => {
      jest.useFakeTimers({ now: 0 });
      const source = new Subject<Event<number>>();
      const output = source.pipe(create({ atComplete: 'flush' }));
      const [early, late]: [unknown[], unknown[]] = [[], []];
      output.subscribe((value) => early.push(value));
      source.next(one);
      output.subscribe((value) => late.push(value));
      source.next(two);
      source.complete();
      expect([seen(early), seen(late)]).toEqual([[1, 2], [2]]);
    });

    it('get arrays that never change afterwards, and events that are not changed at all', () => {
      jest.useFakeTimers({ now: 0 });
      const copies: string[] = [];
      const inputs = Array.from({ length: 250 }, (_, i) => Object.freeze(event(i, (i * HOUR) / 3)));
      const output = from(inputs).pipe(
        create({ atComplete: 'flush' }),
        tap((value) => copies.push(JSON.stringify(value))),
      );
      const outputs = collect(output);
      expect(seen(outputs)).toHaveLength(250);
      expect(outputs.map((value) => JSON.stringify(value))).toEqual(copies);
    });
  });

  itIf(callback && !takesAnyValue, 'gives keyBy the content and the event, and compares keys as a Map does', () => {
    const keys = [NaN, NaN, 0, -0, '0', '__proto__', undefined, null, new Set(), new Set()];
    const keyBy = jest.fn((n: number) => keys[n]);
    const inputs = keys.map((_, n) => event(n, 0));
    const windows = start({ keyBy })
      .push(...inputs)
      .complete().values;
    expect(keyBy.mock.calls[0]).toEqual([0, inputs[0]]);
    const byKey = ['0+1', '2+3', ...'456789'];
    expect(windows.map((window) => carried(window).join('+')).sort()).toEqual(
      isImmediate ? [...'0123456789'] : name === 'trailingWindow' ? ['0', '2', ...byKey].sort() : byKey,
    );
    expect(windows).toContainEqual(expect.objectContaining({ key: '__proto__' }));
    expect(start().push(one).complete().values[0]).not.toHaveProperty('key');
  });
});

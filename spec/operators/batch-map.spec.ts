import { EMPTY, from, lastValueFrom, of, Subject, throwError, toArray } from 'rxjs';
import { marbles } from 'rxjs-marbles/jest';
import { batchMap, InputError, PolicyError } from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { timeline, Trial } from '../support/machine.js';
import { Rig } from '../support/rig.js';

/** A `batchMap` whose sends last until they are ended by hand. */
class Sending extends Trial<string, unknown> {
  readonly #sends: { values: string[]; times: number[]; replies: Subject<unknown>[] };

  constructor(options: object = {}) {
    const sends = { values: [] as string[], times: [] as number[], replies: [] as Subject<unknown>[] };
    super((wiring) => {
      const send = (values: string[]): Subject<unknown> => {
        sends.values.push(values.join(''));
        sends.times.push(wiring.scheduler.now());
        sends.replies.push(new Subject());
        return sends.replies.at(-1)!;
      };
      return batchMap(send, { ...wiring, ...options });
    });
    this.#sends = sends;
  }

  /** Each batch, with the time at which its send began. */
  get sent(): string {
    return timeline(this.#sends);
  }

  get reply(): Subject<unknown> {
    return this.#sends.replies.at(-1)!;
  }

  finishSend(): this {
    this.reply.complete();
    return this;
  }
}

const dropsOf = (values: string, reason: string): string[][] => [...values].map((value) => [value, reason]);

describe('batchMap', () => {
  it(
    'has one send in flight, emits what that gives, and lets the next batch grow meanwhile',
    marbles((m) => {
      const source = m.hot('-a-b-c--|');
      const expected = '    ---x-x---y-y-|';
      const send = (values: string[]) => m.cold('--r-r-|', { r: values.join('') });
      m.expect(source.pipe(batchMap(send))).toBeObservable(expected, { x: 'a', y: 'bc' });
    }),
  );

  it('takes Promises', async () => {
    const batches = from('abcde').pipe(
      batchMap(async (values) => values.join(''), { size: 2 }),
      toArray(),
    );
    expect(await lastValueFrom(batches)).toEqual(['ab', 'cd', 'e']);
  });

  it('takes an array or an async generator, as concatMap does', async () => {
    async function* echo(values: string[]): AsyncGenerator<string> {
      yield* values;
    }
    for (const send of [echo, (values: string[]) => values]) {
      expect(await lastValueFrom(from('abc').pipe(batchMap(send, { size: 2 }), toArray()))).toEqual([...'abc']);
    }
  });

  it('gives send an array that it may keep or change', () => {
    const trial = new Trial((wiring) => batchMap((values) => (values.splice(0), throwError(() => 'no')), wiring));
    expect(trial.send('a', 'b').pass(0).drops).toEqual(dropsOf('ab', 'error'));
  });

  it('gets through a long line of sends that are done at once', () => {
    const first = new Subject<number>();
    const trial = new Trial((wiring) => batchMap(([n]) => (n ? of(n) : first), { ...wiring, size: 1 }));
    for (let n = 0; n <= 20_000; n++) trial.send(n);
    first.complete();
    expect([trial.values.length, trial.values.at(-1), trial.end]).toEqual([20_000, 20_000, undefined]);
  });

  it('unsubscribes from the send in flight at teardown', () => {
    const sending = new Sending({ size: 1 }).send('a', 'b');
    expect(sending.reply.observed).toBe(true);
    sending.subscription.unsubscribe();
    expect([sending.reply.observed, sending.sent, sending.drops]).toEqual([false, 'a@0', []]);
  });

  it.each([
    [[], 'send'],
    [[of, { overflow: 'releaseOldest' }], 'second batch in flight'],
    [[of, { keyBy: String }], 'groupBy'],
    [[of, { maxWeight: 1 }], 'maxWeight needs weightOf'],
    [[of, 50], 'options'],
  ])('refuses %p', (args, words) => {
    expectError(
      thrownBy(() => batchMap(...(args as [never]))),
      PolicyError,
      'batchMap',
      words,
    );
  });
});

describe('a batch of batchMap starts', () => {
  it('by default from the timer, so a burst goes as one', () => {
    const sending = new Sending().send(...'abc');
    expect([sending.sent, sending.pass(0).sent]).toEqual(['', 'abc@0']);
  });

  it('within the arrival that fills it', () => {
    expect(new Sending({ size: 2, maxWait: 10 }).send(...'abc').sent).toBe('ab@0');
  });

  it('when its oldest value has waited maxWait, counted from its arrival', () => {
    const sending = new Sending({ maxWait: 10 }).send('a').pass(9).send('b').pass(3).send('c');
    expect(sending.pass(3).finishSend().pass(50).sent).toBe('ab@10 c@22');
  });

  it('as soon as the one before is done, if it is full or overdue, with the oldest values up to size', () => {
    const sending = new Sending({ size: 2, maxWait: 10 })
      .send(...'abcde')
      .pass(1)
      .finishSend();
    expect(sending.pass(20).finishSend().sent).toBe('ab@0 cd@1 e@21');
  });

  it('with values up to maxWeight, and one that is too heavy alone', () => {
    const sending = new Sending({ weightOf: Number, maxWeight: 5, maxWait: 10 }).send(...'229141');
    expect(sending.finishSend().finishSend().finishSend().pass(10).sent).toBe('22@0 9@0 14@0 1@10');
  });

  it('without a value that arrives after a punctual timer would have sent it', () => {
    expect(new Sending({ maxWait: 10 }).send('a').block(10).send('b').block(1).send('c').sent).toBe('ab@11');
  });

  it('the same with maxWait 0, where a timer counts as late only after 4 ms', () => {
    expect(new Sending().send('a').block(4).send('b').block(1).send('c').sent).toBe('ab@5');
  });

  it('within a value of flushOn', () => {
    const flushOn = new Subject<void>();
    const sending = new Sending({ maxWait: 10, flushOn });
    flushOn.next();
    sending.send('a', 'b');
    flushOn.next();
    expect([sending.sent, sending.machine.timers]).toEqual(['ab@0', 0]);
  });

  it('after flushOn as soon as the one in flight is done, until all that was held has gone', () => {
    const flushOn = new Subject<void>();
    const sending = new Sending({ size: 2, maxWait: 10, flushOn }).send(...'abcde');
    flushOn.next();
    expect(sending.finishSend().finishSend().send('f').finishSend().pass(10).sent).toBe('ab@0 cd@0 e@0 f@10');
  });
});

describe.each([
  ['completes', 'atComplete', (source: Subject<string>) => source.complete(), 'complete'],
  ['fails', 'atError', (source: Subject<string>) => source.error('source'), 'source'],
])("when batchMap's source %s", (_, option, endSource, end) => {
  it.each([undefined, 'wait', 'flush'])('with %s it sends the rest a batch at a time, and then ends', (mode) => {
    const sending = new Sending({ size: 2, maxWait: 100, [option]: mode }).send(...'abcde');
    endSource(sending.source);
    sending.pass(1).finishSend().pass(1).finishSend().pass(1);
    expect([sending.sent, sending.end]).toEqual(['ab@0 cd@1 e@2', undefined]);
    expect([sending.finishSend().end, sending.drops]).toEqual([end, []]);
  });

  it('with discard it sends no more, but awaits the one in flight', () => {
    const sending = new Sending({ size: 2, [option]: 'discard' }).send(...'abcde');
    endSource(sending.source);
    sending.reply.next('stored');
    expect([sending.values, sending.end]).toEqual([['stored'], undefined]);
    expect([sending.finishSend().end, sending.sent, sending.drops]).toEqual([end, 'ab@0', []]);
  });

  it('and then a send fails, that is the error', () => {
    const sending = new Sending({ size: 2 }).send(...'abc');
    endSource(sending.source);
    sending.reply.error('send');
    expect([sending.end, sending.drops]).toEqual(['send', dropsOf('abc', 'error')]);
  });
});

describe('when a send fails', () => {
  it('its values and the rest go to onDrop, and those of earlier sends do not', () => {
    const sending = new Sending({ size: 2 }).send(...'abcde').finishSend();
    sending.reply.error('refused');
    expect([sending.end, sending.drops, sending.source.observed]).toEqual(['refused', dropsOf('cde', 'error'), false]);
  });

  describe.each([new Error('refused'), new InputError('from an operator within send')])('with %p', (failure) => {
    const throwing = (): never => {
      throw failure;
    };

    it.each([
      ['thrown', throwing],
      ['notified', () => throwError(() => failure)],
    ])('%s, that is passed on as it is, whatever ifInvalid says', (_, send) => {
      const rig = new Rig((wiring) => batchMap(send, { ...wiring, size: 1, ifInvalid: 'drop' })).push('a');
      expect(rig.error).toBe(failure);
      expect(rig.drops).toEqual(dropsOf('a', 'error'));
    });
  });

  it('by a rejected Promise, that is the error', async () => {
    const output = of('a').pipe(batchMap(() => Promise.reject('refused'), { onDrop: () => {} }));
    await expect(lastValueFrom(output)).rejects.toBe('refused');
  });

  it.each([undefined, 5, 'ok', { ok: true }, new Date(0)])('by returning %p, that is an InputError', (reply) => {
    const rig = new Rig((wiring) => batchMap(() => reply as never, wiring)).push('a');
    expectError(rig.error, InputError, 'batchMap', 'send must return a Promise or an Observable');
    expect(rig.drops).toEqual(dropsOf('a', 'error'));
  });
});

describe("batchMap's capacity", () => {
  it('counts no value in flight, but its error reports those to onDrop too', () => {
    const sending = new Sending({ size: 2, capacity: 2 }).send(...'abcd');
    expect(sending.end).toBeUndefined();
    expect(sending.send('e').end).toMatch(/^LimitExceededError: batchMap: holds 3/);
    expect([sending.drops, sending.reply.observed]).toEqual([dropsOf('abcde', 'error'), false]);
  });

  it.each([
    ['dropOldest', 'ab@0 de@0', 'c'],
    ['dropNewest', 'ab@0 cd@0', 'e'],
  ])('with %s never touches values in flight', (overflow, sent, dropped) => {
    const sending = new Sending({ size: 2, capacity: 2, overflow }).send(...'abcde').finishSend();
    expect([sending.sent, sending.drops]).toEqual([sent, dropsOf(dropped, 'overflow')]);
  });
});

it("batchMap with ifInvalid: 'drop' drops a value whose weight is none, and goes on", () => {
  const send = jest.fn(() => EMPTY);
  const trial = new Trial((wiring) => batchMap(send, { ...wiring, weightOf: Number, maxWeight: 5, ifInvalid: 'drop' }));
  trial.send(...'2x3');
  expect([send.mock.calls, trial.drops, trial.end]).toEqual([[[['2', '3']]], dropsOf('x', 'error'), undefined]);
});

import fc from 'fast-check';
import { VirtualTimeScheduler } from 'rxjs';
import { createTaskQueue, PolicyError } from '../../src/index';
import { Machine } from '../buffers/machine';
import { gate } from './support/waiting';

describe('createTaskQueue', () => {
  beforeEach(() => void jest.useFakeTimers({ now: 1000 }));
  afterEach(() => void jest.useRealTimers());

  it('checks its options at the call', () => {
    expect(() => createTaskQueue({ delay: -1 })).toThrow(PolicyError);
    expect(() => createTaskQueue({ dely: 1 } as never)).toThrow('unknown option "dely". Did you mean "delay"?');
  });

  it('takes its time from the scheduler', async () => {
    const scheduler = new VirtualTimeScheduler();
    const [queue, ran] = [createTaskQueue({ delay: 50, scheduler }), [] as string[]];
    const handler = ({ id }: { id: string }): void => {
      ran.push(`${id}@${scheduler.now()}`);
      if (id === 'b') throw new Error('no');
    };
    queue.failed$.subscribe(({ id }) => ran.push(`${id} failed`));
    queue.process(handler, { attempts: 2, backoff: 100 });
    expect(await queue.schedule('a', 1)).toEqual({ status: 'scheduled', id: 'a', dueAt: 50 });
    await queue.schedule('b', 2, { delay: 10 });
    scheduler.flush();
    expect(ran).toEqual(['b@10', 'a@50', 'b@110', 'b failed']);
  });

  it('has one timer while a task can start, and none otherwise', async () => {
    const queue = createTaskQueue({ delay: '1h' });
    await queue.schedule('a', 1);
    expect(jest.getTimerCount()).toBe(0);
    queue.process(jest.fn());
    await queue.schedule('b', 1, { delay: 5 });
    expect(jest.getTimerCount()).toBe(1);
    await Promise.all([queue.cancel('a'), queue.cancel('b')]);
    expect(jest.getTimerCount()).toBe(0);
    await queue.schedule('c', 1);
    await queue.close();
    expect(jest.getTimerCount()).toBe(0);
  });

  it('hands over the very value that it was given, and never from within schedule', async () => {
    const [queue, payload, handler] = [createTaskQueue(), new Map([[1n, new Date(0)]]), jest.fn()];
    queue.process(handler);
    await queue.schedule('a', payload);
    expect(handler).not.toHaveBeenCalled();
    await jest.advanceTimersByTimeAsync(1);
    expect(handler.mock.calls[0][0].payload).toBe(payload);
  });

  it('works off a backlog without a timer for each task', async () => {
    const [queue, handler] = [createTaskQueue({ delay: 5 }), jest.fn(async () => {})];
    for (let i = 0; i < 1000; i++) await queue.schedule(`${i}`, i);
    queue.process(handler);
    await jest.advanceTimersToNextTimerAsync();
    expect(handler).toHaveBeenCalledTimes(1000);
  });

  it('gives the event loop a turn between the runs of a task that schedules itself', async () => {
    const queue = createTaskQueue();
    let runs = 0;
    queue.process(({ id }) => ++runs < 100 && queue.schedule(id, null));
    await queue.schedule('again', null);
    jest.runOnlyPendingTimers();
    for (let i = 0; i < 1000; i++) await Promise.resolve();
    expect(runs).toBe(1);
  });

  it('resolves close with every task that is not done, by due time', async () => {
    const [queue, held] = [createTaskQueue<string>(), gate()];
    const handler = async ({ payload }: { payload: string }): Promise<void> => {
      if (payload.includes('while closing')) await held.opened;
      if (payload.includes('fails')) throw new Error('no');
    };
    queue.process(handler, { attempts: 2, backoff: '1h', concurrency: 3 });
    await queue.schedule('a', 'not due', { delay: 500 });
    await queue.schedule('b', 'fails', { delay: 1 });
    await queue.schedule('c', 'fails while closing', { delay: 2 });
    await queue.schedule('d', 'ends while closing', { delay: 3 });
    await jest.advanceTimersByTimeAsync(10);
    await queue.schedule('d', 'waits for its id');
    const closed = queue.close();
    held.open();
    expect(await closed).toEqual([
      { id: 'b', payload: 'fails', dueAt: 1001 },
      { id: 'c', payload: 'fails while closing', dueAt: 1002 },
      { id: 'd', payload: 'waits for its id', dueAt: 1010 },
      { id: 'a', payload: 'not due', dueAt: 1500 },
    ]);
    expect(jest.getTimerCount()).toBe(0);
  });

  it('waits for a handler that closes the queue itself', async () => {
    const [queue, held, log] = [createTaskQueue(), gate(), [] as string[]];
    queue.process(async () => {
      void queue.close().then((left) => log.push(`closed with ${left.length}`));
      await held.opened;
      log.push('done');
    });
    await queue.schedule('a', 1);
    await jest.advanceTimersByTimeAsync(10);
    held.open();
    await queue.close();
    expect(log).toEqual(['done', 'closed with 0']);
  });

  it('runs each task that was neither replaced nor cancelled once, when due, and an id one at a time', async () => {
    const [id, ms] = [fc.constantFrom('a', 'b', 'c'), fc.nat(20)];
    const step = fc.record({ call: fc.constantFrom('replace', 'keep', 'cancel'), id, delay: ms, takes: ms, gap: ms });
    const property = fc.asyncProperty(fc.array(step, { maxLength: 30 }), fc.nat(2), async (steps, extra) => {
      const queue = createTaskQueue<number>();
      const pending = new Map<string, { task: number; dueAt: number }>();
      const running = new Set<string>();
      const failures: unknown[] = [];
      queue.failed$.subscribe(({ error }) => failures.push(error));
      const handler = async ({ id, payload }: { id: string; payload: number }): Promise<void> => {
        expect([pending.get(id)?.task, running.has(id)]).toEqual([payload, false]);
        expect(Date.now()).toBeGreaterThanOrEqual(pending.get(id)!.dueAt);
        pending.delete(id);
        expect(running.add(id).size).toBeLessThanOrEqual(1 + extra);
        await new Promise((resolve) => setTimeout(resolve, steps[payload]!.takes));
        running.delete(id);
      };
      queue.process(handler, { concurrency: 1 + extra });

      for (const [task, { call, id, delay, gap }] of steps.entries()) {
        if (call === 'cancel') {
          const expected = pending.delete(id) ? 'cancelled' : running.has(id) ? 'running' : 'not_found';
          expect(await queue.cancel(id)).toBe(expected);
        } else {
          const status = !pending.has(id) ? 'scheduled' : call === 'keep' ? 'kept' : 'replaced';
          if (status !== 'kept') pending.set(id, { task, dueAt: Date.now() + delay });
          const expected = { status, id, dueAt: pending.get(id)!.dueAt };
          expect(await queue.schedule(id, task, { delay, ifPending: call })).toEqual(expected);
        }
        await jest.advanceTimersByTimeAsync(gap);
      }
      await jest.runAllTimersAsync();
      expect([failures, pending.size, await queue.close()]).toEqual([[], 0, []]);
    });
    await fc.assert(property, { seed: 7, numRuns: 100 });
  });
});

describe('createTaskQueue, when its timer is late', () => {
  /** A queue with a delay of 100. A task whose payload is `'slow'` runs until `held` is opened. */
  function setUp() {
    const [scheduler, held, ran] = [new Machine(), gate(), [] as string[]];
    const queue = createTaskQueue<string>({ delay: 100, scheduler });
    const work = (concurrency = 1): void =>
      queue.process(
        ({ payload }) => {
          ran.push(`${payload}@${scheduler.now()}`);
          return payload === 'slow' ? held.opened : undefined;
        },
        { concurrency },
      );
    const statusOf = async (...args: Parameters<typeof queue.schedule>) => (await queue.schedule(...args)).status;
    return { scheduler, queue, held, ran, work, statusOf };
  }

  it.each(['replace', 'keep'] as const)('settles an overdue task against ifPending: %s', async (ifPending) => {
    const { scheduler, queue, ran, work } = setUp();
    work();
    await queue.schedule('a', 'first');
    scheduler.stayBusy(150);
    expect(await queue.schedule('a', 'second', { ifPending })).toEqual({ status: 'scheduled', id: 'a', dueAt: 250 });
    expect(ran).toEqual([]);
    await scheduler.run(500);
    expect(ran).toEqual(['first@150', 'second@250']);
  });

  it("runs an id's settled tasks in order and one at a time, and replaces only the newest", async () => {
    const { scheduler, queue, held, ran, work, statusOf } = setUp();
    work(5);
    for (const payload of ['slow', 'second', 'third']) {
      await queue.schedule('a', payload);
      scheduler.stayBusy(101);
    }
    expect([await statusOf('a', 'fourth'), await statusOf('a', 'fifth')]).toEqual(['scheduled', 'replaced']);
    await scheduler.run(197);
    expect(ran).toEqual(['slow@303']);
    held.open();
    await scheduler.run();
    expect(ran).toEqual(['slow@303', 'second@500', 'third@500', 'fifth@500']);
  });

  it('cancels a settled task together with the one behind it', async () => {
    const { scheduler, queue, ran, work } = setUp();
    work();
    await queue.schedule('a', 'first');
    scheduler.stayBusy(150);
    await queue.schedule('a', 'second');
    expect([await queue.cancel('a'), await queue.cancel('a')]).toEqual(['cancelled', 'not_found']);
    await scheduler.run(500);
    expect(ran).toEqual([]);
  });

  it('resolves close with the settled tasks too', async () => {
    const { scheduler, queue, work } = setUp();
    work();
    await queue.schedule('a', 'first');
    scheduler.stayBusy(150);
    await queue.schedule('a', 'second');
    expect((await queue.close()).map(({ payload }) => payload)).toEqual(['first', 'second']);
  });

  it('replaces a task that is due just now', async () => {
    const { scheduler, queue, work, statusOf } = setUp();
    work();
    await queue.schedule('a', 'first');
    scheduler.stayBusy(100);
    expect(await statusOf('a', 'second')).toBe('replaced');
  });

  it('replaces an overdue task that has had no worker before now', async () => {
    const { scheduler, queue, work, statusOf } = setUp();
    await Promise.all([queue.schedule('a', 'first'), queue.schedule('b', 'first')]);
    scheduler.stayBusy(150);
    expect(await statusOf('a', 'second')).toBe('replaced');
    work();
    expect(await statusOf('b', 'second')).toBe('replaced');
  });

  it.each([
    ['room', 'other', 1],
    ['its id', 'a', 2],
  ])('replaces an overdue task that waits for %s, or did until now', async (_, slowId, concurrency) => {
    const { scheduler, queue, held, work, statusOf } = setUp();
    work(concurrency);
    await queue.schedule(slowId, 'slow');
    await scheduler.run(100);
    await queue.schedule('a', 'first');
    scheduler.stayBusy(150);
    expect(await statusOf('a', 'second')).toBe('replaced');
    scheduler.stayBusy(150);
    held.open();
    for (let turn = 0; turn < 20; turn++) await Promise.resolve();
    expect(await statusOf('a', 'third')).toBe('replaced');
  });

  it.each(['scheduled', 'kept', 'cancelled', 'not_found'])(
    'is woken from sleep by a call that gives %s',
    async (status) => {
      const { scheduler, queue, ran, work, statusOf } = setUp();
      work();
      await queue.schedule('a', 'first');
      await queue.schedule('kept', 'later', { delay: '1h' });
      await queue.schedule('cancelled', 'later', { delay: '1h' });
      scheduler.sleep(500);
      const isSchedule = status === 'scheduled' || status === 'kept';
      expect(await (isSchedule ? statusOf(status, 'new', { ifPending: 'keep' }) : queue.cancel(status))).toBe(status);
      await scheduler.run();
      expect(ran).toEqual(['first@500']);
    },
  );
});

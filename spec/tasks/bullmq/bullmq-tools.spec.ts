import type { Queue } from 'bullmq';
import { Records } from '../../../src/tasks/bullmq/records';
import { useRedisQueues } from '../support/queues';
import { describeWithRedis } from '../support/redis';
import { eventually, gate } from '../support/waiting';

describeWithRedis("a queue under BullMQ's own tools", () => {
  const { redis, errors, open, bullMq, drained } = useRedisQueues();
  const delayed = (): Promise<string[]> => redis.call<string[]>('ZRANGE', 'bull:q:delayed', 0, -1);

  /** Leaves the id `a` with a task that has failed once, and whose retry is due after `backoff`. */
  async function awaitingRetry(backoff: number | string): Promise<void> {
    const queue = open();
    const closed = new Promise((resolve) => {
      const failAndClose = (): never => {
        resolve(queue.close());
        throw new Error('no');
      };
      queue.process(failAndClose, { attempts: 2, backoff });
    });
    await queue.schedule('a', 'first');
    await closed;
    expect(await delayed()).toHaveLength(1);
  }

  describe('that remove jobs', () => {
    it.each<[string, (jobs: Queue) => Promise<unknown>]>([
      ['drain', (jobs) => jobs.drain(true)],
      ['clean', (jobs) => jobs.clean(0, 0, 'delayed')],
      ['remove', async (jobs) => jobs.remove((await delayed())[0]!)],
      ['obliterate', (jobs) => jobs.obliterate()],
    ])('runs the retry that %s took away, as the last attempt, and then the id works again', async (_, remove) => {
      await awaitingRetry(0);
      const jobs = bullMq();
      await eventually(async () => (await remove(jobs), expect(await delayed()).toEqual([])));

      const [queue, failures] = [open({ lockDuration: '1s' }), [] as unknown[]];
      queue.failed$.subscribe(({ payload, attempts }) => failures.push([payload, attempts]));
      queue.process(({ payload }) => payload === 'first' && Promise.reject(new Error('no')), { attempts: 2 });
      await drained();
      await eventually(() => expect(failures).toEqual([['first', 2]]));
      expect(await queue.schedule('a', 'second')).toMatchObject({ status: 'scheduled' });
      await drained();
    });

    it("gives a task its job back though an entry of the outbox can't be read, and reports that", async () => {
      await awaitingRetry('1h');
      await bullMq().drain(true);
      await redis.call('HSET', 'rxjs-windowing:q:outbox', 'broken', '{');
      const queue = open({ lockDuration: '1s' });
      queue.process(jest.fn());
      await eventually(async () => expect(await delayed()).toHaveLength(1));
      await queue.close();
      expect(errors.splice(0)).toContainEqual(expect.objectContaining({ message: expect.stringContaining('JSON') }));
    });

    it('gives a retry and a pending task their jobs back, for the times that they had', async () => {
      await awaitingRetry('1h');
      const [queue, jobs] = [open({ lockDuration: '1s' }), bullMq()];
      const { dueAt } = await queue.schedule('b', 1, { delay: '2h' });
      const retryAt = Number(await redis.call('HGET', 'rxjs-windowing:q:task:"a"', 'retryAt'));
      await eventually(async () => expect(await redis.call('EXISTS', 'rxjs-windowing:q:outbox')).toBe(0));
      await jobs.drain(true);

      queue.process(jest.fn());
      await eventually(async () => expect(await delayed()).toHaveLength(2));
      const times = (await jobs.getDelayed()).map((job) => [job.data.id, job.timestamp + job.delay]);
      expect(Object.fromEntries(times)).toEqual({ a: retryAt, b: dueAt });
    });

    it("frees an id as soon as its next task is due, though it is another worker's turn to search", async () => {
      await awaitingRetry(0);
      await bullMq().drain(true);
      await redis.call('SET', 'rxjs-windowing:q:search-turn', '');
      const [queue, ran] = [open(), [] as unknown[]];
      await queue.schedule('a', 'second');
      queue.process(({ payload }) => ran.push(payload));
      await drained();
      expect(ran).toEqual(['first', 'second']);
    });

    it('finds the tasks among more keys than one turn searches, whatever the prefix', async () => {
      await redis.call('EVAL', "for i = 1, 12000 do redis.call('SET', 'other:' .. i, '') end", 0);
      const [prefix, ids] = ['[a]*\\', Array.from({ length: 40 }, (_, i) => `"${i}\ud800`)];
      const producer = open({ prefix });
      await Promise.all(ids.map((id) => producer.schedule(id, null)));
      await producer.close();
      await redis.call('DEL', ...(await redis.call<string[]>('KEYS', '*:bull:*')));

      const ran: string[] = [];
      open({ prefix, lockDuration: '1s' }).process(({ id }) => ran.push(id));
      await eventually(() => expect(new Set(ran)).toEqual(new Set(ids)));
    });

    it('adds no job for a task whose worker still holds the lock', async () => {
      const [queue, held] = [open({ lockDuration: '1h' }), gate()];
      const handler = jest.fn(() => held.opened);
      await queue.schedule('a', 1);
      queue.process(handler);
      await eventually(() => expect(handler).toHaveBeenCalled());
      await queue.schedule('witness', 2, { delay: '1h' });
      await eventually(async () => expect(await redis.call('EXISTS', 'rxjs-windowing:q:outbox')).toBe(0));
      const [[running], [witness]] = [await redis.call<string[]>('LRANGE', 'bull:q:active', 0, -1), await delayed()];
      await redis.call('DEL', `bull:q:${running}`, `bull:q:${witness}`, 'bull:q:delayed', 'bull:q:active');

      const [other, otherHandler] = [open({ lockDuration: '1s' }), jest.fn()];
      other.process(otherHandler);
      await eventually(async () => expect(await delayed()).toContain(witness));
      await other.close();
      const jobsOfRunning = await redis.call('EXISTS', `bull:q:${running}`);
      held.open();
      expect([jobsOfRunning, otherHandler.mock.calls]).toEqual([0, []]);
    });
  });

  describe('that show failed jobs', () => {
    it('fails the job of a task that is out of attempts, and no other, with its reason and stack', async () => {
      const [queue, error, tried] = [open(), new Error('no luck'), [] as string[]];
      queue.failed$.subscribe();
      const handler = ({ id }: { id: string }): void => {
        const isRetry = tried.includes(id);
        tried.push(id);
        if (id === 'hopeless' || !isRetry) throw error;
      };
      queue.process(handler, { attempts: 2, backoff: 0 });
      await Promise.all([queue.schedule('hopeless', 1), queue.schedule('lucky', 2)]);
      await drained();
      await queue.close();
      expect(await bullMq().getFailed()).toMatchObject([
        { data: { id: 'hopeless' }, failedReason: 'no luck', stacktrace: [error.stack] },
      ]);
      expect(errors).toEqual([]);
    });

    // The last two are signals to BullMQ when they are thrown at it.
    it.each([
      [undefined, 'undefined'],
      [new Error('DelayedError'), 'DelayedError'],
      [new Error('bullmq:rateLimitExceeded'), 'bullmq:rateLimitExceeded'],
    ])('fails the job of a handler that throws %p', async (thrown, failedReason) => {
      const queue = open();
      queue.failed$.subscribe();
      queue.process(() => Promise.reject(thrown));
      await queue.schedule('a', 1);
      await drained();
      expect(await bullMq().getFailed()).toMatchObject([{ failedReason }]);
    });

    it('keeps the job of a task that fails before the process that scheduled it has tidied up', async () => {
      const [queue, failed, { confirm }] = [open(), gate(), Records.prototype];
      jest.spyOn(Records.prototype, 'confirm').mockImplementation(async function (this: Records, reminders) {
        await failed.opened;
        return confirm.call(this, reminders);
      });
      queue.failed$.subscribe();
      queue.process(() => Promise.reject(new Error('no')));
      await queue.schedule('a', 1);
      await drained().finally(failed.open);
      await queue.close();
      expect(await bullMq().getFailedCount()).toBe(1);
    });

    it('keeps the last 1,000', async () => {
      const queue = open({ lockDuration: '1h' });
      queue.failed$.subscribe();
      await queue.schedule('oldest', null);
      queue.process(() => Promise.reject(new Error('no')), { concurrency: 50 });
      await drained();
      await Promise.all(Array.from({ length: 1000 }, (_, i) => queue.schedule(`${i}`, null)));
      await eventually(async () => expect(await redis.call('KEYS', 'rxjs-windowing:q:task:*')).toEqual([]));
      await drained();
      const ids = (await bullMq().getFailed()).map((job) => job.data.id);
      expect([ids.length, ids.includes('oldest')]).toEqual([1000, false]);
    });

    it('does not run a task again when its failed job is retried', async () => {
      const [queue, handler] = [open(), jest.fn().mockRejectedValue(new Error('no'))];
      queue.failed$.subscribe();
      queue.process(handler);
      await queue.schedule('a', 1);
      await drained();
      const [job] = await bullMq().getFailed();
      await job!.retry();
      await eventually(async () => expect(await redis.call('EXISTS', `bull:q:${job!.id}`)).toBe(0));
      expect(handler).toHaveBeenCalledTimes(1);
    });
  });
});

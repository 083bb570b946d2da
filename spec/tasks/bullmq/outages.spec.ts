import { Queue } from 'bullmq';
import type { TaskQueue } from '../../../src/index';
import { Records } from '../../../src/tasks/bullmq/records';
import { useRedisQueues } from '../support/queues';
import { describeWithRedis } from '../support/redis';
import { eventually, gate, sleep } from '../support/waiting';

describeWithRedis('a queue whose Redis fails', () => {
  const { redis, errors, open, drained } = useRedisQueues();

  /** A queue with a short timeout that has reached Redis. */
  async function connected(): Promise<TaskQueue> {
    const queue = open({ timeout: 300 });
    await eventually(() => queue.cancel('nothing'));
    return queue;
  }

  it('loses no task when Redis is killed and restarted with its append-only file', async () => {
    const [queue, ran, held] = [open({ lockDuration: '1s' }), new Set<string>(), gate()];
    const ids = Array.from({ length: 300 }, (_, i) => `${i}`);
    await Promise.all([...ids, 'cancelled'].map((id) => queue.schedule(id, null, { delay: +id || 0 })));
    await queue.schedule('far off', null, { delay: '1h' });
    await queue.cancel('cancelled');
    queue.process(({ id }) => ran.add(id).size > 50 && held.opened, { concurrency: 5 });
    await eventually(() => expect(ran.size).toBeGreaterThan(50));

    await redis.kill();
    held.open();
    // Longer than the locks last.
    await sleep(1200);
    await redis.start();
    expect(await queue.cancel('far off')).toBe('cancelled');
    await drained();
    expect(ran).toEqual(new Set(ids));
  });

  it('does not start a task again in the worker that lost its lock and is still running it', async () => {
    const [queue, held] = [open({ lockDuration: '1s' }), gate()];
    const handler = jest.fn(() => held.opened);
    queue.process(handler, { concurrency: 5 });
    await queue.schedule('a', 1);
    await eventually(() => expect(handler).toHaveBeenCalled());
    const [token] = await redis.call<string[]>('LRANGE', 'bull:q:active', 0, -1);
    await redis.call('DEL', `bull:q:${token}:lock`);
    // BullMQ counts how often it has handed a job out.
    await eventually(async () => expect(Number(await redis.call('HGET', `bull:q:${token}`, 'ats'))).toBeGreaterThan(1));
    await sleep(100);
    held.open();
    await drained();
    expect(handler).toHaveBeenCalledTimes(1);
  });

  it('rejects calls while Redis is down, and makes none of them later', async () => {
    const queue = await connected();
    await redis.kill();
    await expect(queue.schedule('a', 1)).rejects.toThrow(
      /^schedule "a": Redis can't be reached \(.+\)\. Nothing was changed\.$/,
    );
    await expect(queue.cancel('a')).rejects.toThrow(`cancel "a": Redis can't be reached`);
    await redis.start();
    await eventually(() => queue.cancel('nothing'));
    expect(await redis.call('KEYS', 'rxjs-windowing:*')).toEqual([]);
  });

  it('rejects a call while Redis hangs, and does not make it when Redis wakes', async () => {
    const queue = await connected();
    redis.process.signal('SIGSTOP');
    await expect(queue.schedule('a', 1)).rejects.toThrow('(no answer in 300 ms). Nothing was changed.');
    redis.process.signal('SIGCONT');
    await eventually(() => queue.cancel('nothing'));
    expect(await redis.call('KEYS', 'rxjs-windowing:*')).toEqual([]);
  });

  it('says that the outcome is unknown when Redis is lost under a change', async () => {
    const queue = open();
    await redis.call('CLIENT', 'PAUSE', 60_000, 'WRITE');
    const call = expect(queue.schedule('a', 1)).rejects.toThrow('The change may or may not have been made.');
    await eventually(async () => expect(await redis.call('CLIENT', 'LIST')).toContain('cmd=eval'));
    await redis.kill();
    await call;
  });

  it('refuses new tasks while Redis is out of memory, and works off the old', async () => {
    const [queue, failures] = [open(), [] as unknown[]];
    await queue.schedule('old', 1);
    await redis.call('CONFIG', 'SET', 'maxmemory', 1);
    await expect(queue.schedule('new', 1)).rejects.toThrow('schedule "new": Redis refused the change (OOM');
    queue.failed$.subscribe(({ id, attempts }) => failures.push([id, attempts]));
    queue.process(() => Promise.reject(new Error('no')), { attempts: 2, backoff: 0 });
    await drained();
    expect(failures).toEqual([['old', 2]]);
  });

  it('adds the job that a dead process owes once Redis has memory again', async () => {
    jest.spyOn(Queue.prototype, 'add').mockRejectedValueOnce(new Error('no'));
    await open().schedule('a', 1);
    await redis.call('CONFIG', 'SET', 'maxmemory', 1);
    const [queue, handler] = [open({ lockDuration: '1s' }), jest.fn()];
    queue.process(handler);
    await eventually(() => expect(errors.map(({ message }) => message).join()).toContain('OOM'));
    await redis.call('CONFIG', 'SET', 'maxmemory', 0);
    await drained();
    expect(handler.mock.calls).toEqual([[{ id: 'a', payload: 1 }]]);
  });

  it("starts BullMQ's Queue anew after it has failed to start", async () => {
    jest.spyOn(Queue.prototype, 'waitUntilReady').mockRejectedValue(new Error('no'));
    const queue = open();
    await queue.schedule('a', 1, { delay: '1h' });
    jest.restoreAllMocks();
    await queue.schedule('b', 2, { delay: '1h' });
    expect([errors, await redis.call('ZCARD', 'bull:q:delayed')]).toEqual([[new Error('no')], 1]);
  });

  it('names a missing password as the cause', async () => {
    await redis.call('CONFIG', 'SET', 'requirepass', 'made-up');
    const queue = open({ timeout: 300 });
    await eventually(() => expect(queue.schedule('a', 1)).rejects.toThrow(/refused the login \(NOAUTH/));
  });

  it('starts working when Redis comes up after it', async () => {
    await redis.kill();
    const [queue, handler] = [open(), jest.fn()];
    queue.process(handler);
    await eventually(() => expect(errors[0]).toMatchObject({ code: 'ECONNREFUSED' }));
    await Promise.all([queue.schedule('a', 1), redis.start()]);
    await drained();
    expect(handler.mock.calls).toEqual([[{ id: 'a', payload: 1 }]]);
  });

  it('warns once of an outage without onError', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation();
    await redis.kill();
    await expect(open({ timeout: 400, onError: undefined }).cancel('a')).rejects.toThrow("can't be reached");
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^Task queue "q": connect ECONNREFUSED .* Use onError/)]]);
  });

  it('waits in close for a handler while Redis is down, and runs its task again later', async () => {
    const [first, held, log] = [open({ lockDuration: '1s', timeout: 300 }), gate(), [] as string[]];
    first.process(() => (log.push('start'), held.opened.then(() => log.push('end'))));
    await open().schedule('a', 1);
    await eventually(() => expect(log).toContain('start'));
    await redis.kill();
    setTimeout(held.open, 500);
    await first.close();
    expect(log.at(-1)).toBe('end');

    await redis.start();
    open({ lockDuration: '1s' }).process(() => log.push('again'));
    await drained();
    expect(log.at(-1)).toBe('again');
  });

  it('is not timed out by a pause of its own process', async () => {
    const queue = await connected();
    const call = queue.schedule('a', 1);
    for (const end = Date.now() + 600; Date.now() < end;);
    expect(await call).toMatchObject({ status: 'scheduled' });
  });

  it.each([
    ['add the job', Queue.prototype, 'add', 1],
    ['claim the task', Records.prototype, 'claim', 1],
    ['note that it is done', Records.prototype, 'finish', 2],
  ])('still runs a task after failing to %s', async (_, owner, method, runs) => {
    jest.spyOn(owner as unknown as Record<string, () => Promise<void>>, method).mockRejectedValueOnce(new Error('no'));
    const [queue, handler] = [open({ lockDuration: '2s' }), jest.fn()];
    expect(await queue.schedule('a', 1)).toMatchObject({ status: 'scheduled' });
    queue.process(handler);
    await drained();
    expect(handler).toHaveBeenCalledTimes(runs);
    expect(errors).toContainEqual(new Error('no'));
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { useRedisQueues } from '../support/queues';
import { describeWithRedis } from '../support/redis';
import { eventually } from '../support/waiting';

describeWithRedis('what is stored in Redis', () => {
  const { redis, errors, open, afterTest, drained } = useRedisQueues();
  const RECORD = 'rxjs-windowing:q:task:"a"';

  async function hash(key: string): Promise<Record<string, string>> {
    const flat = await redis.call<string[]>('HGETALL', key);
    return Object.fromEntries(flat.flatMap((field, i) => (i % 2 ? [] : [[field, flat[i + 1]!]])));
  }

  // The sample is what the first release wrote, as Redis commands. It must never be edited or written anew.
  const sample = readFileSync(join(__dirname, 'format-1.jsonl'), 'utf8').trim().split('\n');

  it.each([
    ['as it is', sample],
    ['with all its jobs removed', sample.filter((line) => !line.includes('"bull:q:'))],
  ])('opens the sample of version 1 %s', async (_, lines) => {
    for (const line of lines) await redis.call(...(JSON.parse(line) as [string, ...string[]]));
    const queue = open({ lockDuration: '2s' });
    const [ran, failures] = [{} as Record<string, unknown[]>, [] as unknown[]];
    expect(await queue.cancel('interrupted')).toBe('running');
    expect(await queue.schedule('far off', 0, { ifPending: 'keep' })).toMatchObject({ dueAt: Date.UTC(2200, 0, 1) });
    expect(await queue.cancel('far off')).toBe('cancelled');

    queue.failed$.subscribe(({ id, attempts }) => failures.push([id, attempts]));
    const handler = ({ id, payload }: { id: string; payload: unknown }): void => {
      if ((ran[id] ??= []).push(payload) === 1 && id === 'retried') throw new Error('no');
    };
    queue.process(handler, { attempts: 2 });
    await drained();
    expect(ran).toEqual({
      interrupted: ['its worker died'],
      retried: [{ attempt: 'second' }, 'waits for its id'],
      'user:7': [{ text: 'é😀', list: [1, null] }],
      123: [undefined],
      'in the outbox': [5],
    });
    expect(failures).toEqual([['retried', 2]]);
  });

  it('is written as the manual says', async () => {
    const queue = open();
    const { dueAt } = await queue.schedule('a', { n: 1 });
    const record = await hash(RECORD);
    expect(record).toEqual({ v: '1', pending: expect.any(String), dueAt: `${dueAt}`, pendingPayload: '{"n":1}' });
    const job = await hash(`bull:q:${record.pending}`);
    expect(JSON.parse(job.data!)).toEqual({ v: 1, id: 'a', token: record.pending, dueAt });

    queue.failed$.subscribe();
    queue.process(() => Promise.reject(new Error('no')));
    await drained();
    const failed = await redis.call<string[]>('LRANGE', 'rxjs-windowing:q:failed', 0, -1);
    expect(failed.map((entry) => JSON.parse(entry))).toEqual([
      { v: 1, id: 'a', payload: { n: 1 }, error: 'no', attempts: 1, failedAt: expect.any(Number) },
    ]);
  });

  it('keeps the last 1,000 failures', async () => {
    await redis.call('RPUSH', 'rxjs-windowing:q:failed', ...Array<string>(999).fill('old'), 'oldest');
    const queue = open();
    queue.failed$.subscribe();
    queue.process(() => Promise.reject(new Error('no')));
    await queue.schedule('a', 1);
    await drained();
    const failed = await redis.call<string[]>('LRANGE', 'rxjs-windowing:q:failed', 0, -1);
    expect(failed).toEqual([expect.stringContaining('"id":"a"'), ...Array(999).fill('old')]);
  });

  it('neither runs, changes nor loses a record of a newer version', async () => {
    const [queue, handler] = [open(), jest.fn()];
    await queue.schedule('a', 1);
    await redis.call('HSET', RECORD, 'v', 2);
    const before = await hash(RECORD);
    const message = 'stored in format version 2, which needs a newer rxjs-windowing';
    await expect(queue.schedule('a', 2)).rejects.toThrow(message);
    await expect(queue.cancel('a')).rejects.toThrow(message);

    queue.process(handler);
    await queue.schedule('b', 3, { delay: 5 });
    await eventually(() => expect(handler).toHaveBeenCalled());
    await queue.close();
    expect(handler.mock.calls).toEqual([[{ id: 'b', payload: 3 }]]);
    expect(errors[0]!.message).toContain(message);
    expect(await hash(RECORD)).toEqual(before);
    expect(await redis.call('ZRANGE', 'bull:q:delayed', 0, -1)).toEqual([before.pending]);
  });

  it('leaves a job and an outbox entry of a newer version to a newer worker', async () => {
    const jobs = new Queue('q', { connection: { host: '127.0.0.1', port: redis.port } });
    afterTest(() => jobs.close());
    const job = await jobs.add('task', { v: 2, shape: 'unknown' });
    await redis.call('HSET', 'rxjs-windowing:q:outbox', 'token', '{"v":2}');
    const [queue, handler] = [open(), jest.fn()];
    await queue.cancel('connect first');
    queue.process(handler);
    await eventually(async () => expect(await job.getState()).toBe('delayed'));
    await queue.close();
    expect(handler).not.toHaveBeenCalled();
    expect(errors[0]!.message).toBe('a task in format version 2 is left for a newer rxjs-windowing');
    expect(await hash('rxjs-windowing:q:outbox')).toEqual({ token: '{"v":2}' });
  });
});

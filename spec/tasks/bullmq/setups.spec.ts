import type { TaskQueue } from '../../../src/index';
import { useRedisQueues } from '../support/queues';
import { describeWithRedis, freePort, RedisServer } from '../support/redis';
import { eventually } from '../support/waiting';

describeWithRedis('a queue on a Redis that is set up in another way', () => {
  const { redis, errors, open, afterTest } = useRedisQueues();
  let printed: jest.SpyInstance;
  beforeEach(() => void (printed = jest.spyOn(console, 'warn').mockImplementation()));

  async function startRedis(...args: string[]): Promise<RedisServer> {
    const server = new RedisServer(...args);
    await server.start();
    afterTest(() => server.remove());
    return server;
  }

  /** Takes a queue through a replace, a cancel, a retry, a failure and a task that waits for its id. */
  async function expectToWork(queue: TaskQueue): Promise<void> {
    const log: unknown[] = [];
    await queue.schedule('a', 'replaced');
    await queue.schedule('a', 'fails');
    await queue.schedule('b', 'cancelled');
    await queue.cancel('b');
    queue.failed$.subscribe(({ attempts }) => log.push(attempts));
    const handler = async ({ id, payload }: { id: string; payload: unknown }): Promise<void> => {
      if (log.push(payload) === 1) await queue.schedule(id, 'next');
      if (payload === 'fails') throw new Error('no');
    };
    queue.process(handler, { attempts: 2, backoff: 10 });
    await eventually(() => expect(log).toEqual(['fails', 'fails', 2, 'next']));
    await queue.close();
  }

  describe('without INFO', () => {
    it.each(['-info', '-@dangerous'])('works, without a word, for a login with %s', async (rule) => {
      await expectToWork(open({ connection: await redis.login('app', '~*', '+@all', rule) }));
      expect([errors, printed.mock.calls]).toEqual([[], []]);
    });

    it('works where the command is renamed away', async () => {
      await expectToWork(open({ connection: (await startRedis('--rename-command', 'INFO', '')).url }));
      expect([errors, printed.mock.calls]).toEqual([[], []]);
    });
  });

  describe('under ACLs by key prefix', () => {
    it('keeps each app within its prefix', async () => {
      const other = open({ connection: await redis.login('blog', '~blog:*', '+@all'), prefix: 'blog:' });
      await other.schedule('a', 'not for the shop');
      await expectToWork(open({ connection: await redis.login('shop', '~shop:*', '+@all'), prefix: 'shop' }));
      const keys = await redis.call<string[]>('KEYS', '*');
      expect(new Set(keys.map((key) => key.split(':', 3).join(':')))).toEqual(
        new Set(['shop:bull:q', 'shop:rxjs-windowing:q', 'blog:bull:q', 'blog:rxjs-windowing:q']),
      );
      expect([await other.cancel('a'), errors]).toEqual(['cancelled', []]);
    });

    it('names the option to a login that may not use the keys, and works once it may', async () => {
      const [queue, handler] = [open({ connection: await redis.login('shop', '~shop:*', '+@all') }), jest.fn()];
      const advice = /\(NOPERM .*\)\. The login may not use the queue's keys\. Set the option prefix/;
      await expect(queue.schedule('a', 1)).rejects.toThrow(advice);
      queue.process(handler);
      await eventually(() => expect(errors[0]!.message).toMatch(advice));
      await redis.call('ACL', 'SETUSER', 'shop', '~*');
      await queue.schedule('b', 2);
      await eventually(() => expect(handler.mock.calls).toEqual([[{ id: 'b', payload: 2 }]]));
    });
  });

  describe('as a Cluster', () => {
    async function startCluster(): Promise<RedisServer> {
      // The default, 10,000 above its own port, may be out of range.
      const node = await startRedis('--cluster-enabled', 'yes', '--cluster-port', `${await freePort()}`);
      await node.call('CLUSTER', 'ADDSLOTSRANGE', 0, 16_383);
      await eventually(async () => expect(await node.call('CLUSTER', 'INFO')).toContain('cluster_state:ok'));
      return node;
    }

    it('is refused with the cause and the way out, to a call and to a worker', async () => {
      const node = await startCluster();
      const queue = open({ connection: node.url });
      const advice = /\(CROSSSLOT .*\)\. The connection leads to a Redis Cluster.* Use a Redis without cluster mode\./;
      await expect(queue.schedule('a', 1)).rejects.toThrow(advice);
      await expect(queue.cancel('a')).rejects.toThrow(advice);
      queue.process(jest.fn());
      await eventually(() => expect(errors.length).toBeGreaterThan(1));
      await queue.close();
      for (const { message } of errors) expect(message).toMatch(advice);
      // BullMQ 5 writes its settings whenever it starts.
      expect((await node.call<string[]>('KEYS', '*')).filter((key) => key !== 'bull:q:meta')).toEqual([]);
    });

    it('works on one shard, with braces in the prefix or the name', async () => {
      const { url } = await startCluster();
      await expectToWork(open({ connection: url, prefix: '{app}' }));
      await expectToWork(open({ connection: url, name: '{q}' }));
      expect(errors).toEqual([]);
    });
  });

  describe('with eviction', () => {
    const report =
      'Redis may evict keys (its maxmemory-policy is allkeys-lru), so tasks can be lost or run twice. ' +
      'Set maxmemory-policy to noeviction.';
    beforeEach(() => redis.call('CONFIG', 'SET', 'maxmemory-policy', 'allkeys-lru'));

    it('says so once, through onError, however often it connects', async () => {
      const queue = open();
      await queue.cancel('connect first');
      await redis.call('CLIENT', 'KILL', 'TYPE', 'normal');
      await eventually(() => queue.cancel('connect again'));
      await expectToWork(queue);
      expect(errors.map(({ message }) => message).filter((message) => /evict/i.test(message))).toEqual([report]);
      expect(printed).not.toHaveBeenCalled();
    });

    it('warns without onError, even just after another warning', async () => {
      const queue = open({ connection: redis.url.replace('//', '//app:secret@'), onError: undefined });
      await expect(queue.cancel('a')).rejects.toThrow('refused the login');
      await redis.login('app', '~*', '+@all');
      await eventually(() => queue.cancel('a'));
      expect(printed).toHaveBeenLastCalledWith(`Task queue "q": ${report} Use onError to see each fault.`);
    });
  });
});

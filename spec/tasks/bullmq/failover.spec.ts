import { Proxy } from '../support/proxy';
import { useRedisQueues } from '../support/queues';
import { describeWithRedis, useRedis } from '../support/redis';
import { eventually, gate } from '../support/waiting';

describeWithRedis('a failover behind one address, where the old primary stays up as a replica', () => {
  const SYNC_AT_ONCE = ['--repl-diskless-sync-delay', '0'];
  const { redis: first, open, afterTest, drained } = useRedisQueues(...SYNC_AT_ONCE);
  const second = useRedis(...SYNC_AT_ONCE);
  let address: Proxy;

  beforeEach(async () => {
    address = new Proxy();
    await address.start(first.port);
    afterTest(() => address.stop());
  });

  async function replicate(): Promise<void> {
    await second.call('REPLICAOF', '127.0.0.1', first.port);
    await eventually(async () => expect(await first.call('INFO', 'replication')).toContain('state=online'));
  }

  /** The two swap roles, and lose no write. The address is left as it is. */
  async function swapRoles(): Promise<void> {
    await first.call('FAILOVER');
    await eventually(async () => expect(await first.call('INFO', 'replication')).toMatch(/role:slave[^]*no-failover/));
  }

  /** The first is left with the records that it has, as the replica of a server that it can't log in to. */
  async function strandFirst(): Promise<void> {
    await first.call('CONFIG', 'SET', 'masterauth', 'wrong');
    await first.call('REPLICAOF', '127.0.0.1', second.port);
    address.target = second.port;
  }

  it('lets calls go on, each made once and in order', async () => {
    await replicate();
    const queue = open({ connection: address.url });
    await queue.schedule('a', 0, { delay: '1h' });
    await swapRoles();
    address.target = second.port;

    const status = async (n: number): Promise<string> => (await queue.schedule('a', n, { delay: '1h' })).status;
    const calls = [status(1), queue.cancel('a'), status(2), status(3)];
    expect(await Promise.all(calls)).toEqual(['replaced', 'cancelled', 'scheduled', 'replaced']);
    await queue.close();
    const [token, payload] = await second.call<string[]>(
      'HMGET',
      'rxjs-windowing:q:task:"a"',
      'pending',
      'pendingPayload',
    );
    expect([payload, await second.call('ZRANGE', 'bull:q:delayed', 0, -1)]).toEqual(['3', [token]]);
  });

  it('keeps the order of more calls than leave in one write', async () => {
    const queue = open({ connection: address.url });
    await queue.cancel('connect first');
    await strandFirst();
    const pair = async (n: number): Promise<string[]> => {
      const [{ status }, cancelled] = await Promise.all([queue.schedule('a', n), queue.cancel('a')]);
      return [status, cancelled];
    };
    const statuses = await Promise.all(Array.from({ length: 50 }, (_, n) => pair(n)));
    expect(statuses).toEqual(Array(50).fill(['scheduled', 'cancelled']));
    await drained(second);
  });

  it('holds calls, in order, until the address has moved', async () => {
    const queue = open({ connection: address.url, timeout: '1m' });
    await queue.cancel('connect first');
    await first.call('REPLICAOF', '127.0.0.1', second.port);
    const early = queue.schedule('a', 'early');
    await eventually(async () => expect(await first.call('INFO', 'errorstats')).toMatch(/READONLY:count=([3-9]|\d\d)/));
    const late = queue.schedule('a', 'late');
    address.target = second.port;
    expect([(await early).status, (await late).status]).toEqual(['scheduled', 'replaced']);
  });

  it('rejects a call, and never makes it, if the address stays with the replica', async () => {
    const queue = open({ connection: address.url, timeout: 300 });
    await first.call('REPLICAOF', '127.0.0.1', second.port);
    await eventually(() => expect(queue.schedule('a', 1)).rejects.toThrow('Redis refused the change (READONLY'));
    address.target = second.port;
    await eventually(() => queue.cancel('nothing'));
    expect(await second.call('KEYS', 'rxjs-windowing:*')).toEqual([]);
  });

  it("takes no answer from the replica's stale records", async () => {
    const [keeper, canceller] = [open({ connection: address.url }), open({ connection: address.url })];
    await keeper.schedule('only on the first', 1);
    await canceller.cancel('connect first');
    await open({ connection: second.url }).schedule('only on the second', 2);
    await strandFirst();
    expect(await keeper.schedule('only on the first', 3, { ifPending: 'keep' })).toMatchObject({ status: 'scheduled' });
    expect(await canceller.cancel('only on the second')).toBe('cancelled');
  });

  it('leaves a replica that refuses even a ping', async () => {
    const queue = open({ connection: address.url });
    await queue.cancel('connect first');
    await first.call('CONFIG', 'SET', 'replica-serve-stale-data', 'no');
    await strandFirst();
    expect(await queue.schedule('a', 1)).toMatchObject({ status: 'scheduled' });
  });

  it('lets an idle worker go on', async () => {
    const [worker, handler] = [open({ connection: address.url }), jest.fn()];
    worker.process(handler);
    await eventually(async () => expect(await first.call('CLIENT', 'LIST')).toContain('cmd=bzpopmin'));
    await strandFirst();
    await open({ connection: second.url }).schedule('a', 1);
    await drained(second);
    expect(handler.mock.calls).toEqual([[{ id: 'a', payload: 1 }]]);
  });

  it('lets a busy worker record what it ran, and run the rest, each once', async () => {
    await replicate();
    const [queue, ran, held] = [open({ connection: address.url, lockDuration: '1h' }), [] as string[], gate()];
    const ids = Array.from({ length: 60 }, (_, i) => `${i}`);
    const warn = jest.spyOn(process, 'emitWarning');
    await Promise.all(ids.map((id) => queue.schedule(id, null)));
    queue.process(({ id }) => (ran.push(id), held.opened), { concurrency: 20 });
    await eventually(() => expect(ran).toHaveLength(20));
    await swapRoles().finally(held.open);
    address.target = second.port;
    await drained(second);
    expect(ran.sort()).toEqual(ids.sort());
    expect(warn).not.toHaveBeenCalled();
  });
});

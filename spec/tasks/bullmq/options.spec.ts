import Redis, { Cluster } from 'ioredis';
import { InputError, PolicyError } from '../../../src/index';
import { createBullMqTaskQueue } from '../../../src/tasks/bullmq/index';
import { bullMqSettings } from '../../../src/tasks/bullmq/options';
import { useRedisQueues } from '../support/queues';
import { describeWithRedis } from '../support/redis';
import { eventually, sleep } from '../support/waiting';

describe('the options of createBullMqTaskQueue', () => {
  const [name, connection] = ['q', 'redis://redis.invalid'];

  it('are checked at the call', () => {
    expect(() => createBullMqTaskQueue(undefined as never)).toThrow(PolicyError);
  });

  // Given to the checker alone, which connects to nothing.
  it.each([
    [{ connection }, 'name must be a non-empty string with no colon; got undefined.'],
    [{ name: 'a:b', connection }, 'name must be a non-empty string with no colon; got "a:b".'],
    [{ name }, 'connection must be a redis:// URL, ioredis options or an ioredis client; got undefined.'],
    [{ name, connection: { keyPrefix: 'app:' } }, "connection can't have a keyPrefix"],
    [{ name, connection: new Redis({ keyPrefix: 'app:', lazyConnect: true }) }, "connection can't have a keyPrefix"],
    [{ name, connection: new Cluster([], { lazyConnect: true }) }, "connection can't be a Redis Cluster."],
    [{ name, connection: { connect() {} } }, 'connection is a client of another library'],
    [{ name, connection, prefix: '' }, 'prefix must be a non-empty string; got "".'],
    [{ name, connection, timeout: 0 }, 'timeout must be a duration from 1 ms to 24 days'],
    [{ name, connection, lockDuration: '30d' }, 'lockDuration must be a duration from 1 ms to 24 days'],
    [{ name, connection, dely: 5 }, 'unknown option "dely". Did you mean "delay"?'],
  ])('refuse case %#', (options, message) => {
    expect(() => bullMqSettings(options)).toThrow(`createBullMqTaskQueue: ${message}`);
  });

  it('refuse a bad URL without quoting its password', () => {
    const check = (): unknown => bullMqSettings({ name, connection: 'http://me:secret@redis.invalid' });
    expect(check).toThrow('connection must be a URL such as');
    expect(check).not.toThrow('secret');
  });
});

describeWithRedis('what a queue on BullMQ is given', () => {
  const { redis, open, afterTest } = useRedisQueues();

  it('connects by a URL, by options, or as a client does, which it leaves open', async () => {
    const client = new Redis(redis.url, { lazyConnect: true });
    afterTest(() => client.disconnect());
    const statuses = [];
    for (const connection of [redis.url, { url: redis.url }, { host: '127.0.0.1', port: redis.port }, client]) {
      const queue = open({ connection });
      statuses.push((await queue.schedule('a', 1)).status);
      await queue.close();
    }
    expect(statuses).toEqual(['scheduled', 'replaced', 'replaced', 'replaced']);
    expect(await client.ping()).toBe('PONG');
  });

  it('leaves no connection open, however soon after process it is closed', async () => {
    for (let i = 0; i < 30; i++) {
      const queue = open();
      queue.process(jest.fn());
      if (i) await sleep(i % 10);
      await queue.close();
    }
    await eventually(async () => expect(await redis.call('INFO', 'clients')).toMatch(/connected_clients:1\s/));
  });

  it('shares nothing with a queue of another name', async () => {
    await open().schedule('a', 1);
    expect(await open({ name: 'other' }).cancel('a')).toBe('not_found');
  });

  const circle: Record<string, unknown> = {};
  circle.self = circle;

  it.each([
    ['"n" is a bigint', { n: 1n }],
    ['it is a function', () => 1],
    ['"x" is NaN', [{ x: NaN }]],
    ['"1" is undefined', [1, undefined]],
    ['"at" is an instance of Date', { at: new Date(0) }],
    ['it is an instance of Map', new Map()],
    ['it is an object with toJSON', { toJSON: () => 1 }],
    ['Converting circular structure', circle],
  ])('refuses a payload where %s, and leaves the pending task', async (cause, payload) => {
    const queue = open();
    await queue.schedule('a', 'old');
    const call = queue.schedule('a', payload);
    await expect(call).rejects.toThrow(InputError);
    await expect(call).rejects.toThrow(`schedule: the payload can't be stored as JSON: ${cause}`);
    expect(await redis.call('HGET', 'rxjs-windowing:q:task:"a"', 'pendingPayload')).toBe('"old"');
  });
});

import { Queue } from 'bullmq';
import type { TaskQueue } from '../../../src/index';
import { createBullMqTaskQueue, type BullMqTaskQueueOptions } from '../../../src/tasks/bullmq/index';
import { useRedis, type RedisServer } from './redis';
import { eventually, useCleanup } from './waiting';

const BOOKKEEPING = /:q:(meta|id|events|marker|stalled|stalled-check|failed|search-turn)$/;

export interface RedisQueues {
  readonly redis: RedisServer;
  /** What the queues gave to `onError` during this test. */
  readonly errors: Error[];
  /** Opens the queue named `q`. It is closed after the test. */
  open<T>(options?: Partial<BullMqTaskQueueOptions>): TaskQueue<T>;
  afterTest(undo: () => unknown): void;
  /** Waits until Redis holds no task, and no job but failed ones, after which nothing more can run. */
  drained(server?: RedisServer): Promise<void>;
  /** BullMQ's own view of the queue, as a dashboard has it. */
  bullMq(): Queue;
}

export function useRedisQueues(...redisArgs: string[]): RedisQueues {
  const afterTest = useCleanup();
  const redis = useRedis(...redisArgs);
  const errors: Error[] = [];
  beforeEach(() => void (errors.length = 0));
  return {
    redis,
    errors,
    afterTest,
    open<T>(options = {}) {
      const onError = (error: Error): void => void errors.push(error);
      const queue = createBullMqTaskQueue<T>({ name: 'q', connection: redis.url, timeout: '20s', onError, ...options });
      afterTest(() => queue.close());
      return queue;
    },
    bullMq() {
      const jobs = new Queue('q', { connection: { host: '127.0.0.1', port: redis.port } });
      afterTest(() => jobs.close());
      return jobs;
    },
    drained: (server = redis) =>
      eventually(async () => {
        const keys = await server.call<string[]>('KEYS', '*');
        const failed = (await server.call<string[]>('ZRANGE', 'bull:q:failed', 0, -1)).map(
          (token) => `bull:q:${token}`,
        );
        expect(keys.filter((key) => !BOOKKEEPING.test(key) && !failed.includes(key))).toEqual([]);
      }),
  };
}

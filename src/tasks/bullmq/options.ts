import type { Redis, RedisOptions } from 'ioredis';
import { checkOptions, type OptionSpec } from '../../options/check.js';
import { hasMethod } from '../../errors/show.js';
import { callback, isRecord, rule, type Rule } from '../../options/rules.js';
import { parseDuration, type Duration } from '../../time/duration.js';
import { nonEmptyText, taskDelay } from '../calls.js';
import type { TaskQueueOptions } from '../task-queue.js';

export interface BullMqTaskQueueOptions extends Pick<TaskQueueOptions, 'delay'> {
  /** Processes that use the same name share the tasks. It is also the name of the BullMQ queue. */
  readonly name: string;
  /** A `redis://` URL, ioredis options, or an ioredis client whose options are copied. */
  readonly connection: string | (RedisOptions & { readonly url?: string }) | Redis;
  /** Goes before every key, with a colon: `'shop'` keeps the queue within `shop:*`. Default: none. */
  readonly prefix?: string;
  /** How long Redis may stay silent before a call rejects. Default: `'3s'`. */
  readonly timeout?: Duration;
  /** How long a process may stay silent before its running tasks go to another. Default: `'15s'`. */
  readonly lockDuration?: Duration;
  /** Receives the faults that belong to no call, such as a lost connection. Default: a console warning. */
  readonly onError?: (error: Error) => void;
}

export interface BullMqSettings extends BullMqTaskQueueOptions {
  readonly delay: number;
  readonly timeout: number;
  readonly lockDuration: number;
}

// Both go to platform timers, which reach no further than 24.8 days.
const period: Rule<number> = {
  expected: 'a duration from 1 ms to 24 days, such as "5s"',
  read(value) {
    const ms = Math.ceil(parseDuration(value));
    return ms >= 1 && ms <= parseDuration('24d') ? ms : undefined;
  },
};

const spec: OptionSpec<Record<string, unknown>> = {
  name: 'createBullMqTaskQueue',
  required: ['name', 'connection'],
  rules: {
    name: rule('a non-empty string with no colon', (value) => typeof value === 'string' && /^[^:]+$/.test(value)),
    connection: rule('a redis:// URL, ioredis options or an ioredis client', (value) =>
      typeof value === 'string' ? value !== '' : isRecord(value),
    ),
    prefix: nonEmptyText,
    delay: taskDelay,
    timeout: period,
    lockDuration: period,
    onError: callback,
  },
  // Not in the rule, whose refusal would quote the connection, password and all.
  conflicts({ connection }, fault): void {
    const problem = connectionProblem(connection as BullMqSettings['connection']);
    if (problem) fault('connection', `connection ${problem}.`);
  },
};

export function bullMqSettings(options: unknown): BullMqSettings {
  return { delay: 0, timeout: 3000, lockDuration: 15_000, ...checkOptions(spec, [options]) } as BullMqSettings;
}

export function isClient(connection: unknown): connection is Redis {
  return hasMethod(connection, 'defineCommand');
}

function connectionProblem(connection: BullMqSettings['connection']): string | undefined {
  if (isClient(connection)) {
    return connection.isCluster
      ? "can't be a Redis Cluster. Use a Redis without cluster mode"
      : connectionProblem(connection.options);
  }
  if (hasMethod(connection, 'connect')) return 'is a client of another library than ioredis. Give its URL instead';
  const { url, keyPrefix, db }: RedisOptions & { url?: string } =
    typeof connection === 'string' ? { url: connection } : connection;
  if (keyPrefix) return "can't have a keyPrefix, which BullMQ doesn't support. Use the option prefix instead";
  if (url !== undefined && !(/^rediss?:\/\/./.test(url) && URL.canParse(url))) {
    return 'must be a URL such as "redis://localhost:6379" or "rediss://user:password@host:6380"';
  }
  // ioredis takes what is no number for database 0.
  const { pathname, searchParams } = url === undefined ? ({} as Partial<URL>) : new URL(url);
  const databases = [db, pathname?.slice(1), searchParams?.get('db')];
  if (databases.some((each) => !/^\d*$/.test(String(each ?? '')))) {
    return 'must name its database by a whole number, as in "redis://localhost:6379/2"';
  }
  return undefined;
}

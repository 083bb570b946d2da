import IORedis, { type Redis, type RedisOptions } from 'ioredis';
import { isClient, type BullMqSettings } from './options.js';

/** Opens a connection of the queue's own, which reconnects until it is closed. */
export function connect(settings: BullMqSettings, behaviour: RedisOptions): Redis {
  const client = open(settings, behaviour);
  // Where it can't select its database, ioredis would carry on in database 0.
  return client.on('error', (error) => refusedStep(error) === 'the database' && client.disconnect(true));
}

/** Whether a command would be sent now. ioredis 5 calls a connection ready even after we have ended it. */
export function isReady(client: Redis): boolean {
  return client.status === 'ready' && client.stream.writable;
}

/** What Redis refused while a connection was being set up, if that is the error. No waiting mends it. */
export function refusedStep(error: unknown): 'the login' | 'the database' | undefined {
  const { name, message, command } = Object(error) as Error & { command?: { name: string } };
  if (name !== 'ReplyError') return undefined;
  if (/^(WRONGPASS|NOAUTH)/.test(message) || command?.name === 'auth') return 'the login';
  return command?.name === 'select' ? 'the database' : undefined;
}

function open({ connection }: BullMqSettings, behaviour: RedisOptions): Redis {
  const overrides: RedisOptions = {
    lazyConnect: false,
    enableReadyCheck: true,
    retryStrategy: (tries) => Math.min(tries * 50, 500),
    // A worker blocks on Redis for seconds at a time, and calls have the queue's own timeout.
    commandTimeout: undefined,
    socketTimeout: undefined,
    // All that matters has been answered, or given up on, before a connection is closed.
    disconnectTimeout: 100,
    ...behaviour,
  };
  if (isClient(connection)) return connection.duplicate(overrides);
  const { url, ...options } = typeof connection === 'string' ? { url: connection } : connection;
  return url ? new IORedis(url, { ...options, ...overrides }) : new IORedis({ ...options, ...overrides });
}

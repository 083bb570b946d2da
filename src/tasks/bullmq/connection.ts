import IORedis, { type Redis, type RedisOptions } from 'ioredis';
import { noop } from 'rxjs';
import { isClient, type BullMqSettings } from './options.js';
import { refusedStep } from './refusals.js';
import { screenInfo } from './server-info.js';

/** Opens a connection of the queue's own, which reconnects until it is closed. */
export function connect(
  settings: BullMqSettings,
  behaviour: RedisOptions,
  onEviction: (policy: string) => void = noop,
): Redis {
  const prepare = (client: Redis): void => {
    screenInfo(client, onEviction);
    // Where it can't select its database, ioredis would carry on in database 0.
    client.on('error', (error) => refusedStep(error) === 'the database' && client.disconnect(true));
    // ioredis adds a listener for each command that a replica turns away, and Node would warn of a leak.
    client.on('connect', () => client.stream.setMaxListeners(0));
  };
  const client = open(settings, behaviour);
  prepare(client);
  onDuplicate(client, prepare);
  return client;
}

/** Tells of each copy that is made of a client. BullMQ waits for jobs on a copy that it keeps to itself. */
export function onDuplicate(client: Redis, listener: (copy: Redis) => void): void {
  const duplicate = client.duplicate.bind(client);
  client.duplicate = ((options) => {
    const copy = duplicate(options);
    listener(copy);
    return copy;
  }) as Redis['duplicate'];
}

/** Whether a command would be sent now. ioredis 5 calls a connection ready even after we have ended it. */
export function isReady(client: Redis): boolean {
  return client.status === 'ready' && client.stream.writable;
}

/** Lets the commands of this tick leave in one write, which costs far more than a command does. */
export function writeTogether(client: Redis): void {
  if (!isReady(client) || client.stream.writableCorked) return;
  const { stream } = client;
  stream.cork();
  process.nextTick(() => stream.uncork());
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

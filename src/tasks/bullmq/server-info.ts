import type { Redis } from 'ioredis';
import { isRefusal } from './refusals.js';

/** The oldest version of which BullMQ doesn't warn. It then counts on nothing that Redis 6.0, the first with ACLs, lacks. */
const ASSUMED_INFO = 'redis_version:6.2.0\r\n';

const EVICTION_LINE = /^maxmemory_policy:(\S*)\r?\n/m;

type Callback = (error: unknown, info?: string) => void;

/**
 * Stands between INFO and those who send it on each new connection: ioredis, with a callback, and BullMQ, without.
 * BullMQ can't start if INFO is refused, and both print what they dislike to the console. No option of theirs helps on
 * every version, and BullMQ's `skipVersionCheck` makes a worker wait in whole seconds.
 */
export function screenInfo(client: Redis, onEviction: (policy: string) => void): void {
  const send = client.info.bind(client) as () => Promise<string>;

  async function screened(): Promise<string> {
    const info = await send().catch(assumeIfForbidden);
    const policy = EVICTION_LINE.exec(info)?.[1];
    if (policy && policy !== 'noeviction') onEviction(policy);
    return info.replace(EVICTION_LINE, '');
  }

  client.info = ((callback?: Callback): Promise<string> => {
    const reply = screened();
    if (callback) reply.then((info) => callback(null, info), callback);
    return reply;
  }) as Redis['info'];
}

/** INFO may be forbidden to the login, or renamed away for all. */
function assumeIfForbidden(error: unknown): string {
  if (isRefusal(error) && /^(NOPERM|ERR unknown command)/.test(error.message)) return ASSUMED_INFO;
  throw error;
}

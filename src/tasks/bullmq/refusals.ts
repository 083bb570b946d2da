// What Redis's error replies mean for a queue.
import { messageOf } from '../failures.js';

export function isRefusal(error: unknown): error is Error & { command?: { name: string } } {
  return (Object(error) as Error).name === 'ReplyError';
}

/** What Redis refused while a connection was being set up, if that is the error. No waiting mends it. */
export function refusedStep(error: unknown): 'the login' | 'the database' | undefined {
  if (!isRefusal(error)) return undefined;
  if (/^(WRONGPASS|NOAUTH)/.test(error.message) || error.command?.name === 'auth') return 'the login';
  return error.command?.name === 'select' ? 'the database' : undefined;
}

/**
 * Whether the server is not the primary, or not yet, so that a new connection to the same address may do better. The
 * command has changed nothing. Before version 7, Redis puts the code of a script's error in the middle of the message.
 */
export function isNotPrimary(error: unknown): boolean {
  return isRefusal(error) && /^(READONLY|MASTERDOWN|LOADING|UNBLOCKED) | -READONLY /.test(error.message);
}

/** A sentence or two on what to do about a refusal that comes of how Redis is set up. */
export function adviceOn(error: unknown): string | undefined {
  if (!isRefusal(error)) return undefined;
  if (/^(CROSSSLOT|MOVED|ASK|CLUSTERDOWN) /.test(error.message)) {
    return (
      'The connection leads to a Redis Cluster, and the queue needs all its keys on one server. Use a Redis without ' +
      'cluster mode. On a Cluster with one shard, a prefix in braces, such as "{app}", will do.'
    );
  }
  if (/^NOPERM .*\bkeys?\b/.test(error.message)) {
    return "The login may not use the queue's keys. Set the option prefix to one that its ACL allows.";
  }
  return undefined;
}

/** The error, or one that adds the way out if there is advice on it. */
export function withAdvice(error: unknown): unknown {
  const advice = adviceOn(error);
  return advice ? new Error(`Redis refused a command (${messageOf(error)}). ${advice}`, { cause: error }) : error;
}

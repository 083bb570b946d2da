// Which of the client's errors another try could cure, and how the others are told.
import { InputError, LimitExceededError, PolicyError } from '../errors/errors.js';
import { messageOf, printable } from '../errors/show.js';
import type { ClientError, ClientSettings } from './client.js';

/** The codes that are looked at, from librdkafka's rdkafka.h. */
export const CODES = {
  timedOut: -185,
  assignPartitions: -175,
  authentication: -169,
  ssl: -181,
  noLeaderFound: -156,
  offsetOutOfReach: -140,
  messageTooLarge: 10,
  invalidTopic: 17,
  batchTooLarge: 18,
  otherGroupProtocol: 23,
  invalidSessionTimeout: 26,
  topicNotAllowed: 29,
  groupNotAllowed: 30,
  clusterNotAllowed: 31,
  unsupportedMechanism: 33,
  topicExists: 36,
  invalidTransactionTimeout: 50,
  transactionalIdNotAllowed: 53,
  loginFailed: 58,
  oldLeaderEpoch: 74,
  invalidRecord: 87,
};

const LOGIN = 'Check the login in the connection settings.';
const RIGHTS =
  'The login needs to read the input, to write the other topics, and to use the group and its transactional ids.';
const SIZE =
  "Add an aggregate so that windows are small, or raise message.max.bytes in the connection settings and the topic's max.message.bytes.";

/** By code, the way out of each fault that trying again can't cure. */
const CURES = new Map([
  [CODES.authentication, LOGIN],
  [CODES.ssl, 'Check security.protocol and the certificates in the connection settings.'],
  [CODES.messageTooLarge, SIZE],
  [CODES.batchTooLarge, SIZE],
  [CODES.invalidTopic, 'A name may have letters, digits, dots, hyphens and underscores.'],
  [CODES.topicNotAllowed, RIGHTS],
  [CODES.groupNotAllowed, RIGHTS],
  [CODES.clusterNotAllowed, RIGHTS],
  [CODES.transactionalIdNotAllowed, RIGHTS],
  [CODES.unsupportedMechanism, LOGIN],
  [CODES.loginFailed, LOGIN],
  [CODES.otherGroupProtocol, 'Another kind of consumer is in this group. Use a group of its own.'],
  [CODES.invalidSessionTimeout, 'Set session.timeout.ms to what the broker allows.'],
  [CODES.invalidTransactionTimeout, 'Set transaction.timeout.ms to what the broker allows.'],
  [
    CODES.invalidRecord,
    'A compacted topic takes no record without a key. Give the policy a keyBy, or use another topic.',
  ],
]);

/** The client's own words for these sound as if data were lost. */
const LEADER_CHANGES = new Set([CODES.noLeaderFound, CODES.oldLeaderEpoch]);

/** A fault that may pass. The worker throws its memory away, and starts again from what is committed. */
export class Setback extends Error {}

/** A fault that will not pass by itself. The worker stops, and has overwritten nothing. */
export function refusal(message: string): Error {
  return new Error(printable(`runOnKafka: ${message}`));
}

/** A record can't be used, and has changed nothing. The worker stops with the `cause`, once it has committed all before it. */
export class UnusableRecord extends Error {
  constructor(cause: Error) {
    super(cause.message, { cause });
  }
}

/** A policy's error again, of its own class if that is one of ours, with the place where it happened. */
export function locate(error: unknown, place: string, cure = ''): Error {
  const message = printable(`runOnKafka: ${place}: ${messageOf(error)}${cure}`);
  if (error instanceof PolicyError) return new PolicyError(message, error.issues);
  if (error instanceof InputError) return new InputError(message, error);
  return error instanceof LimitExceededError ? new LimitExceededError(message) : new Error(message, { cause: error });
}

/** The client's event `'event.error'` has no code, only the code's text in lower case. */
const CODES_BY_TEXT = new Map([
  ['authentication failure', CODES.authentication],
  ['ssl error', CODES.ssl],
]);

/** The error of an event, with its code if that is one to act on. */
export function withCode(error: ClientError): ClientError {
  return Object.assign(error, { code: CODES_BY_TEXT.get(error.message) ?? error.code });
}

export function isLasting({ code }: ClientError): boolean {
  return CURES.has(code!);
}

/** Tells the client's errors in our words, with no secret of the connection in them. */
export class Faults {
  readonly #secrets: readonly string[];

  constructor(connection: ClientSettings) {
    const secrets = Object.entries(connection).filter(([name]) =>
      /password|secret|key|pem|jaas|token|oauth/i.test(name),
    );
    this.#secrets = secrets.map(([, value]) => String(value)).filter(Boolean);
  }

  /** `doing` goes on from "failed to". The result is a `Setback`, unless the fault is lasting. */
  of(doing: string, error: unknown): Error {
    const code = (error as ClientError).code!;
    const cure = CURES.get(code);
    const why = LEADER_CHANGES.has(code) ? "a partition's broker is away, or has just changed" : this.textOf(error);
    const fault = `failed to ${doing}: ${why}.`;
    return cure ? refusal(`${fault} ${cure}`) : new Setback(fault);
  }

  /** Awaits calls of the client. */
  async during<T>(doing: string, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw this.of(doing, error);
    }
  }

  textOf(error: unknown): string {
    const message = messageOf(error).replace(/\.$/, '');
    return printable(this.#secrets.reduce((text, secret) => text.replaceAll(secret, '***'), message));
  }
}

import { randomUUID } from 'node:crypto';
import { policyError } from '../errors/errors.js';
import {
  call,
  type Client,
  type ClientError,
  type ClientSettings,
  type Consumer,
  type Library,
  type Producer,
} from './client.js';
import { Faults, isLasting, withCode } from './faults.js';
import type { KafkaSettings } from './options.js';

/** How long one request may take. */
export const REQUEST_TIMEOUT = 15_000;
/** The client tells of a wrong login only beside a request that times out, so a first contact is several short tries. */
const CONNECT_TIMEOUT = 3000;
const CONNECT_TRIES = 5;
/** How long a read waits for its first record, and how often a producer's errors are fetched. */
const POLL = 100;

/** The connection's own settings go before these. */
const CONSUMER_DEFAULTS = {
  // How long the partitions of a worker that has died lie idle.
  'session.timeout.ms': 10_000,
  'heartbeat.interval.ms': 1000,
  'fetch.wait.max.ms': POLL,
  // What is fetched ahead is all that a backlog costs in memory. A small record takes several times its size there.
  'queued.max.messages.kbytes': 1024,
  'queued.min.messages': 5000,
  'max.partition.fetch.bytes': 262_144,
  'fetch.queue.backoff.ms': 10,
};

const PRODUCER_DEFAULTS = {
  // How long a worker that dies within a commit keeps readers waiting.
  'transaction.timeout.ms': 20_000,
  // A commit is handed over whole.
  'queue.buffering.max.messages': 0,
  // As Java's clients do it, so that they can join our output.
  partitioner: 'murmur2_random',
  // A connection that closes is what frees a commit that is stuck: see `sendOffsets` in transaction.ts.
  'connections.max.idle.ms': REQUEST_TIMEOUT,
};

/** Makes the clients of a worker. */
export class Cluster {
  readonly library: Library;
  readonly faults: Faults;
  readonly #settings: KafkaSettings;

  constructor(library: Library, settings: KafkaSettings) {
    this.library = library;
    this.faults = new Faults(settings.connection);
    this.#settings = settings;
  }

  /** Each has an id of its own. It is the group's generation that fences a worker which has lost its partitions. */
  async connectProducer(): Promise<Producer> {
    const { connection, group } = this.#settings;
    const settings = { ...PRODUCER_DEFAULTS, ...connection, 'transactional.id': `${group}-${randomUUID()}` };
    let producer: Producer | undefined;
    // Its own polling only begins once it has reached a broker, and so would never tell why it doesn't.
    const polling = setInterval(() => producer?.isConnected() && producer.poll(), POLL);
    try {
      const connected = await this.#connect(() => (producer = new this.library.Producer(settings)));
      connected.setPollInterval(POLL);
      return connected;
    } finally {
      clearInterval(polling);
    }
  }

  async connectConsumer(more: ClientSettings = {}): Promise<Consumer> {
    const settings = {
      ...CONSUMER_DEFAULTS,
      ...this.#settings.connection,
      'group.id': this.#settings.group,
      'group.protocol': 'classic',
      'partition.assignment.strategy': 'range',
      'enable.auto.commit': false,
      'enable.partition.eof': true,
      'auto.offset.reset': 'error',
      'isolation.level': 'read_committed',
      ...more,
    };
    const consumer = await this.#connect(() => new this.library.KafkaConsumer(settings));
    consumer.setDefaultConsumeTimeout(POLL);
    consumer.setDefaultIsTimeoutOnlyForFirstMessage(true);
    return consumer;
  }

  async #connect<C extends Client>(create: () => C): Promise<C> {
    let lastError: ClientError | undefined;
    for (let tries = 1; ; tries++) {
      const client = this.#create(create);
      client.on('event.error', (event) => {
        const error = withCode(event);
        if (!lastError || isLasting(error)) lastError = error;
      });
      try {
        await call<unknown>((done) => client.connect({ allTopics: true, timeout: CONNECT_TIMEOUT }, done));
        return client;
      } catch (error) {
        await disconnect(client);
        const cause = lastError ?? (error as ClientError);
        if (tries === CONNECT_TRIES || isLasting(cause)) throw this.faults.of('connect', cause);
      }
    }
  }

  #create<C>(create: () => C): C {
    try {
      return create();
    } catch (error) {
      throw policyError(
        `runOnKafka: the client refuses its connection settings: ${this.faults.textOf(error)}.`,
        'connection',
      );
    }
  }
}

export async function disconnect(client: Client | undefined): Promise<void> {
  // One that has failed to connect may refuse, and has nothing to close.
  if (client) await call<unknown>((done) => client.disconnect(done)).catch(() => {});
}

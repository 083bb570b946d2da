// The part of @confluentinc/kafka-javascript that is used: its callback API. The package is an optional peer and a native
// module, so its types are spelled out here, and it is only loaded when a worker starts.
import { policyError } from '../errors/errors.js';

const PACKAGE = '@confluentinc/kafka-javascript';

export type Done<T = void> = (error: ClientError | null | undefined, result: T) => void;
export type ClientSettings = Readonly<Record<string, unknown>>;

export interface ClientError extends Error {
  readonly code?: number;
}

export interface Place {
  readonly topic: string;
  readonly partition: number;
}

export interface Offset extends Place {
  readonly offset: number;
}

export type Header = Readonly<Record<string, string | Buffer>>;

export interface InRecord extends Offset {
  readonly key?: Buffer | string | null;
  readonly value: Buffer | null;
  readonly timestamp?: number;
  readonly headers?: readonly Header[];
}

export interface Metadata {
  readonly topics: readonly { readonly name: string; readonly partitions: readonly unknown[] }[];
}

export interface Client {
  connect(options: { allTopics: true; timeout: number }, done: Done<Metadata>): void;
  getMetadata(options: { topic?: string; allTopics?: boolean; timeout: number }, done: Done<Metadata>): void;
  disconnect(done: Done<unknown>): void;
  isConnected(): boolean;
  on(event: 'event.error', listener: (error: ClientError) => void): void;
}

export interface Consumer extends Client {
  subscribe(topics: string[]): void;
  assign(offsets: Offset[]): void;
  unassign(): void;
  assignmentLost(): boolean;
  consume(most: number, done: Done<InRecord[]>): void;
  committed(places: Place[], timeout: number, done: Done<(Place & { readonly offset?: number })[]>): void;
  setDefaultConsumeTimeout(timeout: number): void;
  setDefaultIsTimeoutOnlyForFirstMessage(isSo: boolean): void;
  on(event: 'partition.eof', listener: (end: Offset) => void): void;
  on(event: 'event.error', listener: (error: ClientError) => void): void;
}

export interface Producer extends Client {
  produce(
    topic: string,
    partition: number | null,
    value: Buffer | null,
    key: Buffer | string | null,
    timestamp?: number,
    opaque?: undefined,
    headers?: readonly Header[],
  ): void;
  poll(): void;
  setPollInterval(interval: number): void;
  initTransactions(timeout: number, done: Done): void;
  beginTransaction(done: Done): void;
  sendOffsetsToTransaction(offsets: Offset[], consumer: Consumer, timeout: number, done: Done): void;
  commitTransaction(timeout: number, done: Done): void;
  abortTransaction(timeout: number, done: Done): void;
}

export interface ListedOffset extends Offset {
  readonly error?: ClientError;
}

export interface Admin {
  createTopic(topic: Readonly<Record<string, unknown>>, timeout: number, done: Done): void;
  listOffsets(
    places: (Place & { readonly offset: unknown })[],
    options: { timeout: number; isolationLevel: number },
    done: Done<ListedOffset[]>,
  ): void;
}

/** Its clients get no second argument. Even `{}` there would void the topic settings in the first, such as `partitioner`. */
export interface Library {
  readonly KafkaConsumer: new (settings: ClientSettings) => Consumer;
  readonly Producer: new (settings: ClientSettings) => Producer;
  readonly AdminClient: { createFrom(client: Client): Admin };
  readonly OffsetSpec: { readonly EARLIEST: unknown; readonly LATEST: unknown };
  readonly IsolationLevel: { readonly READ_UNCOMMITTED: number };
}

export async function loadLibrary(): Promise<Library> {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- In our CommonJS build, `import()` would fail under jest.
    if (typeof module === 'object') return require(PACKAGE) as Library;
    return ((await import(PACKAGE)) as { readonly default: Library }).default;
  } catch (error) {
    const [why] = String((error as Error).message).split('\n');
    throw policyError(`runOnKafka needs Kafka's client, 1.11 or later. Run: npm install ${PACKAGE} (${why})`);
  }
}

/** A call of the client as a Promise. */
export function call<T = void>(start: (done: Done<T>) => void): Promise<T> {
  return new Promise((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result))));
}

import { show } from '../errors/show.js';
import { call, type Admin, type ClientError, type ListedOffset, type Metadata, type Producer } from './client.js';
import { REQUEST_TIMEOUT, type Cluster } from './cluster.js';
import { CODES, refusal } from './faults.js';
import { stateTopicOf, type KafkaSettings } from './options.js';

/** How many partitions the topics have. */
export interface Layout {
  readonly from: number;
  readonly to: number;
}

/** A restore reads at least the newest segment, which is never compacted. So segments are small. */
const STATE_TOPIC_CONFIG = { 'cleanup.policy': 'compact', 'segment.bytes': String(16 * 1024 * 1024) };
/** A new topic takes a moment to show in each broker's metadata. */
const LOOKS_FOR_NEW_TOPIC = 20;
/** One that was just created is sure to come, however busy the brokers are. */
const LOOKS_FOR_CREATED_TOPIC = 300;
const PAUSE_BETWEEN_LOOKS = 100;

/** What a worker asks the cluster about its topics. */
export class Topics {
  readonly #cluster: Cluster;
  readonly #settings: KafkaSettings;
  readonly #producer: Producer;
  readonly #admin: Admin;

  /** It goes through the producer, on whose connections no long fetch is in the way. */
  constructor(cluster: Cluster, settings: KafkaSettings, producer: Producer) {
    this.#cluster = cluster;
    this.#settings = settings;
    this.#producer = producer;
    this.#admin = cluster.library.AdminClient.createFrom(producer);
  }

  /** How many partitions the input has, and the output. `vet` may refuse the first, before any topic is made. */
  async prepare(vet: (inputPartitions: number) => void): Promise<Layout> {
    const { from, to, drops } = this.#settings;
    const state = stateTopicOf(this.#settings);
    const counts = await this.#partitionCounts({ allTopics: true });
    const inputCount = counts.get(from);
    if (!inputCount) throw refusal(`there is no topic ${show(from)}, or the login may not see it. Create it first.`);
    vet(inputCount);
    const toCount = counts.get(to) || (await this.#awaitTopic(to));
    if (drops && !counts.get(drops)) await this.#awaitTopic(drops);
    const stateCount = counts.get(state) || (await this.#createStateTopic(state, inputCount));
    if (stateCount !== inputCount) throw changedPartitions(from, stateCount, inputCount);
    return { from: inputCount, to: toCount };
  }

  /** By partition. The end is past open transactions too, whose records may yet be read. */
  async offsets(topic: string, partitions: readonly number[], which: 'start' | 'end'): Promise<Map<number, number>> {
    const { library, faults } = this.#cluster;
    const { OffsetSpec, IsolationLevel } = library;
    const offset = which === 'start' ? OffsetSpec.EARLIEST : OffsetSpec.LATEST;
    const isolationLevel = IsolationLevel.READ_UNCOMMITTED;
    const places = partitions.map((partition) => ({ topic, partition, offset }));
    return faults.during(`ask for the offsets of ${topic}`, async () => {
      const answers = await call<ListedOffset[]>((done) =>
        this.#admin.listOffsets(places, { timeout: REQUEST_TIMEOUT, isolationLevel }, done),
      );
      for (const { error } of answers) if (error?.code) throw error;
      return new Map(answers.map((answer) => [answer.partition, answer.offset]));
    });
  }

  async #partitionCounts(of: { topic?: string; allTopics?: true }): Promise<Map<string, number>> {
    const { topics } = await this.#cluster.faults.during('ask for the topics', () =>
      call<Metadata>((done) => this.#producer.getMetadata({ ...of, timeout: REQUEST_TIMEOUT }, done)),
    );
    return new Map(topics.map(({ name, partitions }) => [name, partitions.length]));
  }

  /** A broker that creates topics on demand does so when a producer asks for one by name. */
  async #awaitTopic(
    topic: string,
    of: { topic?: string; allTopics?: true } = { topic },
    mostLooks = LOOKS_FOR_NEW_TOPIC,
  ): Promise<number> {
    for (let looks = 0; looks < mostLooks; looks++) {
      const count = (await this.#partitionCounts(of)).get(topic);
      if (count) return count;
      await new Promise((resolve) => setTimeout(resolve, PAUSE_BETWEEN_LOOKS));
    }
    throw refusal(`there is no topic ${show(topic)}, or the login may not see it. Create it first.`);
  }

  async #createStateTopic(topic: string, partitions: number): Promise<number> {
    // The replication factor -1 is the broker's default.
    const wanted = { topic, num_partitions: partitions, replication_factor: -1, config: STATE_TOPIC_CONFIG };
    try {
      await call((done) => this.#admin.createTopic(wanted, REQUEST_TIMEOUT, done));
    } catch (error) {
      if ((error as ClientError).code !== CODES.topicExists) throw this.#cluster.faults.of(`create ${topic}`, error);
    }
    return this.#awaitTopic(topic, { allTopics: true }, LOOKS_FOR_CREATED_TOPIC);
  }
}

function changedPartitions(topic: string, before: number, now: number): Error {
  return refusal(
    `${show(topic)} has ${now} partitions, and the group's state is for ${before}. Keys have moved between partitions, ` +
      'so that state no longer fits. Start afresh under a new group.',
  );
}

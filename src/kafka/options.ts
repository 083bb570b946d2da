import { path } from '../config/path.js';
import type { TimeUnit } from '../events/stamping.js';
import type { OptionSpec } from '../options/check.js';
import { flag, isRecord, oneOf, orCallback, rule, type Callback, type Rule } from '../options/rules.js';
import { finiteWait } from '../options/time-rules.js';
import type { Duration } from '../time/duration.js';
import type { Instant } from '../time/instant.js';
import type { ClientSettings } from './client.js';
import { timeReader } from './records.js';

/** `T` is a record's value, or with envelopes their content. */
export interface KafkaOptions<T = unknown> {
  /** The consumer group, whose workers share the work. Their state is in the topic `GROUP-state`. */
  readonly group: string;
  /** A topic of JSON. */
  readonly from: string;
  /** The topic that gets the outputs, as envelopes. */
  readonly to: string;
  /** A topic for late and unreadable records. Without it, late ones are counted and an unreadable one stops the worker. */
  readonly drops?: string;
  /** A dotted path or a function for the event's time. Default: an envelope's stamp, or else the record's timestamp. */
  readonly time?: string | ((value: T) => Instant | bigint);
  /** What a numeric `time` counts. Default: `'ms'`. */
  readonly timeUnit?: 'ms' | 's' | 'us' | 'ns';
  /** The client's settings, by librdkafka's names: `'bootstrap.servers'`, TLS, SASL. */
  readonly connection: Readonly<Record<string, unknown>>;
  /** How often outputs, state and offsets are committed. Default: `'1s'`. */
  readonly commitEvery?: Duration;
  /** Results are per partition, and carry it in their `meta`. Keys then needn't be the records'. */
  readonly perPartition?: boolean;
}

export interface KafkaSettings extends Pick<KafkaOptions, 'group' | 'from' | 'to' | 'drops' | 'perPartition'> {
  readonly time?: Callback;
  readonly timeUnit?: TimeUnit;
  readonly connection: ClientSettings;
  readonly commitEvery?: number;
}

export function stateTopicOf({ group }: Pick<KafkaSettings, 'group'>): string {
  return `${group}-state`;
}

/** Exactly-once rests on these, so the worker sets them itself. */
const OWN_SETTINGS = [
  'group.id',
  'group.protocol',
  'group.instance.id',
  'partition.assignment.strategy',
  'transactional.id',
  'enable.idempotence',
  'enable.auto.commit',
  'enable.partition.eof',
  'auto.offset.reset',
  'isolation.level',
  'rebalance_cb',
];

export const topicName = /* @__PURE__ */ rule<string>(
  'a name of letters, digits, dots, hyphens and underscores',
  (value) => typeof value === 'string' && /^[\w.-]{1,243}$/.test(value),
);

const timePath: Rule<Callback> = {
  expected: path.expected,
  read: (value, name) => (path.read(value, name) === undefined ? undefined : timeReader(value as string)),
};

export const kafkaSpec: OptionSpec<KafkaSettings> = {
  name: 'runOnKafka',
  required: ['group', 'from', 'to', 'connection'],
  rules: {
    group: topicName,
    from: topicName,
    to: topicName,
    drops: topicName,
    time: orCallback(timePath),
    timeUnit: oneOf('ms', 's', 'us', 'ns'),
    // It takes any value, since a refusal would show it, and it may hold a secret.
    connection: {
      expected: "an object with 'bootstrap.servers'",
      read: (value) => (value === undefined ? undefined : isRecord(value) ? value : {}),
    },
    commitEvery: finiteWait,
    perPartition: flag,
  },
  slips: { brokers: "Write connection: { 'bootstrap.servers': brokers }.", groupId: 'Did you mean "group"?' },
  conflicts(settings, fault): void {
    const { from, to, drops, time, timeUnit, connection } = settings;
    const topics = [from, to, stateTopicOf(settings), ...(drops ? [drops] : [])];
    if (new Set(topics).size < topics.length) fault('to', `from, to, drops and ${topics[2]} must be different topics.`);
    if (timeUnit && !time) fault('timeUnit', "timeUnit needs a time: a record's timestamp is always in milliseconds.");
    if (!connection['bootstrap.servers'] && !connection['metadata.broker.list']) {
      fault('connection', "connection must be an object that names the brokers: { 'bootstrap.servers': 'HOST:PORT' }.");
    }
    for (const name of OWN_SETTINGS.filter((each) => each in connection)) {
      fault(
        'connection',
        `connection may not have ${name}, which the worker sets so that each record counts once. Leave it out.`,
      );
    }
  },
};

// Reads a topic and does nothing with it, which no worker on this client can beat: node client-alone.mjs BROKERS GROUP TOPIC
import { loadClient } from '../../scripts/kafka/install.mjs';

const [brokers, group, topic] = process.argv.slice(2);
const { KafkaConsumer } = loadClient();
const settings = {
  'bootstrap.servers': brokers,
  'group.id': group,
  'auto.commit.interval.ms': 1000,
  // It fetches ahead as a worker does.
  'queued.max.messages.kbytes': 1024,
  'queued.min.messages': 5000,
  'max.partition.fetch.bytes': 262_144,
  'fetch.queue.backoff.ms': 10,
};
const consumer = new KafkaConsumer(settings, { 'auto.offset.reset': 'earliest' });

function readOn(error) {
  if (error) throw error;
  consumer.consume(1000, readOn);
}

consumer.connect({}, (error) => {
  consumer.setDefaultIsTimeoutOnlyForFirstMessage(true);
  consumer.subscribe([topic]);
  readOn(error);
});

// The specs that need a real broker and the native client: `npm run test:kafka [-- PATTERN]`. They use Node's own test
// runner, since they share one broker and mostly wait, and so run side by side.
import { after, before, describe, it } from 'node:test';
import { startBroker } from '../../../scripts/kafka/broker.mjs';
import { brokerRestarts, exactlyOnce } from './exactly-once.mjs';
import { clock } from './clock.mjs';
import { records } from './records.mjs';
import { refusals } from './refusals.mjs';
import { running } from './running.mjs';
import { Scene } from './support/scene.mjs';

const AT_ONCE = 5;
const SCENARIO_TIMEOUT = 600_000;
const BROKER_SETTINGS = {
  'transaction.abort.timed.out.transaction.cleanup.interval.ms': 500,
  'log.cleaner.backoff.ms': 500,
  // Kafka 4 refuses a record that is stamped over an hour ahead. Older brokers take it.
  'log.message.timestamp.after.max.ms': Number.MAX_SAFE_INTEGER,
};

const pattern = new RegExp(process.argv[2] ?? '');
let broker;

function run(scenarios) {
  for (const [name, scenario] of Object.entries(scenarios).filter(([each]) => pattern.test(each))) {
    it(name, { timeout: SCENARIO_TIMEOUT }, async (test) => {
      const scene = new Scene(broker);
      test.after(() => scene.close());
      try {
        await scenario(scene);
      } catch (error) {
        console.error(`${name}\n${scene.describeWorkers()}`);
        throw error;
      }
    });
  }
}

describe('on a real broker', () => {
  before(async () => {
    broker = await startBroker({ settings: BROKER_SETTINGS });
  });
  after(() => broker?.stop());

  describe('a worker', { concurrency: AT_ONCE }, () =>
    run({ ...exactlyOnce, ...clock, ...records, ...refusals, ...running }),
  );
  describe('with the broker to itself, a worker', () => run(brokerRestarts));
});

// Logging in, watching a worker, and the command.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CODES } from '../../../dist/cjs/kafka/faults.js';
import { COUNTS, reading, WINDOWS } from './support/model.mjs';
import { client } from './support/scene.mjs';
import { until } from './support/until.mjs';

const COMMAND = fileURLToPath(new URL('../../../dist/cjs/cli/main.js', import.meta.url));

function startCommand(scene, settings, ...more) {
  const { broker, group, from, to } = scene;
  const [policy, config] = ['json', 'properties'].map((type) => join(broker.folder, `${group}.${type}`));
  writeFileSync(policy, JSON.stringify(WINDOWS));
  const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(config, lines.join(''));
  const options = ['--config', config, '--group', group, '--from', from, '--to', to, '--time', 'at'];
  return scene.spawn([COMMAND, 'kafka', policy, ...options, ...more]);
}

export const running = {
  async 'logs in with SASL'(scene) {
    await scene.open(130);
    await scene.runThrough(WINDOWS, { connection: scene.broker.saslConnection });
    await scene.expectExactlyOnce(WINDOWS);
  },

  async 'says that a login is wrong, and shows no password'(scene) {
    await scene.open();
    const connection = { ...scene.broker.saslConnection, 'sasl.password': 'not-the-password' };
    const worker = scene.start(WINDOWS, { connection });
    const command = startCommand(scene, connection);
    const message = /failed to connect: authentication failure\. Check the login in the connection settings\./;
    assert.match(await worker.failure(), message);
    assert.equal(await command.ended(), 1);
    assert.match(command.stderr, message);
    assert.doesNotMatch(scene.describeWorkers(), /not-the-password/);
  },

  async 'names a setting that the client or the broker refuses'(scene) {
    await scene.open();
    const failureWith = (connection) => scene.start(WINDOWS, { connection }).failure();
    assert.match(await failureWith({ nope: 1 }), /^PolicyError: .*refuses its connection settings: .*"nope"/);
    assert.match(
      await failureWith({ 'session.timeout.ms': 900 }),
      /Set session\.timeout\.ms to what the broker allows/,
    );
    assert.match(await failureWith({ 'transaction.timeout.ms': 3_600_000 }), /Set transaction\.timeout\.ms to what/);
  },

  "knows the client's codes"() {
    const { ERRORS } = client.CODES;
    assert.deepEqual(CODES, {
      timedOut: ERRORS.ERR__TIMED_OUT,
      assignPartitions: ERRORS.ERR__ASSIGN_PARTITIONS,
      authentication: ERRORS.ERR__AUTHENTICATION,
      ssl: ERRORS.ERR__SSL,
      noLeaderFound: ERRORS.ERR__NOENT,
      oldLeaderEpoch: ERRORS.ERR_FENCED_LEADER_EPOCH,
      offsetOutOfReach: ERRORS.ERR__AUTO_OFFSET_RESET,
      messageTooLarge: ERRORS.ERR_MSG_SIZE_TOO_LARGE,
      invalidTopic: ERRORS.ERR_TOPIC_EXCEPTION,
      batchTooLarge: ERRORS.ERR_RECORD_LIST_TOO_LARGE,
      otherGroupProtocol: ERRORS.ERR_INCONSISTENT_GROUP_PROTOCOL,
      invalidSessionTimeout: ERRORS.ERR_INVALID_SESSION_TIMEOUT,
      topicNotAllowed: ERRORS.ERR_TOPIC_AUTHORIZATION_FAILED,
      groupNotAllowed: ERRORS.ERR_GROUP_AUTHORIZATION_FAILED,
      clusterNotAllowed: ERRORS.ERR_CLUSTER_AUTHORIZATION_FAILED,
      unsupportedMechanism: ERRORS.ERR_UNSUPPORTED_SASL_MECHANISM,
      topicExists: ERRORS.ERR_TOPIC_ALREADY_EXISTS,
      invalidTransactionTimeout: ERRORS.ERR_INVALID_TRANSACTION_TIMEOUT,
      transactionalIdNotAllowed: ERRORS.ERR_TRANSACTIONAL_ID_AUTHORIZATION_FAILED,
      loginFailed: ERRORS.ERR_SASL_AUTHENTICATION_FAILED,
      invalidRecord: ERRORS.ERR_INVALID_RECORD,
    });
  },

  async 'tells its counts, lags and watermarks, and flushes nothing when it stops'(scene) {
    await scene.open([reading('a', 1), reading('a', 12_000), reading('a', 2), reading('b', 7000, 1)]);
    const worker = await scene.runThrough(COUNTS);
    assert.deepEqual(worker.told.stats, {
      records: 4,
      outputs: 1,
      drops: 1,
      partitions: [
        { partition: 0, lag: 0, watermark: 12_000 },
        { partition: 1, lag: 0, watermark: 7000 },
        { partition: 2, lag: 0 },
      ],
    });
    assert.equal(worker.told.hasCompleted, true);
    assert.equal((await scene.outputs()).length, 1);
  },

  async 'as the command, stops cleanly on SIGTERM and goes on from there'(scene) {
    await scene.open();
    for (const [settings, ...more] of [[scene.broker.saslConnection], [{}, '--brokers', scene.broker.address]]) {
      await scene.feed(130);
      const command = startCommand(scene, settings, ...more);
      await scene.caughtUp(command);
      await until('it has told of its partitions', () => command.stderr.includes('Partitions: 0, 1, 2.'));
      await command.stop();
      assert.match(command.stderr, /^130 records, \d+ outputs, 0 dropped; lag 0$/m);
    }
    await scene.expectExactlyOnce(WINDOWS);
  },
};

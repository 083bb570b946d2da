import { map } from 'rxjs';
import { batchMap, countingWindow, pipeline, PolicyError, toEvent } from '../../src/index';
import { runOnKafka } from '../../src/kafka';
import { expectError } from '../support/errors';
import { COUNTS, OPTIONS } from './support';

// As it is without the client, even where that is installed.
jest.mock(
  '@confluentinc/kafka-javascript',
  () => {
    throw new Error('Cannot find module\nRequire stack');
  },
  { virtual: true },
);

function refusalOf(policy: unknown, options: object = {}): Promise<unknown> {
  return runOnKafka(policy as never, { ...OPTIONS, ...options }).catch((error: unknown) => error);
}

describe('runOnKafka', () => {
  it('says what to install without the client', async () => {
    expectError(
      await refusalOf(COUNTS),
      PolicyError,
      'Run: npm install @confluentinc/kafka-javascript (Cannot find module)',
    );
  });

  it.each<[object, string]>([
    [{ group: undefined }, 'group'],
    [{ from: 'a b' }, 'letters, digits, dots, hyphens and underscores'],
    [{ to: 'in' }, 'must be different topics'],
    [{ drops: 'g-state' }, 'from, to, drops and g-state must be different topics'],
    [{ timeUnit: 's' }, 'timeUnit needs a time'],
    [{ commitEvery: Infinity }, 'commitEvery'],
    [{ brokers: 'host:1' }, "Write connection: { 'bootstrap.servers': brokers }."],
    [{ connection: {} }, 'names the brokers'],
    [{ connection: { ...OPTIONS.connection, 'isolation.level': 'x' } }, 'may not have isolation.level'],
    [{ connection: { ...OPTIONS.connection, 'transactional.id': 'x' } }, 'may not have transactional.id'],
  ])('refuses the options %j', async (options, words) => {
    expectError(await refusalOf(COUNTS, options), PolicyError, words);
  });

  it.each<[string, unknown]>([
    ["what batchMap sends can't be part of a transaction", batchMap(async (values: unknown[]) => values, { size: 2 })],
    ['Leave toEvent out', pipeline(toEvent(), countingWindow(2))],
    ['an operator of this library', map(String)],
    ['windowLength', { type: 'temporal' }],
  ])('refuses a policy with "%s"', async (words, policy) => {
    expectError(await refusalOf(policy), PolicyError, words);
  });

  it.each<object>([
    { connection: 'user:hunter2@host' },
    { connection: ['hunter2'] },
    { connection: { 'sasl.password': 'hunter2' } },
    { connection: { ...OPTIONS.connection, 'group.id': 'hunter2' } },
    { connexion: { 'sasl.password': 'hunter2' } },
    { 'sasl.password': 'hunter2' },
  ])('shows no secret of %j', async (options) => {
    const error = (await refusalOf(COUNTS, options)) as PolicyError;
    expect(error.message).toMatch(/connection|unknown option/);
    expect(JSON.stringify([error.message, error.issues])).not.toContain('hunter2');
  });
});

import { of } from 'rxjs';
import { runOnKafka, type KafkaWorker } from '../../src/kafka';
import { cli, file } from './harness';

// What a worker does is tried on a real broker, by `npm run test:kafka`.
jest.mock('../../src/kafka/worker', () => ({ runOnKafka: jest.fn() }));

const POLICY = { type: 'counting', size: 2, keyBy: 'device' };
const TOPICS = ['--group', 'g', '--from', 'in', '--to', 'out'];
const STATS = {
  records: 3,
  outputs: 1,
  drops: 0,
  partitions: [0, 2].map((partition) => ({ partition, lag: 2, watermark: 0 })),
};
const started = jest.mocked(runOnKafka);

function kafka(...args: string[]) {
  return cli(['kafka', file('policy.json', POLICY), ...TOPICS, ...args]);
}

function workerThat(ends: () => Promise<void>): void {
  started.mockImplementation(async (): Promise<KafkaWorker> => {
    const done = ends();
    return { stats$: of(STATS), done, stop: () => done };
  });
}

beforeEach(() => {
  started.mockReset();
  workerThat(async () => {});
});

describe('the command kafka', () => {
  it('hands its options to the worker, and tells how that went', async () => {
    const options = '--brokers a:1,b:2 --drops bad --time at --time-unit s --commit-every 250ms --per-partition';
    expect(await kafka(...options.split(' '))).toEqual({
      status: 0,
      out: '',
      err: 'Running from in to out, in the group g.\nPartitions: 0, 2.\n3 records, 1 output, 0 dropped; lag 4',
    });
    expect(started.mock.calls).toEqual([
      [
        POLICY,
        {
          group: 'g',
          from: 'in',
          to: 'out',
          drops: 'bad',
          time: 'at',
          timeUnit: 's',
          commitEvery: 250,
          perPartition: true,
          connection: { 'bootstrap.servers': 'a:1,b:2' },
        },
      ],
    ]);
  });

  it('ends with status 1 and the cause if the worker fails', async () => {
    workerThat(() => Promise.reject(new Error('runOnKafka: no way.')));
    const listeners = process.listenerCount('SIGTERM');
    const { status, err } = await kafka('--brokers', 'a:1');
    expect([status, err.split('\n').at(-1)]).toEqual([1, 'rxjs-windowing: runOnKafka: no way.']);
    expect(process.listenerCount('SIGTERM')).toBe(listeners);
  });

  it.each([
    ['kafka', 'kafka needs a policy file, --brokers, --group, --from and --to: kafka POLICY'],
    ['kafka p --config c --group g --from a', 'kafka needs --to:'],
    ['kafka p q', 'kafka takes one policy file; got also "q".'],
    ['kafka p --from a/b', '--from must be a name of letters'],
    ['kafka p --commit-every soon', '--commit-every must be'],
    ['kafka p --time-unit excel', '--time-unit must be "ms" or "s" or "us" or "ns"; got "excel".'],
    ['kafka p --per-partition=yes', '--per-partition takes no value; got "yes".'],
    ['kafka p --broker a:1', 'Did you mean "--brokers"?'],
    ['kafka p --delimiter ;', '--delimiter is an option of run, not of kafka.'],
    ['run p --group g', '--group is an option of kafka, not of run.'],
  ])('ends with status 2 for "%s"', async (line, words) => {
    expect(await cli(line.split(' '))).toEqual({ status: 2, out: '', err: expect.stringContaining(words) });
  });

  it('starts no worker on a bad policy', async () => {
    const { status, err } = await cli(['kafka', file('bad.json', { type: 'counting' }), ...TOPICS, '--brokers', 'a:1']);
    expect([status, err]).toEqual([1, expect.stringContaining('size')]);
    expect(started).not.toHaveBeenCalled();
  });
});

describe('--config', () => {
  const TEXT = '\uFEFF# A comment\r\nbootstrap.servers = a:1\r\n\r\n! Another\n  sasl.password=x=y #z \n';

  it.each([
    [[], 'a:1'],
    [['--brokers', 'b:2'], 'b:2'],
  ])('is read as lines of name=value, beside %j', async (more, brokers) => {
    await kafka('--config', file('client.properties', TEXT), ...more);
    expect(started.mock.calls[0]![1].connection).toEqual({ 'bootstrap.servers': brokers, 'sasl.password': 'x=y #z' });
  });

  it.each([
    ['a.b=1\nsasl.password hunter2', 2],
    ['{ "sasl.password": "hunter2" }', 1],
  ])("names a bad line of %j, and doesn't show it", async (text, line) => {
    expect(await kafka('--config', file('client.properties', text))).toEqual({
      status: 1,
      out: '',
      err: `client.properties:${line}: a line must be name=value, such as security.protocol=SASL_SSL.`,
    });
    expect(started).not.toHaveBeenCalled();
  });

  it('may be empty', async () => {
    await kafka('--config', file('client.properties', '\n'), '--brokers', 'a:1');
    expect(started.mock.calls[0]![1].connection).toEqual({ 'bootstrap.servers': 'a:1' });
  });

  it('must be there', async () => {
    expect(await kafka('--config', 'absent')).toEqual({
      status: 1,
      out: '',
      err: 'absent: no such file or directory.',
    });
  });
});

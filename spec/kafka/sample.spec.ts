import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Bench, Compacted, jobOf } from './support';

type Records<T> = { partition: number; key: string; value: T }[];

const sample = JSON.parse(readFileSync(join(__dirname, 'samples/format-1.json'), 'utf8')) as {
  from: string;
  policy: object;
  before: Records<unknown>;
  state: Records<string | null>;
  after: Records<{ device: string; at: number }>;
  outputs: unknown[];
};

function restored(number: number): Bench {
  const state = new Compacted();
  for (const { partition, key, value } of sample.state) if (partition === number) state.append(key, value);
  return new Bench(jobOf(sample.policy, { from: sample.from }), state);
}

describe('the sample of the state topic', () => {
  it('is restored at its offsets', () => {
    expect([0, 1, 2].map((number) => restored(number).partition.position)).toEqual([5, 3, 0]);
  });

  it.each([false, true])('gives the outputs that must follow (restarted after each record: %s)', (restarts) => {
    const outputs = [0, 1, 2].flatMap((number) => {
      const bench = restored(number);
      for (const { value } of sample.after.filter(({ partition }) => partition === number)) {
        bench.take(value);
        bench.commit();
        if (restarts) bench.restart();
      }
      return bench.outputs();
    });
    expect(outputs).toEqual(sample.outputs);
  });
});

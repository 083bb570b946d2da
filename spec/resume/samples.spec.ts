import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { OPS } from '../../src/config/ops.js';
import { TYPE_NAMES } from '../../src/policies/types.js';
import { rounded } from '../support/policies.js';
import { CASES } from './sample-cases.js';
import { readSamples, resumeSample } from './samples.js';
import { MemoryStorage } from './support.js';

const samples = readSamples();
const names = samples.map(({ name }) => name);

describe('the states that users have saved', () => {
  it.each(samples)('$name resumes as it always has', (sample) => {
    const { outputs, drops, text } = sample;
    expect(rounded(resumeSample(sample, new MemoryStorage(text)))).toEqual(
      rounded({ outputs, drops, end: 'complete' }),
    );
  });

  it('each matter to what follows, but for those of the stages that hold nothing', () => {
    const startingAfresh = samples.filter((sample) => {
      const { outputs, drops } = resumeSample(sample, new MemoryStorage());
      return JSON.stringify([outputs, drops]) === JSON.stringify([sample.outputs, sample.drops]);
    });
    expect(startingAfresh.map(({ name }) => name)).toEqual(['operator-selectNext', 'type-filter', 'type-selectNext']);
  });

  it('have a file for each case. Run `node scripts/state-samples.mjs` to add those that are missing', () => {
    expect([...names].sort()).toEqual(Object.keys(CASES).sort());
  });

  it('have each type and each aggregate', () => {
    const wanted = [...TYPE_NAMES.map((type) => `type-${type}`), ...OPS.map((op) => `aggregate-${op}`)];
    expect(wanted.filter((name) => !names.includes(name))).toEqual([]);
  });

  it('have each operator that runs one policy', () => {
    const folder = join(__dirname, '../../src/operators');
    const operators = readdirSync(folder)
      .map((file) => readFileSync(join(folder, file), 'utf8'))
      .filter((source) => source.includes('return policyOperator('))
      .map((source) => /export function (\w+)/.exec(source)![1]!);
    expect(operators).toContain('batchMap');
    expect(operators.filter((name) => !names.includes(`operator-${name}`))).toEqual([]);
  });
});

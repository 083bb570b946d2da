import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fieldsOf } from '../../src/config/fields.js';
import { policyFromJson, policyFromYaml, type PolicyDescription } from '../../src/config/index.js';
import { OPS } from '../../src/config/ops.js';
import { TYPE_NAMES } from '../../src/policies/types.js';
import { outputsOf } from './support.js';

const SAMPLES = join(__dirname, '../samples');
const expected: Record<string, PolicyDescription> = JSON.parse(readFileSync(join(SAMPLES, 'expected.json'), 'utf8'));

describe('the files that users have stored', () => {
  it.each(Object.entries(expected))('%s loads as it always has', (name, description) => {
    const read = name.endsWith('.yaml') ? policyFromYaml : policyFromJson;
    const loaded = read(
      readFileSync(join(SAMPLES, 'files', name)),
      name.includes('.ns.') ? { durationUnit: 'ns' } : {},
    );
    expect(loaded).toEqual(description);
    expect(outputsOf(loaded, [])).toEqual([]);
  });

  it('each have a description', () => {
    expect(readdirSync(join(SAMPLES, 'files')).sort()).toEqual(Object.keys(expected).sort());
  });

  it.each(TYPE_NAMES)('use every field of %s', (type) => {
    const stages = Object.values(expected)
      .flat()
      .filter((stage) => stage.type === type);
    expect(new Set(stages.flatMap((stage) => Object.keys(stage)))).toEqual(new Set(['type', ...fieldsOf(type).keys()]));
  });

  it.each(OPS)('use the op %s', (op) => expect(JSON.stringify(expected)).toContain(`"op":"${op}"`));

  it.each([
    ['bom.json', 'efbbbf'],
    ['utf-16le.json', 'fffe7b'],
    ['utf-16be.yaml', 'feff00'],
  ])('keep their encoding: %s', (name, start) => {
    expect(readFileSync(join(SAMPLES, 'files', name)).toString('hex', 0, 3)).toBe(start);
  });
});

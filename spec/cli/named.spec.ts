import { cli, file, lines, run } from './harness';

const PAIRS = { type: 'counting', size: 2, aggregate: { op: 'count' } };
const SINGLES = { type: 'selectNext', aggregate: { op: 'count' } };
const BOTH = { $schema: './policy.schema.json', clicks: PAIRS, views: [{ type: 'sort' }, SINGLES] };
const EVENTS = lines(1, 2);

const check = (name: string, data: string | object, ...options: string[]) =>
  cli(['check', file(name, data), ...options]);

describe('check, on a file of policies by name', () => {
  const YAML = [
    'page.views:',
    '  - type: sort',
    '  - type: counting',
    '    size: 0',
    'clicks:',
    '  type: sort',
    '404:',
    '  size: 2',
    'off: no',
  ].join('\n');

  it('explains or faults each, with its name and line, in the order of the file', async () => {
    const { status, out, err } = await check('p.yaml', YAML);
    expect(status).toBe(1);
    expect(out.split('\n').slice(0, 2)).toEqual(['p.yaml:5: "clicks": valid', '  Puts events in time order.']);
    expect(err.split('\n')).toEqual([
      'p.yaml:4: "page.views": [1].size: size must be a whole number above 0; got 0.',
      expect.stringMatching(/^p.yaml:7: "404": type is missing/),
      'p.yaml:9: "off": a policy must be an object with a "type"; got "no".',
    ]);
  });

  it('reads JSON, and passes over $schema', async () => {
    const text = '{\n"$schema": "x",\n"a": { "type": "sort" },\n"b": [{ "type": "sort" }]\n}';
    const { status, out } = await check('p.json', text);
    expect([status, out.match(/^\S.*/gm)]).toEqual([0, ['p.json:3: "a": valid', 'p.json:4: "b": valid']]);
  });

  it('checks only the one that --name names', async () => {
    const { status, out, err } = await check('p.yaml', YAML, '--name', 'clicks');
    expect([status, out.match(/^\S.*/gm), err]).toEqual([0, ['p.yaml:5: "clicks": valid'], '']);
  });

  it('warns under the name of the policy', async () => {
    const { err } = await check('p.json', { days: { type: 'calendar', unit: 'day', timeZone: 'BST' } });
    expect(err).toMatch(/^p.json:1: "days": warning: .*BST/);
  });

  it.each(['type', 'delay', 'aggregate', '__proto__'])('takes a policy that is named %s', async (name) => {
    expect((await check('p.json', `{"${name}":{"type":"sort"}}`)).out).toContain(`"${name}": valid`);
  });

  it.each([
    [{ clicks: { size: 2 } }, '"clicks": type is missing'],
    [{ delay: { type: 'dealy' } }, '"delay": type must be'],
  ])('knows %j, in which no type is right', async (policies, fault) => {
    expect((await check('p.json', policies)).err).toContain(fault);
  });

  it('counts a bare duration in milliseconds, as Angular does, unless --duration-unit says otherwise', async () => {
    const policies = { long: { type: 'session', gap: 3_600_000_000 } };
    expect((await check('p.json', policies)).out).toContain('a gap of 41d16h.');
    expect((await check('p.json', policies, '--duration-unit', 'ns')).out).toContain('a gap of 3.6s.');
  });

  it.each([
    [{}],
    [{ $schema: 'x' }],
    [{ size: 2, aggregate: { op: 'count' } }],
    [{ windowLenght: '1m' }],
    [{ aggregate: { type: { op: 'count' } }, keyBy: ['a', 'b'] }],
    [{ where: { field: 'type', eq: 'sort' } }],
    [{ Delay: { field: 'wait' } }],
  ])('takes %j for one policy that lacks its type', async (policy) => {
    expect((await check('p.json', policy)).err).toMatch(/^p.json(:1)?: type is missing: it must be [^.]*\.$/);
  });

  it('takes a type in another letter case for that of one policy', async () => {
    expect((await check('p.json', { Type: 'delay', Delay: { field: 'wait' } })).out).toMatch(/^p.json: valid/);
  });
});

describe('run, on a file of policies by name', () => {
  it.each([
    ['clicks', [2]],
    ['views', [1, 1]],
  ])('runs --name %s', async (name, contents) => {
    expect((await run(BOTH, EVENTS, `--time t --name ${name}`)).contents).toEqual(contents);
  });

  it('needs no name if there is one policy', async () => {
    expect((await run({ $schema: 'x', clicks: PAIRS }, EVENTS)).contents).toEqual([2]);
  });

  it('asks for --name, and says which there are', async () => {
    const { status, err } = await run(BOTH, EVENTS);
    expect(status).toBe(2);
    expect(err).toContain('--name is needed: policy.json holds the policies "clicks" and "views".');
  });

  it('lists the faults instead, if no name would help', async () => {
    const { status, err } = await run({ a: { type: 'session' }, b: { type: 'counting' } }, EVENTS);
    expect([status, err.match(/"\w": \w+ is missing/g)]).toEqual([1, ['"a": gap is missing', '"b": size is missing']]);
  });

  it('is stopped by a fault in the policy that it runs, and by no other', async () => {
    const policies = { clicks: PAIRS, broken: { type: 'session' } };
    expect(await run(policies, EVENTS, '--time t --name clicks')).toMatchObject({ status: 0, contents: [2] });
    expect(await run(policies, EVENTS, '--time t --name broken')).toMatchObject({
      status: 1,
      err: expect.stringContaining('"broken": gap is missing'),
    });
  });

  it.each([
    [BOTH, 'click', 'no policy is named "click". Did you mean "clicks"?'],
    [{ 'a\x1b': PAIRS, b: PAIRS }, 'toString', 'no policy is named "toString". Use one of: a\\u001b, b.'],
    [PAIRS, 'clicks', 'holds one policy, and no policies by name. Leave out --name.'],
  ])('refuses a name that the file lacks (%#)', async (policies, name, fault) => {
    const result = await run(policies, EVENTS, `--time t --name ${name}`);
    expect(result).toMatchObject({ status: 1, out: '', err: `policy.json: ${fault}` });
  });

  it('gives operands their types in a YAML pipeline that is named like a comparison', async () => {
    const policy = file('p.yaml', 'in:\n  - { type: filter, where: { field: t, in: [2] } }');
    const { out } = await cli(['run', policy, file('e.jsonl', EVENTS), '--time', 't']);
    expect(JSON.parse(out).content).toEqual({ t: 2 });
  });

  it('says that the policy comes before the events', async () => {
    const { err } = await cli(['run', file('e.csv', 't\n1'), file('p.json', BOTH), '--name', 'views']);
    expect(err).toContain('Did you mean: run p.json e.csv');
  });
});

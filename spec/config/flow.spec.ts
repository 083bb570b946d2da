// The types batch, rateLimit and dedupe in policy files.
import { NEVER, of, Subject } from 'rxjs';
import { describePolicy, fromPolicy, parsePolicy, policyFromJson, policyFromYaml } from '../../src/config/index.js';
import { batchMap, batchWindow, dedupe, delayLine, pauseWhile, pipeline, rateLimit } from '../../src/index.js';
import { at, complete, outputsOf, play, playPolicy, refusalOf, warnings, type Step } from './support.js';

const events = (...contents: unknown[]) => contents.map((content, time) => at(time, content));
const COUNT = { op: 'count' } as const;

describe('the types of flow read the same', () => {
  const canonical = [
    { type: 'dedupe', within: '5m', keyBy: 'id' },
    { type: 'batch', size: 50, maxWait: '5s', weightOf: 'bytes', maxWeight: 0.5, closeAfter: { field: 'n', eq: 1 } },
    { type: 'rateLimit', limit: 10, per: '1s' },
  ];
  const yaml = `- type: dedupe
  within: 5m
  keyBy: id
- type: batch
  size: 50
  maxWait: 5s
  weightOf: bytes
  maxWeight: 0.5
  closeAfter: { "field": "n", "eq": 1 }
- type: rateLimit
  limit: 10
  per: 1s
`;
  const json = JSON.stringify(canonical, null, 2);
  const joinedBy = (mark: string) => (text: string) =>
    text.replace(/([a-z])([A-Z])/g, (_, before, capital) => before + mark + capital.toLowerCase());

  it.each<[string, (text: string) => string]>([
    ['as they are', (text) => text],
    ['in snake_case', joinedBy('_')],
    ['in kebab-case', joinedBy('-')],
    ['with numbers in quotes', (text) => text.replace(/: (50|10|0\.5)\b/g, ': "$1"')],
    ['with durations in words', (text) => text.replace('5m', '5 minutes').replace('1s', '1 second')],
    ['with a BOM and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ])('%s', (_, spell) => {
    expect(policyFromYaml(Buffer.from(spell(yaml)))).toEqual(canonical);
    expect(policyFromJson(Buffer.from(spell(json)))).toEqual(canonical);
  });
});

describe('the parser', () => {
  it.each([
    { size: 1 },
    { maxWait: '1s' },
    { weightOf: 'a', maxWeight: 1 },
    { closeBefore: { field: 'a', eq: 1 } },
    { closeAfter: { field: 'a', eq: 1 } },
  ])('takes a batch whose only limit is %j', (limit) => {
    expect(parsePolicy({ type: 'batch', ...limit })).toEqual({ type: 'batch', ...limit });
  });

  it.each([
    [{ type: 'batch' }, 'size', 'another limit'],
    [{ type: 'batch', weightOf: 'a' }, 'weightOf', 'needs maxWeight'],
    [{ type: 'batch', maxWeight: 5 }, 'maxWeight', 'needs weightOf'],
    [{ type: 'batch', weightOf: 'a', maxWeight: 0 }, 'maxWeight', 'above 0'],
    [{ type: 'batch', closeBefore: { field: 'a', eq: null } }, 'closeBefore.eq', 'missing'],
    [{ type: 'batch', size: 1, flushOn: 'a' }, 'flushOn', 'unknown option'],
    [{ type: 'batchWindow', size: 1 }, 'type', 'Did you mean "batch"?'],
    [{ type: 'rateLimit', limit: 1 }, 'per', 'missing'],
    [{ type: 'rateLimit', limit: 1, per: '1s', interval: '1s' }, 'interval', 'Did you mean "per"?'],
    [{ type: 'dedupe' }, 'within', 'missing'],
    [{ type: 'dedupe', within: '1s', atComplete: 'wait' }, 'atComplete', '"flush"'],
    [{ type: 'delay', maxWait: '1s' }, 'maxWait', 'needs keyBy'],
  ])('refuses %j', (description, path, words) => {
    expect(refusalOf(() => parsePolicy(description)).issues).toEqual([
      expect.objectContaining({ path, message: expect.stringContaining(words) }),
    ]);
  });
});

describe('describePolicy', () => {
  it('describes the operators of flow', () => {
    expect(describePolicy(pipeline(dedupe(Infinity), batchWindow(50, 5000), rateLimit(10, 1000)))).toStrictEqual([
      { type: 'dedupe', within: 'Infinity' },
      { type: 'batch', size: 50, maxWait: '5s' },
      { type: 'rateLimit', limit: 10, per: '1s' },
    ]);
  });

  it.each([
    ['weightOf', batchWindow({ weightOf: () => 1, maxWeight: 1 })],
    ['closeBefore', batchWindow({ closeBefore: () => true })],
    ['flushOn', batchWindow({ flushOn: NEVER })],
    ['flushOn', delayLine({ flushOn: NEVER })],
    ['keyBy', dedupe(1, String)],
    ['keyBy', rateLimit({ limit: 1, per: 1, keyBy: String })],
  ])('names %s when that is no data', (path, operator) => {
    expect(refusalOf(() => describePolicy(operator)).issues).toMatchObject([{ path }]);
  });

  it.each([pauseWhile(NEVER), batchMap(of)])('refuses one that no file can describe (%#)', (operator) => {
    expect(refusalOf(() => describePolicy(operator)).message).toContain('an operator made by');
  });
});

describe('a batch in a file', () => {
  it('weighs by a path, where what lacks it weighs nothing, with one warning', () => {
    const given = warnings();
    const policy = { type: 'batch', weightOf: 'size.kb', maxWeight: 5, aggregate: COUNT } as const;
    const inputs = events({ size: { kb: 3 } }, {}, { size: { kb: null } }, {}, { size: { kb: 3 } });
    expect(outputsOf(policy, inputs)).toEqual(['0-3 4', '4-4 1 partial']);
    expect(given).toEqual([expect.stringMatching(/"size.kb".*weighs nothing/)]);
  });

  it('closes by conditions', () => {
    const policy = { type: 'batch', closeBefore: { field: '.', eq: 'go' }, closeAfter: { field: '.', gt: 8 } } as const;
    expect(outputsOf(policy, events(1, 'go', 2, 9, 3))).toEqual(['0-0 [1]', '1-3 [go,2,9]', '4-4 [3] partial']);
  });
});

describe('dedupe in a file', () => {
  it('goes by the whole content without keyBy, and compares that by value', () => {
    const inputs = events({ a: [1] }, { a: [1] }, { a: [2] }, 7, '7', 7);
    expect(outputsOf({ type: 'dedupe', within: '1s' }, inputs)).toEqual([{ a: [1] }, { a: [2] }, 7, '7']);
  });

  it('takes values that are no events', () => {
    expect(outputsOf({ type: 'dedupe', within: '1s', keyBy: 'id' }, [{ id: 1 }, { id: 1 }])).toEqual([{ id: 1 }]);
  });

  it.each([['id'], [['kind', 'id']]])('passes each value that lacks a path of %j, with one warning', (keyBy) => {
    const given = warnings();
    const [whole, lacking] = [{ kind: 'a', id: 1 }, { kind: 'a' }];
    const outputs = outputsOf({ type: 'dedupe', within: '1s', keyBy }, events(lacking, whole, lacking, whole));
    expect([outputs, given]).toEqual([[lacking, whole, lacking], [expect.stringMatching(/"id".*passes/)]]);
  });
});

describe("a window's key", () => {
  const perDevice = { type: 'selectNext', keyBy: 'device', aggregate: COUNT } as const;
  const inputs = events({ device: 'a' }, { device: 'a' }, { device: 'b' });

  it('is read by dedupe', () => {
    expect(outputsOf([perDevice, { type: 'dedupe', within: '1s', keyBy: 'device' }], inputs)).toEqual([
      '0-0 a 1',
      '2-2 b 1',
    ]);
  });

  it('is read by rateLimit', () => {
    const steps = inputs.map((input): Step => [0, input]);
    expect(playPolicy([perDevice, { type: 'rateLimit', limit: 1, per: 10, keyBy: 'device' }], steps).log).toEqual([
      [0, '0-0 a 1'],
      [0, '2-2 b 1'],
      [10, '1-1 a 1'],
    ]);
  });

  it("is read by a batch's condition", () => {
    const batch = { type: 'batch', closeBefore: { field: 'device', eq: 'b' }, aggregate: COUNT } as const;
    expect(outputsOf([perDevice, batch], inputs)).toEqual(['0-1 2', '2-2 1 partial']);
  });

  it.each([
    { type: 'dedupe', within: '1s', keyBy: 'first' },
    { type: 'rateLimit', limit: 1, per: 10 },
  ] as const)('is read through $type', (between) => {
    const given = warnings();
    const first = { ...perDevice, aggregate: { first: { op: 'first', field: 'n' } } } as const;
    const readings = events({ device: 'a', n: 1 }, { device: 'a', n: 2 }, { device: 'b', n: 3 });
    const outputs = outputsOf(
      [first, between, { type: 'batch', size: 9, keyBy: 'device', aggregate: COUNT }],
      readings,
    );
    expect([outputs, given]).toEqual([['0-1 a 2 partial', '2-2 b 1 partial'], []]);
  });

  describe('is read by an aggregate whose path the windows were keyed by', () => {
    const last = (field: string) => ({ type: 'batch', size: 3, aggregate: { op: 'last', field } }) as const;

    it('alone', () => {
      const given = warnings();
      expect([outputsOf([perDevice, last('device')], inputs), given]).toEqual([['0-2 "b"'], []]);
    });

    it('or in a list', () => {
      const pairs = events(...[1, 2, 3].map((port) => ({ device: 'a', port })));
      expect(outputsOf([{ ...perDevice, keyBy: ['device', 'port'] }, last('port')], pairs)).toEqual(['0-2 3']);
    });

    it('unless their content has that path', () => {
      expect(outputsOf([{ ...perDevice, aggregate: { device: COUNT } }, last('device')], inputs)).toEqual(['0-2 1']);
    });
  });
});

describe('in live config', () => {
  /** The outputs, as `value@time`. A step is a value, or a description. */
  function follow(first: object, ...steps: Step[]): string {
    const config = new Subject<unknown>();
    const toStep = ([time, what]: Step): Step => [time, typeof what === 'object' ? () => config.next(what) : what];
    const all: Step[] = [[0, first], ...steps, [100, complete]];
    const { log, drops, timers } = play((runtime) => fromPolicy(config, runtime), all.map(toStep));
    expect([log.pop()![1], drops, timers.most <= 1]).toEqual(['complete', [], true]);
    return log.map(([time, value]) => `${value}@${time}`).join(' ');
  }
  const sent = (time: number, values: string): Step[] => [...values].map((value) => [time, value]);
  const rate = (limit: number, per: number, more = {}): object => ({ type: 'rateLimit', limit, per, ...more });
  const once = (within: number, more = {}): object => ({ type: 'dedupe', within, ...more });

  it.each([
    ['a longer per', rate(1, 20), 'a@0 b@20 c@40 d@60'],
    ['a shorter per', rate(1, 3), 'a@0 b@5 c@8 d@11'],
    ['a higher limit', rate(2, 10), 'a@0 b@5 c@10 d@15'],
  ])('a rateLimit with %s takes over the waiting values and the departures', (_, next, outputs) => {
    expect(follow(rate(1, 10), ...sent(0, 'abc'), [5, next], [6, 'd'])).toBe(outputs);
  });

  it('a rateLimit with a lower limit waits until enough departures have expired', () => {
    expect(follow(rate(2, 10), [0, 'a'], ...sent(3, 'bc'), [5, rate(1, 10)])).toBe('a@0 b@3 c@13');
  });

  it('a rateLimit with another keyBy takes over the waiting values alone', () => {
    expect(follow(rate(1, 10), ...sent(0, 'aaab'), [5, rate(1, 10, { keyBy: '.' })])).toBe('a@0 a@5 b@5 a@15');
  });

  it('a rateLimit goes on when another stage changes', () => {
    expect(follow([rate(1, 10)], ...sent(0, 'abc'), [5, [once(50), rate(1, 10)]])).toBe('a@0 b@10 c@20');
  });

  it('each of two rateLimits goes on from its own', () => {
    const both = (id: string): object[] => [rate(2, 30, { id }), rate(1, 10)];
    expect(follow(both('old'), ...sent(0, 'abcd'), [5, both('new')])).toBe('a@0 b@10 c@30 d@40');
  });

  it.each([once(1), rate(1, 10, { active: false })])('a rateLimit flushes if it is replaced by %j', (next) => {
    expect(follow(rate(1, 10), ...sent(0, 'abc'), [5, next])).toBe('a@0 b@5 c@5');
  });

  it('a dedupe takes over the memory, under its own within', () => {
    expect(follow(once(10), [0, 'a'], [5, once(20)], [19, 'a'], [20, 'a'])).toBe('a@0 a@20');
  });

  it('a dedupe with another keyBy begins afresh', () => {
    expect(follow(once(10), [0, 'a'], [5, once(10, { keyBy: ['.'] })], ...sent(6, 'aa'))).toBe('a@0 a@6');
  });

  it('a dedupe whose keyBy is spelt out as "." has the same keys', () => {
    expect(follow(once(10), [0, 'a'], [5, once(10, { keyBy: '.' })], [6, 'a'])).toBe('a@0');
  });
});

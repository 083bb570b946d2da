import fc from 'fast-check';
import { Subject } from 'rxjs';
import {
  describePolicy,
  fromPolicy,
  parsePolicy,
  policyFromJson,
  policyFromYaml,
  type Condition,
  type FilterDescription,
} from '../../src/config/index.js';
import { pipeline, sortByTime } from '../../src/index.js';
import { forAll, upTo } from '../support/property.js';
import { conditionOf, type Fields } from './arbitraries.js';
import { at, complete, outputsOf, play, playPolicy, refusalOf, warnings, type Step } from './support.js';

const filter = (where: unknown): FilterDescription => ({ type: 'filter', where: where as Condition });
const COUNT = { op: 'count' } as const;

describe('a filter', () => {
  const values = [1, 2, 3, '2', 'b', true, false, null, undefined, [2]];

  it.each([
    [{ eq: 2 }, [2]],
    [{ eq: '2' }, ['2']],
    [{ eq: false }, [false]],
    [{ ne: 2 }, [1, 3, '2', 'b', true, false, null, undefined, [2]]],
    [{ gt: 2 }, [3]],
    [{ gte: 2, lt: 3 }, [2]],
    [{ lte: 1 }, [1]],
    [{ gt: 'a' }, ['b']],
    [{ in: [1, 'b', true] }, [1, 'b', true]],
    [{ is: 'number' }, [1, 2, 3]],
    [{ is: 'text' }, ['2', 'b']],
    [{ is: 'boolean' }, [true, false]],
    [{ is: 'missing' }, [null, undefined]],
  ])('passes on what meets %j', (tests, expected) => {
    const passed = outputsOf(
      filter({ field: 'a.b', ...tests }),
      values.map((b) => at(0, { a: { b } })),
    );
    expect(passed).toEqual(expected.map((b) => ({ a: { b } })));
  });

  it('gives what a naive model gives', () => {
    const operand = fc.constantFrom(0, 1, 2, '', '1', 'b', true, false);
    const value = fc.oneof(operand, fc.constantFrom(null, undefined, {}));
    const TESTS: Record<string, (value: never, given: never) => boolean> = {
      eq: (value, given) => value === given,
      ne: (value, given) => value !== given,
      gt: (value, given) => typeof value === typeof given && value > given,
      gte: (value, given) => typeof value === typeof given && value >= given,
      lt: (value, given) => typeof value === typeof given && value < given,
      lte: (value, given) => typeof value === typeof given && value <= given,
      in: (value, given: unknown[]) => given.includes(value),
      is: (value, given) => given === ((value ?? null) === null ? 'missing' : (typeof value).replace('string', 'text')),
    };
    function holds({ all, any, not, field, ...tests }: Fields, content: Fields): boolean {
      if (all) return (all as Fields[]).every((part) => holds(part, content));
      if (any) return (any as Fields[]).some((part) => holds(part, content));
      if (not) return !holds(not as Fields, content);
      return Object.entries(tests).every(([name, given]) =>
        TESTS[name]!(content[field as string] as never, given as never),
      );
    }
    forAll(
      fc.tuple(conditionOf(fc.constantFrom('a', 'b'), operand), upTo(20, fc.record({ a: value, b: value }))),
      ([where, contents]) => {
        expect(outputsOf(filter(where), contents)).toEqual(contents.filter((content) => holds(where, content)));
      },
    );
  });

  it('passes the input itself on at once, and skips the rest without a drop, a warning or a timer', () => {
    const given = warnings();
    const wanted = at(0, { a: 1 });
    const steps: Step[] = [
      [1, at(0, {})],
      [2, wanted],
      [3, 'no event'],
      [4, complete],
    ];
    const { log, drops, timers } = play(
      (runtime) => fromPolicy(filter({ field: 'a', eq: 1 }), runtime),
      steps,
      (output) => output === wanted,
    );
    expect(log).toEqual([
      [2, true],
      [4, 'complete'],
    ]);
    expect([drops, given, timers.most]).toEqual([[], [], 0]);
  });

  it('passes all on when it is switched off', () => {
    expect(outputsOf({ ...filter({ field: '.', eq: 1 }), active: false }, [1, 2])).toEqual([1, 2]);
  });

  it('is described as it was given, also in a pipeline', () => {
    const description = filter({ not: { field: 'a', in: [1, '1'] } });
    expect(describePolicy(fromPolicy(description))).toEqual(description);
    expect(describePolicy(pipeline(sortByTime(5), fromPolicy(description)))).toEqual([
      { type: 'sort', maxOutOfOrder: '5ms' },
      description,
    ]);
  });
});

describe('a filter behind windows', () => {
  const events = ['a', 'b', 'a', 'c'].map((id, time) => at(time, { id, site: time < 3 ? 'x' : 'y' }));
  const counts = (keyBy: string | string[]) =>
    ({ type: 'temporal', windowLength: 10, keyBy, aggregate: COUNT }) as const;

  it('reads their content', () => {
    expect(outputsOf([counts('id'), filter({ field: '.', gt: 1 })], events)).toEqual(['0-10 a 2 partial']);
  });

  it('reads their key, or a part of it', () => {
    expect(outputsOf([counts('id'), filter({ field: 'id', eq: 'b' })], events)).toEqual(['0-10 b 1 partial']);
    expect(outputsOf([counts(['id', 'site']), filter({ field: 'site', eq: 'y' })], events)).toEqual([
      '0-10 c,y 1 partial',
    ]);
  });

  it('lets a later stage read their key', () => {
    const later = { ...counts('id'), windowLength: 100 };
    expect(outputsOf([counts('id'), filter({ field: '.', eq: 1 }), later], events)).toEqual([
      '0-100 b 1 partial',
      '0-100 c 1 partial',
    ]);
  });

  it('hands their watermark on, also when it skips the window that moved it', () => {
    const { log } = playPolicy(
      [
        { type: 'temporal', windowLength: 10, aggregate: COUNT },
        filter({ field: '.', gt: 1 }),
        { type: 'temporal', windowLength: 20, watermark: 'previous', aggregate: COUNT },
      ],
      [1, 2, 15, 20].map((time) => [time, at(time)]),
    );
    expect(log).toEqual([[20, '0-20 1']]);
  });
});

describe('a filter in a change of policy', () => {
  const delay = { type: 'delay', delay: 10 };
  const each = { type: 'selectNext' };
  const above = (bound: number): FilterDescription => filter({ field: '.', gt: bound });

  /** The events 1 and 2 come before the change, and 3 after it. */
  function across(before: unknown, after: unknown): unknown[] {
    const config = new Subject<unknown>();
    const set = (description: unknown) => (): void => config.next(description);
    const steps: Step[] = [
      [0, set(before)],
      [1, at(1)],
      [2, at(2)],
      [2, set(after)],
      [3, at(3)],
    ];
    return play((runtime) => fromPolicy(config, runtime), steps).log.map((entry) => entry.join(': '));
  }

  it('applies from then on', () => {
    expect(across(above(1), above(3))).toEqual(['2: 2']);
  });

  it('that is added before a delay makes no held value wait twice', () => {
    expect(across([delay, each], [above(0), delay, each])).toEqual(['11: 1-1 [1]', '12: 2-2 [2]', '13: 3-3 [3]']);
  });

  it.each([
    ['is added behind their delay', [delay, each], [delay, above(1), each], ['12: 2-2 [2]', '13: 3-3 [3]']],
    ['outlasts their delay', [delay, above(1), each], [above(1), each], ['3: 3-3 [3]', '12: 2-2 [2]']],
    ['is the last stage', [delay, above(1)], [above(1)], ['3: 3', '12: 2']],
  ])('judges held values if it %s', (_, before, after, expected) => {
    expect(across(before, after)).toEqual(expected);
  });
});

describe('a condition', () => {
  it('has names in any spelling, and operands as they are written', () => {
    expect(parsePolicy(filter({ ALL: [{ Field: 7, EQ: '4', Is: 'Text' }] }))).toEqual(
      filter({ all: [{ field: '7', eq: '4', is: 'text' }] }),
    );
  });

  it('has the types of YAML, in which a code such as 007 stays text', () => {
    const text = `{ type: filter, where: { field: a, gt: -1.5, ne: "true", in: [4, '4', true, no, 007, 0, 0.5] } }`;
    expect(policyFromYaml(text)).toEqual(
      filter({ field: 'a', gt: -1.5, ne: 'true', in: [4, '4', true, 'no', '007', 0, 0.5] }),
    );
  });

  it.each([
    [undefined, 'where', 'where is missing'],
    ['status >= 500', 'where', 'no expression is evaluated'],
    [[{ field: 'a', eq: 1 }], 'where', '"all"'],
    [{}, 'where', 'needs field with a test'],
    [{ field: 'a' }, 'where', 'needs a test'],
    [{ eq: 1 }, 'where', 'field is missing'],
    [{ field: 'a', eq: null }, 'where.eq', '"is": "missing"'],
    [{ field: 'a', eq: [1] }, 'where.eq', 'use "in"'],
    [{ field: 'a', gt: true }, 'where.gt', 'a finite number or text'],
    [{ field: 'a', '>=': 1 }, 'where.>=', 'Did you mean "gte"?'],
    [{ field: 'a', in: [1, {}] }, 'where.in[1]', 'an item of in'],
    [{ field: 'a', is: 'string' }, 'where.is', '"text"'],
    [{ any: [] }, 'where.any', 'one or more conditions'],
    [{ field: 'a', eq: 1, not: { field: 'b', eq: 1 } }, 'where', "can't stand beside"],
    [{ all: [{ not: { field: 'a..b', eq: 1 } }] }, 'where.all[0].not.field', 'a dotted path'],
  ])('is refused as %j', (where, path, words) => {
    expect(refusalOf(() => parsePolicy(filter(where))).issues).toEqual([
      { path, message: expect.stringContaining(words) },
    ]);
  });

  it('is refused with one fault if it is nested too deep, or leads back to itself', () => {
    const nested = (depth: number): string =>
      `{"type":"filter","where":${'{"not":'.repeat(depth)}{"field":".","eq":1}${'}'.repeat(depth + 1)}`;
    const loop: Fields = {};
    loop['not'] = loop;
    expect(outputsOf(policyFromJson(nested(30)), [1, 2])).toEqual([1]);
    const messages = [
      () => policyFromJson(nested(31)),
      () => policyFromJson(nested(100_000)),
      () => policyFromYaml(nested(100_000)),
      () => policyFromYaml('{ type: filter, where: &a { not: *a } }'),
      () => parsePolicy(filter(loop)),
    ].map((read) => refusalOf(read).message);
    expect(new Set(messages)).toEqual(new Set(['The policy is nested deeper than 32 levels.']));
  });
});

import fc from 'fast-check';
import { StateLog, type PartitionState } from '../../src/kafka/state-log';
import { UnusableState } from '../../src/resume/errors';
import { expectError, thrownBy } from '../support/errors';
import { between, forAll, maybe, upTo } from '../support/property';
import { Compacted } from './support';

type Change = readonly [stage: number, key: unknown, state: unknown];

function changesOf(changes: readonly Change[], position = 0): PartitionState {
  const stages = [0, 1].map((index) => ({
    keys: changes.filter(([stage]) => stage === index).map(([, key, state]) => ({ key, state })),
  }));
  const meanings = [{ operator: 'first' }, { operator: 'second' }];
  const input = { topic: 'in', partitions: 3 };
  return { time: { now: 0, setBack: 0 }, stages, meanings, position, input } as unknown as PartitionState;
}

function topicWith(...changes: Change[]): Compacted {
  const topic = new Compacted();
  for (const record of new StateLog().write(changesOf(changes))) topic.append(...record);
  return topic;
}

/** They could be taken for one another, or for the head, a part or a hash. */
const KEYS = [
  ...['a', 'a#1', 'head', '', '1', '"1"', 'null', '1n', '\ud800', 'x'.repeat(300), `${'x'.repeat(300)}y`],
  ...[1, 1n, NaN, null, undefined, true, [1], ['1'], [1, 2], ['1,2'], [[1, 2]], { a: 1 }],
];

describe('StateLog', () => {
  it('reads an empty topic as no state', () => {
    expect(new StateLog().read(new Map())).toBeUndefined();
  });

  it('reads back the fold of all changes, whenever it is restarted', () => {
    const length = fc.oneof(
      { weight: 20, arbitrary: between(0, 5) },
      { weight: 1, arbitrary: between(190_000, 450_000) },
    );
    const change = fc.tuple(between(0, 1), between(0, KEYS.length - 1), maybe(length));
    const commits = fc.array(fc.tuple(upTo(15, change), fc.boolean()), { minLength: 1, maxLength: 8 });
    forAll(
      commits,
      (all) => {
        const topic = new Compacted();
        const model = new Map<string, Change>();
        let log = new StateLog();
        for (const [position, [drawn, restarts]] of all.entries()) {
          const changes = new Map<string, Change>();
          for (const [stage, index, size] of drawn) {
            changes.set(`${stage} ${index}`, [stage, KEYS[index], size === undefined ? size : 'x'.repeat(size)]);
          }
          for (const [name, changed] of changes) {
            if (changed[2] === undefined) model.delete(name);
            else model.set(name, changed);
          }
          // Kafka keeps bytes.
          for (const [key, text] of log.write(changesOf([...changes.values()], position))) {
            topic.append(Buffer.from(key).toString(), text && Buffer.from(text).toString());
          }
          const reader = new StateLog();
          const read = reader.read(topic)!;
          const held = read.stages.flatMap(({ keys }, stage) => keys.map(({ key, state }) => [stage, key, state]));
          expect(read.position).toBe(position);
          expect(new Set(held)).toEqual(new Set(model.values()));
          expect([...topic.keys()].sort()).toEqual([...topicWith(...model.values()).keys()].sort());
          if (restarts) log = reader;
        }
      },
      60,
    );
  });

  it('writes only the head and the keys that have changed', () => {
    const log = new StateLog();
    log.read(topicWith([0, 'a', 1], [0, 'b', 1], [1, 'b', 1]));
    const records = log.write(
      changesOf([
        [0, 'a', undefined],
        [1, 'b', 2],
        [1, 'never written', undefined],
      ]),
    );
    expect(records).toEqual([
      ['0 "a"', null],
      ['1 "b"', expect.any(String)],
      ['head', expect.any(String)],
    ]);
  });

  it('takes objects with the same fields for one key', () => {
    expect([...topicWith([0, { a: 1, b: 2 }, 1], [0, { b: 2, a: 1 }, 2]).keys()]).toEqual(['0 {"a":1,"b":2}', 'head']);
  });

  it.each(['', 'x'])('splits a long text into messages under a megabyte, and no character in two ("%s")', (shift) => {
    const state = shift + '😀'.repeat(150_000) + '€'.repeat(400_000);
    const topic = topicWith([0, 'a', state]);
    for (const [key, text] of topic) {
      expect(Buffer.byteLength(text)).toBeLessThan(1_000_000);
      topic.set(key, Buffer.from(text).toString());
    }
    expect(new StateLog().read(topic)!.stages[0]!.keys[0]!.state === state).toBe(true);
  });

  it.each<[string, (topic: Compacted) => unknown]>([
    ['has records, but no head', (topic) => topic.delete('head')],
    ['has the records of 1 keys, and should have 2', (topic) => topic.delete('0 "a"')],
    ['from a newer rxjs-windowing', (topic) => topic.set('head', topic.get('head')!.replace('/1 ', '/2 '))],
    ['its checksum is wrong', (topic) => topic.set('head', topic.get('head')!.slice(0, -1))],
  ])('refuses a state of which it says "%s"', (words, damage) => {
    const topic = topicWith([0, 'a', 1], [1, 'b', 1]);
    damage(topic);
    expectError(
      thrownBy(() => new StateLog().read(topic)),
      UnusableState,
      words,
    );
  });

  it("names the stage of a value that can't be saved", () => {
    expect(() => topicWith([1, 'a', () => 1])).toThrow('in the state of second');
  });
});

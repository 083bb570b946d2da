// `ifInvalid: 'drop'`. What holds for each operator by itself is in operators/rules.spec.ts.
import fc from 'fast-check';
import { fromPolicy } from '../../src/config/index.js';
import {
  allOf,
  applyPolicy,
  countOf,
  delayLine,
  InputError,
  lastOf,
  meanOf,
  pipeline,
  selectNext,
  sumOf,
} from '../../src/index.js';
import { at, brief, event, listOf, through } from '../support/events.js';
import { AGGREGATES, operatorOf, recipes } from '../support/policies.js';
import { expectSame, forAll } from '../support/property.js';
import { Rig } from '../support/rig.js';
import { scripts } from '../support/scripts.js';

describe('an invalid input that is dropped changes nothing', () => {
  const isBad = ({ id }): boolean => id % 3 === 1;
  const picky = (content) => (isBad(content) ? 'many' : content.id);
  const refuse = (content) => {
    if (isBad(content)) throw new Error('no such device');
    return content.key;
  };
  const faults = {
    'an aggregate': { aggregate: sumOf(picky) },
    'the last part of allOf': { aggregate: allOf({ n: countOf(), good: meanOf(({ id }) => id), bad: sumOf(picky) }) },
    'a nested part of allOf': { aggregate: allOf({ list: AGGREGATES.inPlace, inner: allOf({ bad: lastOf(refuse) }) }) },
    "an aggregate of the user's": { aggregate: { ...listOf(), lift: (content) => [refuse(content)] } },
    'a part of keyBy': { keyBy: [({ key }) => key, refuse] },
  };

  it.each(Object.entries(faults))('where %s refuses it', (_, options) => {
    const { counting, batch, selectNext, temporal, calendar, session, trailing } = recipes();
    const holds = ([recipe, steps]): void => {
      fc.pre(!('keyBy' in options && recipe[1].emitEmpty));
      const play = (ifInvalid: string, leftOut: unknown[]) => {
        const rig = new Rig((wiring) => operatorOf(recipe, { ...wiring, ...options, ifInvalid }));
        for (const step of steps) {
          if (!('event' in step)) rig.wait(step.wait ?? 1);
          else if (!leftOut.includes(step.event)) rig.push(step.event);
        }
        const { values, times, drops, end } = rig.wait(50).complete();
        return { values, times, drops, end };
      };
      // An event that is skipped or late never meets the aggregate, and so is not invalid.
      const lenient = play('drop', []);
      const invalid = lenient.drops.filter(([, reason]) => reason === 'error');
      const drops = lenient.drops.filter((drop) => !invalid.includes(drop));
      expect([lenient.end, invalid.every(([{ content }]) => isBad(content))]).toEqual(['complete', true]);
      expectSame(
        { ...lenient, drops },
        play(
          'error',
          invalid.map(([input]) => input),
        ),
      );
    };
    forAll(
      fc.tuple(fc.oneof(batch!, counting, selectNext, temporal, calendar, session, trailing), scripts()),
      holds,
      200,
    );
  });

  it.each([{ keyBy: () => 'one' }, { capacity: 1, overflow: 'dropOldest' }])('in a delay with %p', (options) => {
    const rig = new Rig((wiring) => delayLine({ ...wiring, ...options, delay: (wait) => wait, ifInvalid: 'drop' }));
    rig.push(5, 'soon', NaN).wait(9);
    expect([rig.values, rig.times, rig.drops]).toEqual([
      [5],
      [5],
      [
        ['soon', 'error'],
        [NaN, 'error'],
      ],
    ]);
  });
});

describe("ifInvalid: 'drop'", () => {
  it('is a field of a file', () => {
    const onDrop = jest.fn();
    const policy = { type: 'counting', size: 2, ifInvalid: 'drop', aggregate: { op: 'sum', field: '.' } };
    expect(through([at(1), event('x', 2), at(3)], fromPolicy(policy, { onDrop })).map(brief)).toEqual(['1..3 4']);
    expect(onDrop.mock.calls).toEqual([[event('x', 2), 'error', expect.any(InputError)]]);
  });

  it("doesn't cover a later stage", () => {
    const rig = new Rig((wiring) =>
      pipeline(selectNext({ ...wiring, ifInvalid: 'drop' }), selectNext({ aggregate: sumOf((x) => x) })),
    );
    expect([rig.push(at(1)).error, rig.drops]).toEqual([expect.any(InputError), []]);
  });

  it("doesn't cover other errors of a user's policy", () => {
    const push = (error): void => {
      throw error;
    };
    const [invalid, bug] = [new InputError('invalid'), new TypeError('bug')];
    const rig = new Rig((wiring) => applyPolicy(() => ({ push, flush: () => {} }), { ...wiring, ifInvalid: 'drop' }));
    expect([rig.push(invalid, bug).error, rig.drops]).toEqual([bug, [[invalid, 'error']]]);
  });
});

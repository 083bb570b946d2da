import fc from 'fast-check';
import { BehaviorSubject, map, NEVER, pipe, Subject } from 'rxjs';
import { describePolicy, fromPolicy } from '../../src/config/index.js';
import {
  applyPolicy,
  contents,
  countingPolicy,
  countingWindow,
  countOf,
  delayLine,
  LimitExceededError,
  pipeline,
  PolicyError,
  recent,
  selectNext,
  sortByTime,
  sumOf,
  temporalWindow,
  toEvent,
} from '../../src/index.js';
import { expectError, thrownBy } from '../support/errors.js';
import { at, brief, event, through } from '../support/events.js';
import { Machine, Trial } from '../support/machine.js';
import { operatorOf, recipes } from '../support/policies.js';
import { between, expectSame, forAll, maybe, upTo } from '../support/property.js';
import { Rig } from '../support/rig.js';

describe('pipeline gives what its operators give when piped, with one timer', () => {
  const scripts = (longestGap: number) =>
    fc.record({
      steps: upTo(
        20,
        fc.record({
          gap: between(0, longestGap),
          how: fc.constantFrom('pass', 'approach'),
          key: fc.constantFrom('a', 'b'),
          behind: fc.oneof(fc.constant(0), between(0, 2 * longestGap)),
        }),
      ),
      lastGap: between(0, 10 * longestGap),
      fails: fc.boolean(),
    });

  function play(join, stages, { steps, lastGap, fails }) {
    const drops = stages.map(() => []);
    // When a stage fails, a pipe only unsubscribes from those before it. A pipeline also reports what they held.
    const onDropAt = (i: number) => (value, reason) => reason === 'error' || drops[i].push([value, reason]);
    const create = ({ scheduler }) =>
      join(...stages.map((stage, i) => operatorOf(stage, { scheduler, onDrop: onDropAt(i) })));
    const trial = new Trial(create);
    const { machine, source } = trial;
    steps.forEach(({ gap, how, key, behind }, id) => {
      machine[how](gap);
      trial.send(event({ id, key }, machine.now() - behind));
    });
    trial.pass(lastGap);
    if (fails) source.error(new Error('source'));
    else source.complete();
    const { values, times, end, endedAt } = trial.pass(1000);
    return { machine, outcome: { values, times, drops, end, endedAt } };
  }

  function holdsFor(stage, longestGap: number, runs: number): void {
    const cases = fc.tuple(fc.array(stage, { minLength: 2, maxLength: 4 }), scripts(longestGap));
    forAll(
      cases,
      ([stages, script]) => {
        const { machine, outcome } = play(pipeline, stages, script);
        expectSame(outcome, play(pipe, stages, script).outcome);
        expect([machine.mostTimers <= 1, machine.timers, outcome.end === undefined]).toEqual([true, 0, false]);
      },
      runs,
    );
  }

  it('for operators of every type', () => holdsFor(fc.oneof(...Object.values(recipes())), 8, 400));

  it('where many waits end at one time', () => {
    const [wait, length, keyBy] = [between(0, 3), between(1, 3), maybe(fc.constant('one'))];
    const stage = (name: string, options) => fc.tuple(fc.constant(name), fc.record(options));
    const clock = { watermark: fc.constant('clock'), maxOutOfOrder: wait };
    const stages = fc.oneof(
      stage('delayLine', { delay: wait, keyBy }),
      stage('delayLine', { delay: wait, capacity: length, overflow: fc.constantFrom('dropOldest', 'releaseOldest') }),
      stage('rateLimit', { limit: length, per: length, keyBy }),
      stage('dedupe', { within: length, keyBy: fc.constant('one') }),
      stage('batchWindow', { maxWait: wait, closeBefore: fc.constant('fifth'), keyBy }),
      stage('countingWindow', { size: between(2, 4), maxWait: wait, keyBy }),
      stage('temporalWindow', { windowLength: length, ...clock }),
      stage('temporalWindow', { windowLength: length, idleTimeout: length }),
      stage('sessionWindow', { gap: length, idleTimeout: length, keyBy }),
      stage('sortByTime', clock),
    );
    holdsFor(stages, 2, 800);
  });
});

describe('a stage of a pipeline may be', () => {
  it('toEvent and contents, on the scheduler that another stage names', () => {
    const rig = new Rig(
      (wiring) => pipeline(toEvent(), temporalWindow({ ...wiring, windowLength: 10, watermark: 'clock' }), contents()),
      1000,
    );
    rig.push('a', 'b').wait(15).push('c').wait(15);
    expect([rig.values, rig.times]).toEqual([
      [['a', 'b'], ['c']],
      [1010, 1020],
    ]);
  });

  it('recent', () => {
    const rig = new Rig((wiring) => pipeline(recent({ ...wiring, span: 5 }), contents(), delayLine(1)));
    expect([rig.push(at(0)).wait(10).values, rig.times]).toEqual([
      [[0], []],
      [1, 6],
    ]);
  });

  it('applyPolicy, with a policy for each subscription', () => {
    const operator = pipeline(
      applyPolicy(() => countingPolicy(2)),
      contents(),
    );
    expect([through([1, 2, 3].map(at), operator), through([at(4)], operator)]).toEqual([[[1, 2], [3]], [[4]]]);
  });

  it("fromPolicy, whose stages 'previous' can follow", () => {
    const minutes = fromPolicy([{ type: 'sort' }, { type: 'temporal', windowLength: 10, aggregate: { op: 'count' } }]);
    const hours = temporalWindow({ windowLength: 60, watermark: 'previous', aggregate: sumOf((n) => n) });
    const rig = new Rig(() => pipeline(minutes, hours)).push(at(1), at(59), at(60));
    expect(rig.values.map(brief)).toEqual(['0..60 2']);
  });

  it('fromPolicy with changing config', () => {
    const config = new BehaviorSubject({ type: 'counting', size: 3 });
    const rig = new Rig((wiring) => pipeline(delayLine({ ...wiring, delay: 1 }), fromPolicy(config), contents()));
    rig.push(at(1)).wait(1).push(at(2));
    config.next({ type: 'counting', size: 1 });
    expect(rig.wait(1).values).toEqual([[1], [2]]);
  });

  it('another pipeline, which shares the timer', () => {
    const rig = new Rig((wiring) =>
      pipeline(pipeline(delayLine(1), delayLine(2)), pipeline(pipeline(delayLine({ ...wiring, delay: 4 })))),
    );
    expect(rig.push('a').wait(2).push('b').wait(20).times).toEqual([7, 9]);
  });

  it('one operator twice, with a state for each place', () => {
    const pairs = countingWindow({ size: 2, aggregate: sumOf((n) => n) });
    expect(through([1, 2, 3, 4, 5].map(at), pipeline(pairs, pairs, contents()))).toEqual([10, 5]);
  });

  it('a delay with cancel, which is subscribed to for as long as the pipeline is', () => {
    const cancel = new Subject();
    const rig = new Rig((wiring) => pipeline(delayLine(1), delayLine({ ...wiring, delay: 5, keyBy: String, cancel })));
    rig.push('a', 'b').wait(2);
    cancel.next('a');
    rig.wait(10).push('c').subscription.unsubscribe();
    expect([rig.values, cancel.observed, rig.scheduler.hasTimer]).toEqual([['b'], false, false]);
  });
});

describe('pipeline refuses at the call', () => {
  it('no operator', () => expectError(thrownBy(pipeline), PolicyError, 'pipeline', 'one operator or more'));

  it.each([
    ["an operator of RxJS's", map((value) => value)],
    ['an operator without its brackets', selectNext],
    ["what RxJS's pipe made", pipe(selectNext(), selectNext())],
    ['a description', { type: 'sort' }],
    ['a list', [selectNext()]],
    ['undefined', undefined],
  ])('%s, by its place', (_, stage) => {
    const error = thrownBy(() => pipeline(selectNext(), stage));
    expectError(error, PolicyError, 'argument 2', 'before or after the pipeline');
  });

  it('two schedulers, but not one that is named twice', () => {
    const [one, other] = [new Machine(), new Machine()].map((scheduler) => delayLine({ scheduler }));
    expect(() => pipeline(one, pipeline(other))).toThrow(/different schedulers/);
    expect(() => NEVER.pipe(pipeline(one, one))).not.toThrow();
  });
});

describe('when a stage fails', () => {
  it('the error has its name, what is before it goes to onDrop, and what is after it is flushed', () => {
    const rig = new Rig((wiring) =>
      pipeline(
        delayLine({ ...wiring, delay: 5 }),
        countingWindow({ size: 9, capacity: 1, id: 'small' }),
        countingWindow({ size: 9, aggregate: sumOf((events) => events.length) }),
      ),
    );
    rig.push(at(1), at(2)).wait(1).push(at(3)).wait(10);
    expectError(rig.error, LimitExceededError, 'countingWindow', 'small');
    expect([rig.values.map(brief), rig.drops, rig.endedAt]).toEqual([['1..2 2 partial'], [[at(3), 'error']], 5]);
    expect([rig.source.observed, rig.scheduler.hasTimer]).toEqual([false, false]);
  });

  it('a delay after it holds the error back', () => {
    const rig = new Rig((wiring) => pipeline(sortByTime(0), delayLine({ ...wiring, delay: 5 })));
    rig.push(at(1), 'no event').wait(10);
    expect([rig.values, rig.end, rig.endedAt]).toEqual([[at(1)], 'error', 5]);
  });
});

describe('describePolicy of a pipeline', () => {
  const hours = temporalWindow({ windowLength: '1h', watermark: 'previous', aggregate: countOf() });

  it('is the flat list of its stages, which runs as it does', () => {
    const operator = pipeline(pipeline(sortByTime(5000), fromPolicy({ type: 'selectNext' })), hours);
    expect(describePolicy(operator)).toEqual([
      { type: 'sort', maxOutOfOrder: '5s' },
      { type: 'selectNext' },
      { type: 'temporal', windowLength: '1h', watermark: 'previous', aggregate: { op: 'count' } },
    ]);
    const events = [9, 2, 4_000_000].map(at);
    expect(through(events, fromPolicy(describePolicy(operator)))).toEqual(through(events, operator));
  });

  it('names an option that is no data', () => {
    const operator = pipeline(sortByTime(0), selectNext({ keyBy: String }));
    expectError(
      thrownBy(() => describePolicy(operator)),
      PolicyError,
      'keyBy',
    );
  });

  it.each([
    ['toEvent', toEvent()],
    ['contents', contents()],
    ['recent', recent(5)],
    ['applyPolicy', applyPolicy(() => countingPolicy(2))],
  ])('refuses a stage that has no type in a file: %s', (_, stage) => {
    expectError(
      thrownBy(() => describePolicy(pipeline(sortByTime(0), stage))),
      PolicyError,
      'a pipeline of those',
    );
  });
});

import fc from 'fast-check';
import { Subject } from 'rxjs';
import { asOfJoin, intervalJoin, type Event } from '../../src/index.js';
import { justAfter } from '../../src/time/rounding.js';
import { event } from '../support/events.js';
import { JoinRig, type Join, type Pair } from '../support/joins.js';
import { between, expectSame, forAll, maybe } from '../support/property.js';
import { eventsOf, inTimeOrder, keyOf, scripts, timeOf, type Item, type Step } from '../support/scripts.js';

type Input = Event<Item>;
type Row = [left: number, right: number | null, time: number];

/** A join as its manual says it, over plain lists. */
interface Rules {
  readonly join: Join<Item>;
  readonly options: object;
  /** A left event is decided once the watermark is past its time plus this. */
  readonly wait: number;
  /** Whether the two leave as soon as both are there. */
  isPair(left: Input, right: Input): boolean;
  /** What leaves for a left event that is decided. */
  decide(left: Input, rights: Input[]): Row[];
}

interface Timing {
  readonly watermark?: 'clock' | 'marks';
  readonly maxOutOfOrder?: number;
  readonly idleTimeout?: number;
}

interface Case {
  readonly rules: Rules;
  readonly timing: Timing;
  readonly steps: Step[];
  /** By an event's id: whether it goes to the right input. */
  readonly isRight: boolean[];
}

const row = (left: Input, right: Input | null | undefined, time = timeOf(left)): Row => [
  left.content.id,
  right ? right.content.id : null,
  time,
];
const pairRow = (left: Input, right: Input): Row => row(left, right, Math.max(timeOf(left), timeOf(right)));
const rowOf = ({ stamp, content }: Pair<Item>): Row => row(content.left, content.right, stamp.startTime);
const sharesKey = (keyed: boolean, a: Input, b: Input): boolean => !keyed || a.content.key === b.content.key;

const intervals = fc
  .tuple(between(-10, 20), between(0, 25), fc.boolean(), fc.boolean())
  .map(([before, width, keyed, unmatched]): Rules => {
    const after = width - before;
    const isPair = (left: Input, right: Input): boolean =>
      sharesKey(keyed, left, right) && timeOf(left) - before <= timeOf(right) && timeOf(right) <= timeOf(left) + after;
    return {
      join: intervalJoin,
      options: { before, after, unmatched, keyBy: keyed ? keyOf : undefined },
      wait: after,
      isPair,
      decide: (left, rights) => (unmatched && !rights.some((right) => isPair(left, right)) ? [row(left, null)] : []),
    };
  });

const asOfs = fc.tuple(maybe(between(0, 20)), fc.boolean()).map(([tolerance, keyed]): Rules => ({
  join: asOfJoin,
  options: { tolerance, keyBy: keyed ? keyOf : undefined },
  wait: 0,
  isPair: () => false,
  decide(left, rights) {
    const age = (right: Input): number => timeOf(left) - timeOf(right);
    const near = rights.filter((r) => sharesKey(keyed, left, r) && age(r) >= 0 && age(r) <= (tolerance ?? Infinity));
    return [row(left, inTimeOrder(near).at(-1))];
  },
}));

/** Plays a case, and gives each output with its step and the clock's time, rounded up. `isLate` keeps the timer from firing. */
function play({ rules, timing, steps, isRight }: Case, isLate = false): { log: unknown[]; rig: JoinRig<Item> } {
  const marks = new Subject<number>();
  const watermark = timing.watermark === 'marks' ? marks : timing.watermark;
  const rig = new JoinRig(rules.join, { ...rules.options, ...timing, watermark });
  const log: unknown[] = [];
  const note = (step: number): void => {
    for (let i = log.length; i < rig.values.length; i++)
      log.push([step, Math.ceil(rig.times[i]!), rowOf(rig.values[i]!)]);
  };
  steps.forEach((step, index) => {
    if ('event' in step) rig.inputs[isRight[step.event.content.id] ? 1 : 0].next(step.event);
    if ('mark' in step) marks.next(step.mark);
    const wait = 'wait' in step ? step.wait : 0;
    if (isLate && index % 5) rig.scheduler.sleep(wait);
    else rig.wait(wait);
    note(index);
  });
  rig.complete();
  note(steps.length);
  expect([rig.error, rig.end, rig.scheduler.hasTimer]).toEqual([undefined, 'complete', false]);
  return { log, rig };
}

/** Keeps every event, and looks at all of them in each millisecond. Times are whole, so half a one is just past. */
function reference({ rules, timing, steps, isRight }: Case): { log: unknown[]; late: Input[] } {
  const { maxOutOfOrder = 0, idleTimeout = Infinity } = timing;
  const inputs = [0, 1].map(() => ({ mark: -Infinity, heardAt: 0, taken: [] as Input[] }));
  const [lefts, rights] = [inputs[0]!.taken, inputs[1]!.taken];
  const [log, late, decided] = [[] as unknown[], [] as Input[], new Set<Input>()];
  let [index, now, w] = [0, 0, -Infinity];
  const emit = (rows: Row[]): void => rows.forEach((each) => log.push([index, now, each]));

  function byEvents(): number {
    const active = inputs.filter(({ heardAt }) => now - heardAt < idleTimeout);
    if (active.length) return Math.min(...active.map(({ mark }) => mark));
    const heardAt = Math.max(...inputs.map((input) => input.heardAt));
    const last = inputs.filter((input) => input.heardAt === heardAt && input.mark > -Infinity);
    if (!last.length) return -Infinity;
    const mark = Math.min(...last.map((input) => input.mark));
    const limit = Math.max(...lefts.map(timeOf)) + rules.wait + 0.5;
    return Math.max(mark, Math.min(mark + now - heardAt, limit));
  }

  function raise(mark = timing.watermark ? -Infinity : byEvents()): void {
    w = Math.max(w, mark);
    for (const left of inTimeOrder(lefts).filter((each) => !decided.has(each) && w > timeOf(each) + rules.wait)) {
      decided.add(left);
      emit(rules.decide(left, rights));
    }
  }

  function take(arrival: Input): void {
    const input = inputs[isRight[arrival.content.id] ? 1 : 0]!;
    Object.assign(input, { heardAt: now, mark: Math.max(input.mark, timeOf(arrival) - maxOutOfOrder) });
    if (timeOf(arrival) < w) return void late.push(arrival);
    input.taken.push(arrival);
    const candidates: [Input, Input][] =
      input.taken === lefts
        ? inTimeOrder(rights).map((r) => [arrival, r])
        : inTimeOrder(lefts).map((l) => [l, arrival]);
    emit(candidates.filter((pair) => rules.isPair(...pair)).map((pair) => pairRow(...pair)));
  }

  for (const step of steps) {
    if ('event' in step) take(step.event);
    raise('mark' in step && timing.watermark ? step.mark : undefined);
    const until = now + ('wait' in step ? step.wait : 0);
    while (now < until) {
      now++;
      raise();
    }
    index++;
  }
  raise(Infinity);
  return { log, late };
}

describe.each([
  ['intervalJoin', intervals],
  ['asOfJoin', asOfs],
])('%s', (_, rules) => {
  const maxOutOfOrder = maybe(between(0, 25));
  const byEvents = fc.record({ maxOutOfOrder });
  const bySilence = fc.record({ maxOutOfOrder, idleTimeout: between(1, 12) });
  const byMarks = fc.constant<Timing>({ watermark: 'marks' });
  const byClock = fc.record({ maxOutOfOrder, watermark: fc.constant('clock' as const) });
  const cases = (timing: fc.Arbitrary<Timing>): fc.Arbitrary<Case> =>
    fc.record({ rules, timing, steps: scripts(), isRight: fc.array(fc.boolean(), { minLength: 40, maxLength: 40 }) });

  it.each([
    ['events', byEvents],
    ['silence', bySilence],
    ['a stream of watermarks', byMarks],
  ])('agrees with lists of all events on what leaves when, and on what is late, by %s', (_, timing) => {
    let outputs = 0;
    forAll(cases(timing), (given) => {
      const [{ log, rig }, expected] = [play(given), reference(given)];
      expectSame([log, rig.drops], [expected.log, expected.late.map((each) => [each, 'late'])]);
      outputs += log.length;
    });
    expect(outputs).toBeGreaterThan(300);
  });

  it('joins all that it does not drop, with late timers, fractional times and the clock', () => {
    const inQuarters = (step: Step): Step =>
      'event' in step ? { event: event(step.event.content, timeOf(step.event) * 0.75) } : step;
    const sorted = (rows: Row[]): string[] => rows.map(String).sort();
    let outputs = 0;
    forAll(fc.tuple(cases(fc.oneof(bySilence, byClock)), fc.boolean()), ([given, isLate]) => {
      const steps = given.steps.map(inQuarters);
      const { rig } = play({ ...given, steps }, isLate);
      const taken = eventsOf(steps).filter((each) => !rig.drops.some(([dropped]) => dropped === each));
      const rights = taken.filter(({ content }) => given.isRight[content.id]);
      const expected = taken
        .filter((each) => !rights.includes(each))
        .flatMap((left) => [
          ...rights.filter((right) => given.rules.isPair(left, right)).map((right) => pairRow(left, right)),
          ...given.rules.decide(left, rights),
        ]);
      expectSame(sorted(rig.values.map(rowOf)), sorted(expected));
      outputs += expected.length;
    });
    expect(outputs).toBeGreaterThan(300);
  });
});

it('justAfter leaves no number between a time and itself', () => {
  const times = fc.oneof(between(-1100, 1100), fc.double({ min: -8.64e15, max: 8.64e15, noNaN: true }));
  const realTimes = times.filter((time) => time === 0 || Math.abs(time) > 1e-290);
  forAll(realTimes, (time) => {
    const next = justAfter(time);
    expect(next).toBeGreaterThan(time);
    expect([time + 0, next + 0]).toContain(time + (next - time) / 2);
  });
});

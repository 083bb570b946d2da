import fc from 'fast-check';
import { Subject } from 'rxjs';
import { delayLine, type DelayLineOptions, type Event } from '../../src/index.js';
import { event } from '../support/events.js';
import { between, expectSame, forAll, maybe, upTo } from '../support/property.js';
import { Rig } from '../support/rig.js';

interface Job {
  readonly id: number;
  readonly key: number;
  readonly delay: number;
}

interface Move {
  readonly wait: number;
  readonly cancels: boolean;
  /** `flushOn` speaks before the value arrives. */
  readonly flushes: boolean;
  readonly key: number;
  readonly delay: number;
  /** How long before its arrival the value is stamped. */
  readonly age: number;
}

interface Rules extends Pick<
  DelayLineOptions<unknown>,
  'ifPending' | 'capacity' | 'overflow' | 'atComplete' | 'atError'
> {
  /** Without it, each value has its own. */
  readonly fixedDelay?: number;
  readonly since?: 'eventTime' | 'callback';
  readonly keyed?: boolean;
  readonly maxWait?: number;
  readonly ending: 'complete' | 'error';
}

interface Result {
  readonly released: [at: number, id: number][];
  readonly drops: [id: number, reason: string][];
  readonly end: [at: number | undefined, how: string | undefined];
}

/** `delayLine`, as a list in arrival order that is searched every millisecond. */
function reference(moves: Move[], rules: Rules): Result {
  const { capacity = Infinity, overflow = 'error', ending } = rules;
  const { released, drops }: Omit<Result, 'end'> = { released: [], drops: [] };
  let pending: { id: number; key: number; due: number; since: number }[] = [];
  let now = 0;

  function release(until: number): void {
    for (const { id } of pending.filter(({ due }) => due <= until).sort((a, b) => a.due - b.due))
      released.push([now, id]);
    pending = pending.filter(({ due }) => due > until);
  }

  for (const [id, { wait, flushes, cancels, key, delay, age }] of moves.entries()) {
    for (let left = wait; left > 0; left--) release(++now);
    if (flushes) release(Infinity);
    const replaced = rules.keyed ? pending.find((job) => job.key === key) : undefined;
    if (rules.keyed) {
      if (!cancels && rules.ifPending === 'keep' && pending.some((job) => job.key === key)) continue;
      pending = pending.filter((job) => job.key !== key);
    }
    if (cancels) continue;

    const job = { id, key, due: now - (rules.since ? age : 0) + (rules.fixedDelay ?? delay), since: now };
    if (replaced) {
      job.since = replaced.since;
      job.due = Math.min(job.due, job.since + (rules.maxWait ?? Infinity));
    }
    if (pending.length < capacity) pending.push(job);
    else if (overflow === 'dropNewest') drops.push([id, 'overflow']);
    else if (overflow === 'error') {
      for (const lost of [...pending, job]) drops.push([lost.id, 'error']);
      return { released, drops, end: [now, 'LimitExceededError'] };
    } else {
      const oldest = pending.shift()!;
      if (overflow === 'dropOldest') drops.push([oldest.id, 'overflow']);
      else released.push([now, oldest.id]);
      pending.push(job);
    }
    release(now);
  }

  const atEnd = (ending === 'complete' ? rules.atComplete : rules.atError) ?? 'wait';
  if (atEnd === 'flush') release(Infinity);
  while (atEnd === 'wait' && pending.length) release(++now);
  return { released, drops, end: [now, ending === 'complete' ? 'complete' : 'RangeError'] };
}

function actual(moves: Move[], { fixedDelay, since, keyed, ending, ...options }: Rules): Result {
  const cancel = new Subject<number>();
  const flushOn = new Subject<void>();
  const rig = new Rig<Event<Job>, Event<Job>>((wiring) =>
    delayLine({
      ...wiring,
      ...options,
      flushOn,
      delay: fixedDelay ?? (({ content }) => content.delay),
      since: since === 'callback' ? ({ stamp }) => new Date(stamp.startTime) : since,
      ...(keyed && { keyBy: ({ content }) => content.key, cancel }),
    }),
  );
  moves.forEach(({ wait, flushes, cancels, key, delay, age }, id) => {
    rig.wait(wait);
    if (flushes) flushOn.next();
    if (cancels) cancel.next(key);
    else rig.push(event({ id, key, delay }, rig.scheduler.now() - age));
  });
  if (ending === 'complete') rig.complete();
  else rig.fail(new RangeError('source'));
  rig.wait(1000);
  return {
    released: rig.values.map(({ content }, i) => [rig.times[i]!, content.id]),
    // The order in which a failure gives up what is pending is left open.
    drops: rig.drops.map(([{ content }, reason]): [number, string] => [content.id, reason]).sort((a, b) => a[0] - b[0]),
    end: [rig.endedAt, (rig.error as Error | undefined)?.name ?? rig.end],
  };
}

const moves = (length: number, keys: number, longest: number): fc.Arbitrary<Move[]> =>
  upTo(
    length,
    fc.record({
      wait: fc.oneof(fc.constant(0), between(0, 5)),
      cancels: between(0, 5).map((n) => n === 5),
      flushes: between(0, 2 * length).map((n) => n === length),
      key: between(1, keys),
      delay: between(0, longest),
      age: between(-5, 15),
    }),
  );

const atEnd = maybe(fc.constantFrom('wait', 'flush', 'discard'));
const timing = {
  fixedDelay: maybe(between(0, 20)),
  since: maybe(fc.constantFrom('eventTime', 'callback')),
  ending: fc.constantFrom('complete', 'error'),
  atComplete: atEnd,
  atError: atEnd,
};
const keys = { keyed: fc.constant(true), ifPending: maybe(fc.constantFrom('replace', 'keep')) };
const maxWait = between(0, 25);
const limits = {
  capacity: between(1, 5),
  overflow: maybe(fc.constantFrom('error', 'dropOldest', 'dropNewest', 'releaseOldest')),
};

describe('delayLine agrees with a plain list', () => {
  const compare = ([script, rules]: [Move[], Rules]): void =>
    expectSame(actual(script, rules), reference(script, rules));

  it.each<[string, fc.Arbitrary<Rules>]>([
    ['for any delay, since and ending', fc.record(timing)],
    ['with keyBy, ifPending and cancel', fc.record({ ...timing, ...keys })],
    ['with maxWait', fc.record({ ...timing, ...keys, maxWait })],
    ['at capacity', fc.record({ ...timing, ...limits })],
    ['with all options at once', fc.record({ ...timing, ...keys, ...limits, maxWait: maybe(maxWait) })],
  ])('%s', (_, rules) => forAll(fc.tuple(moves(40, 6, 20), rules), compare, 400));

  it('with hundreds of values pending', () => {
    const rules = fc.record({
      ...timing,
      ...limits,
      keyed: fc.boolean(),
      fixedDelay: maybe(between(100, 400)),
      capacity: between(50, 300),
    });
    forAll(fc.tuple(moves(800, 200, 400), rules), compare, 30);
  });
});

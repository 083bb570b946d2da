// The operators of flow against naive models: plain lists that are searched every millisecond.
import fc from 'fast-check';
import { map, pipe, Subject, tap, timer } from 'rxjs';
import { batchMap, batchWindow, dedupe, pauseWhile, rateLimit } from '../../src/index.js';
import { event } from '../support/events.js';
import { Machine, Trial } from '../support/machine.js';
import { between, expectSame, forAll, maybe, upTo } from '../support/property.js';

interface Item {
  readonly id: number;
  /** How long after the one before it arrives. */
  readonly gap: number;
  readonly key: string;
  /** A weight, or how long something takes. */
  readonly amount: number;
  /** A signal comes just before it. */
  readonly hasSignal: boolean;
}

const scripts: fc.Arbitrary<Item[]> = upTo(
  40,
  fc.record({
    gap: fc.oneof(fc.constant(0), between(0, 4), between(0, 15)),
    key: fc.constantFrom('a', 'b', 'c'),
    amount: between(0, 7),
    hasSignal: between(0, 6).map((n) => n === 3),
  }),
).map((items) => items.map((item, id) => ({ ...item, id })));

const keyed = maybe(fc.constant(({ key }: Item) => key));
const weightOf = ({ amount }: Item): number => amount;
const weighed = fc.oneof(fc.constant({}), fc.record({ weightOf: fc.constant(weightOf), maxWeight: between(1, 12) }));
const bounded = (...overflows: string[]) =>
  fc.oneof(fc.constant({}), fc.record({ capacity: between(1, 5), overflow: fc.constantFrom(...overflows) }));
const all = (...parts) => fc.tuple(...parts).map((each) => Object.assign({}, ...each));
const idsOf = (items: readonly Item[]): number[] => items.map(({ id }) => id);
const weigh = (items: readonly Item[]): number => items.reduce((sum, item) => sum + weightOf(item), 0);

/** What a model and its operator are compared by. */
interface Outcome {
  readonly outputs: [time: number, output: unknown][];
  readonly dropped: number[];
}

function play(items: Item[], create, signal: () => void = () => {}): Outcome {
  const trial = new Trial<Item, unknown>(create);
  for (const item of items) {
    trial.pass(item.gap);
    if (item.hasSignal) signal();
    trial.send(item).pass(0);
  }
  trial.complete().pass(10_000);
  expect([trial.end, trial.machine.timers]).toEqual(['complete', 0]);
  return {
    outputs: trial.values.map((value, index) => [trial.times[index]!, value]),
    dropped: idsOf(trial.drops.map(([item]) => item)),
  };
}

abstract class Model {
  readonly outcome: Outcome = { outputs: [], dropped: [] };
  protected waiting: Item[] = [];
  protected now = 0;

  constructor(protected readonly rules) {}

  run(items: Item[]): Outcome {
    for (const item of items) {
      for (let left = item.gap; left > 0; left--) this.#tick();
      if (item.hasSignal) this.signal();
      this.arrive(item);
      this.look();
    }
    this.end();
    while (this.waiting.length) this.#tick();
    return this.outcome;
  }

  protected abstract arrive(item: Item): void;
  /** Does what is due. */
  protected look(): void {}
  protected signal(): void {}
  protected end(): void {}

  protected emit(output: unknown): void {
    this.outcome.outputs.push([this.now, output]);
  }

  protected release(item: Item): void {
    this.waiting = this.waiting.filter((other) => other !== item);
    this.emit(item);
  }

  protected keepToCapacity(): void {
    const { capacity = Infinity, overflow } = this.rules;
    if (this.waiting.length <= capacity) return;
    if (overflow === 'releaseOldest') this.release(this.waiting[0]!);
    else this.outcome.dropped.push((overflow === 'dropOldest' ? this.waiting.shift() : this.waiting.pop())!.id);
  }

  #tick(): void {
    this.now++;
    this.look();
  }
}

class RateModel extends Model {
  protected arrive(item: Item): void {
    this.waiting.push(item);
    this.look();
    this.keepToCapacity();
  }

  protected override look(): void {
    const { limit, per, keyBy } = this.rules;
    for (const item of this.waiting) {
      const counting = this.outcome.outputs.filter(
        ([time, other]) => time > this.now - per && keyBy?.(other) === keyBy?.(item),
      );
      if (counting.length < limit) this.release(item);
    }
  }
}

describe('rateLimit', () => {
  const rates = fc.record({ limit: between(1, 4), per: between(1, 25), keyBy: keyed });

  it('agrees with a plain list', () => {
    const rules = all(rates, bounded('dropOldest', 'dropNewest', 'releaseOldest'));
    forAll(fc.tuple(scripts, rules), ([items, options]) => {
      const actual = play(items, (wiring) => rateLimit({ ...options, ...wiring }));
      expectSame(actual, new RateModel(options).run(items));
    });
  });

  describe('on a machine whose timers are late, and that stalls and sleeps', () => {
    const mishaps = fc.record({
      lateness: fc.array(between(0, 30), { minLength: 1, maxLength: 5 }),
      gaps: fc.array(fc.constantFrom('pass', 'pass', 'block', 'jump'), { minLength: 1, maxLength: 7 }),
    });

    /** `chances` are the times at which the operator was given the thread: by an input or by its timer. */
    function playLate(items: Item[], options, { lateness, gaps }, isSlow = false) {
      const machine = new Machine();
      const [arrivals, chances, departures] = [[], [], []] as [number[], number[], [number, Item][]];
      let timers = 0;
      machine.lateness = () => lateness[timers++ % lateness.length];
      const scheduler = {
        now: () => machine.now(),
        schedule(work, wait: number) {
          return machine.schedule(function (this: unknown) {
            chances.push(machine.now());
            work.call(this);
          }, wait);
        },
      };
      const subscriber = tap<Item>((item) => {
        departures.push([machine.now(), item]);
        if (isSlow) machine.block(item.amount);
      });
      const trial = new Trial((wiring) => pipe(rateLimit({ ...options, ...wiring, scheduler }), subscriber), machine);
      for (const item of items) {
        machine[gaps[item.id % gaps.length]](item.gap);
        arrivals.push(machine.now());
        chances.push(machine.now());
        trial.send(item);
      }
      trial.complete().pass(100_000);
      const keys = [...new Set(items.map((item) => options.keyBy?.(item)))];
      const lanes = keys.map((key) => ({
        given: items.filter((item) => options.keyBy?.(item) === key),
        left: departures.filter(([, item]) => options.keyBy?.(item) === key),
      }));
      return { trial, lanes, arrivals, chances };
    }

    it('never lets more than limit of a key out within per, loses nothing, and keeps the order of each key', () => {
      forAll(fc.tuple(scripts, rates, mishaps, fc.boolean()), ([items, options, plan, isSlow]) => {
        const { trial, lanes } = playLate(items, options, plan, isSlow);
        expect([trial.end, trial.drops, trial.machine.mostTimers <= 1]).toEqual(['complete', [], true]);
        for (const { given, left } of lanes) {
          expectSame(idsOf(left.map(([, item]) => item)), idsOf(given));
          const tooSoon = left.slice(options.limit).filter(([time], index) => time - left[index]![0] < options.per);
          expect(tooSoon).toEqual([]);
        }
      });
    });

    it('lets each value out at its first chance, which only the machine puts off', () => {
      let waited = 0;
      forAll(fc.tuple(scripts, rates, mishaps), ([items, options, plan]) => {
        const { lanes, arrivals, chances } = playLate(items, options, plan);
        const stalls = items.filter(({ id }) => plan.gaps[id % plan.gaps.length] !== 'pass').map(({ gap }) => gap);
        const longestDelay = Math.max(...plan.lateness) + Math.max(0, ...stalls);
        for (const { left } of lanes) {
          left.forEach(([time, { id }], index) => {
            const mayLeave = Math.max(arrivals[id]!, (left[index - options.limit]?.[0] ?? -Infinity) + options.per);
            expect(time).toBe(chances.find((chance) => chance >= mayLeave));
            expect(time - mayLeave).toBeLessThanOrEqual(longestDelay);
            if (time > mayLeave) waited++;
          });
        }
      });
      expect(waited).toBeGreaterThan(300);
    });
  });
});

class PauseModel extends Model {
  #isPaused = false;

  protected arrive(item: Item): void {
    this.waiting.push(item);
    this.look();
    this.keepToCapacity();
  }

  protected override signal(): void {
    this.#isPaused = !this.#isPaused;
    this.look();
  }

  protected override look(): void {
    while (this.waiting.length && !this.#isPaused) this.release(this.waiting[0]!);
  }

  protected override release(item: Item): void {
    super.release(item);
    if (item.amount === this.rules.pausesAt) this.#isPaused = true;
  }

  protected override end(): void {
    while (this.waiting.length) this.release(this.waiting[0]!);
  }
}

it('pauseWhile agrees with a plain list, where its subscriber pauses it too', () => {
  const rules = all(bounded('dropOldest', 'dropNewest', 'releaseOldest'), fc.record({ pausesAt: between(0, 12) }));
  forAll(fc.tuple(scripts, rules), ([items, { pausesAt, ...options }]) => {
    const paused = new Subject<boolean>();
    let isPaused = false;
    const pause = (flag: boolean): void => paused.next((isPaused = flag));
    const create = (wiring) =>
      pipe(
        pauseWhile<Item>({ ...options, ...wiring, paused, atComplete: 'flush' }),
        tap(({ amount }) => amount === pausesAt && pause(true)),
      );
    expectSame(
      play(items, create, () => pause(!isPaused)),
      new PauseModel({ ...options, pausesAt }).run(items),
    );
  });
});

class DedupeModel extends Model {
  protected arrive(item: Item): void {
    const isRepeat = this.outcome.outputs.some(
      ([time, other]) => (other as Item).key === item.key && this.now - time < this.rules.within,
    );
    if (!isRepeat) this.emit(item);
  }
}

it('dedupe agrees with a search of all that has passed', () => {
  forAll(fc.tuple(scripts, between(1, 30)), ([items, within]) => {
    const actual = play(items, (wiring) => dedupe<Item>({ ...wiring, within, keyBy: ({ key }) => key, capacity: 3 }));
    expectSame(actual, new DedupeModel({ within }).run(items));
  });
});

class BatchModel extends Model {
  readonly #open = new Map<unknown, { items: Item[]; since: number }>();

  protected arrive(item: Item): void {
    const { keyBy, size, maxWeight = Infinity, closeBefore, closeAfter } = this.rules;
    const key = keyBy?.(item);
    const before = this.#open.get(key)?.items;
    if (before && (closeBefore?.(item) || weigh([...before, item]) > maxWeight)) this.#close(key);
    if (!this.#open.has(key)) this.#open.set(key, { items: [], since: this.now });
    const { items } = this.#open.get(key)!;
    items.push(item);
    if (items.length === size || weigh(items) >= maxWeight || closeAfter?.(item)) this.#close(key);
  }

  protected override look(): void {
    for (const [key, { since }] of this.#open) if (this.now - since >= this.rules.maxWait) this.#close(key);
  }

  protected override signal(): void {
    for (const key of this.#open.keys()) this.#close(key);
  }

  protected override end(): void {
    for (const key of this.#open.keys()) this.#close(key, true);
  }

  #close(key: unknown, partial = false): void {
    this.emit({ key, partial, ids: idsOf(this.#open.get(key)!.items) });
    this.#open.delete(key);
  }
}

it('batchWindow agrees with a list for each key', () => {
  const limits = fc.record({
    size: maybe(between(1, 6)),
    maxWait: maybe(between(0, 20)),
    closeBefore: maybe(fc.constant(({ amount }) => amount === 1)),
    closeAfter: maybe(fc.constant(({ id }) => id % 7 === 3)),
    keyBy: keyed,
  });
  forAll(fc.tuple(scripts, all(limits, weighed)), ([items, options]) => {
    const flushOn = new Subject<void>();
    const create = (wiring) =>
      pipe(
        map((item: Item) => event(item, 0)),
        batchWindow<Item>({ ...options, ...wiring, flushOn }),
        map(({ key, partial, content }) => ({ key, partial, ids: content.map((each) => each.content.id) })),
      );
    expectSame(
      play(items, create, () => flushOn.next()),
      new BatchModel(options).run(items),
    );
  });
});

/** Its outputs are the batches, each at the time when its send began. A send takes as long as its first value says. */
class SendModel extends Model {
  readonly #dueAt = new Map<Item, number>();
  #busyUntil = 0;

  protected arrive(item: Item): void {
    this.#dueAt.set(item, this.now + (this.rules.maxWait ?? 0));
    this.waiting.push(item);
    if (this.#isFull(this.waiting)) this.look();
    this.keepToCapacity();
  }

  protected override look(): void {
    const [oldest] = this.waiting;
    if (!oldest || this.now < this.#busyUntil) return;
    if (!this.#isFull(this.waiting) && this.now < this.#dueAt.get(oldest)!) return;
    const batch = [this.waiting.shift()!];
    const fits = (item: Item): boolean => weigh([...batch, item]) <= (this.rules.maxWeight ?? Infinity);
    while (this.waiting.length && !this.#isFull(batch) && fits(this.waiting[0]!)) batch.push(this.waiting.shift()!);
    this.emit(idsOf(batch));
    this.#busyUntil = this.now + durationOf(batch);
  }

  protected override signal(): void {
    for (const item of this.waiting) this.#dueAt.set(item, this.now);
    this.look();
  }

  protected override end(): void {
    this.signal();
  }

  #isFull(items: Item[]): boolean {
    return items.length >= this.rules.size || weigh(items) >= this.rules.maxWeight;
  }
}

const durationOf = ([first]: Item[]): number => 1 + 3 * first!.amount;

it('batchMap agrees with a plain list', () => {
  const limits = fc.record({ size: maybe(between(1, 6)), maxWait: maybe(between(0, 20)) });
  forAll(fc.tuple(scripts, all(limits, weighed, bounded('dropOldest', 'dropNewest'))), ([items, options]) => {
    const flushOn = new Subject<void>();
    const outputs: Outcome['outputs'] = [];
    const create = (wiring) => {
      const send = (batch: Item[]) => {
        outputs.push([wiring.scheduler.now(), idsOf(batch)]);
        return timer(durationOf(batch), wiring.scheduler);
      };
      return batchMap(send, { ...options, ...wiring, flushOn });
    };
    const { dropped } = play(items, create, () => flushOn.next());
    expectSame({ outputs, dropped }, new SendModel(options).run(items));
  });
});

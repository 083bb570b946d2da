import fc from 'fast-check';
import { BehaviorSubject, Subject, type OperatorFunction, type Subscription } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import { pipeline, type Event } from '../../src/index.js';
import { resumable } from '../../src/resume/index.js';
import { Machine } from '../support/machine.js';
import {
  keyPipelines,
  keyWatermark,
  LOOKING_BACK,
  operatorOf,
  pipelines,
  recipes,
  rounded,
  type Recipe,
} from '../support/policies.js';
import { between, expectSame, forAll } from '../support/property.js';
import { scripts, type Item, type Step } from '../support/scripts.js';
import { changingScripts, type ChangingScript } from './descriptions.js';
import { MemoryStorage, NAME, type Wiring } from './support.js';

/** What happens at a time by the clock: an event comes, or a description, or nothing. */
interface Moment {
  readonly at: number;
  readonly event?: Event<Item>;
  readonly description?: unknown;
}

interface Script {
  readonly first?: unknown;
  readonly moments: readonly Moment[];
}

type Create = (wiring: Wiring<unknown>, descriptions: BehaviorSubject<unknown>) => OperatorFunction<never, unknown>;

function timed(steps: readonly (Step | { description: unknown })[]): Moment[] {
  let at = 0;
  return steps.map((step) => ({ ...step, at: (at += 'wait' in step ? step.wait : 0) }));
}

/** A script's way through one subscription after another. */
class Run {
  readonly outputs: unknown[] = [];
  readonly drops: unknown[] = [];
  machine = new Machine();
  storage = new MemoryStorage();
  source!: Subject<Event<Item>>;
  subscription!: Subscription;
  descriptions: BehaviorSubject<unknown>;
  /** How many moments have come. */
  played = 0;
  end: string | undefined;
  afterOutput = (): void => {};

  constructor(
    private readonly create: Create,
    readonly script: Script,
  ) {
    this.descriptions = new BehaviorSubject(script.first);
  }

  /** Without options, to the operator as it is. */
  subscribe(options?: object): void {
    const scheduler = this.machine;
    const onDrop = (value, reason): void => void this.drops.push([scheduler.now(), value, reason]);
    const plain = this.create({ scheduler, onDrop }, this.descriptions);
    const operator = options ? resumable(plain, { storage: this.storage, name: NAME, ...options }) : plain;
    this.end = undefined;
    this.source = new Subject();
    this.subscription = this.source.pipe(operator as never).subscribe({
      next: (output) => {
        this.outputs.push([scheduler.now(), output]);
        this.afterOutput();
      },
      complete: () => (this.end = 'complete'),
      error: (error) => (this.end = String(error)),
    });
  }

  /** Plays the moments before an index. */
  playTo(index: number, change = (description: unknown): void => this.descriptions.next(description)): void {
    while (this.played < Math.min(index, this.script.moments.length)) {
      const { at, event, description } = this.script.moments[this.played]!;
      this.machine.pass(at - this.machine.now());
      this.played++;
      if (event) this.source.next(event);
      if (description) change(description);
      this.machine.pass(0);
    }
  }

  finish(): unknown {
    this.playTo(Infinity);
    this.source.complete();
    this.machine.pass(1e6);
    expect(this.machine.mostTimers).toBeLessThanOrEqual(1);
    expect(this.storage.text).toBeUndefined();
    return rounded({ outputs: this.outputs, drops: this.drops, end: this.end });
  }
}

/** Each stops and resumes a run at some points, which are in rising order. */
const WAYS: Record<string, (run: Run, points: number[], saveEvery: number) => void> = {
  unsubscribing(run, points, saveEvery) {
    for (const point of points) {
      run.subscribe({ saveEvery });
      run.playTo(point);
      run.subscription.unsubscribe();
    }
    run.subscribe({ saveEvery });
  },

  keepAtComplete(run, points, saveEvery) {
    for (const point of points) {
      run.subscribe({ saveEvery, keepAtComplete: true });
      run.playTo(point);
      run.source.complete();
    }
    run.subscribe({ saveEvery });
  },

  /** As `take` does, from within an output. The points count outputs. */
  'unsubscribing in a step'(run, points, saveEvery) {
    run.afterOutput = () => {
      const isLast = run.played === run.script.moments.length;
      if (isLast || run.subscription.closed || !points.includes(run.outputs.length)) return;
      run.subscription.unsubscribe();
      run.machine.schedule(() => run.subscribe({ saveEvery }));
    };
    run.subscribe({ saveEvery });
    // The timer that subscribes again is the spec's own.
    run.playTo(Infinity);
    run.machine.mostTimers = 0;
  },

  /** All goes back to the last save, and the source starts again from its first event. */
  'a crash and a replay'(run, points, saveEvery) {
    const standing = (text?: string) => {
      const { machine, played, outputs, drops, descriptions } = run;
      return { text, now: machine.now(), played, outputs: outputs.length, drops: drops.length, is: descriptions.value };
    };
    let saved = standing();
    const restart = (): void => {
      const { text, now, played, outputs, drops, is } = saved;
      Object.assign(run, { machine: new Machine(now), played, descriptions: new BehaviorSubject(is) });
      [run.outputs.length, run.drops.length] = [outputs, drops];
      const storage = (run.storage = new MemoryStorage(text));
      storage.setItem = (name, latest) => {
        storage.items.set(name, latest);
        saved = standing(latest);
      };
      run.subscribe({ saveEvery, positionOf: ({ content }) => content.id });
      for (const { event } of run.script.moments.slice(0, played)) if (event) run.source.next(event);
    };
    restart();
    for (const point of points) {
      run.playTo(point);
      restart();
    }
  },
};

const cuts = fc.record({
  points: fc.array(between(0, 30), { minLength: 1, maxLength: 6 }).map((points) => points.sort((a, b) => a - b)),
  saveEvery: fc.constantFrom(0, 3, 20, 1000),
});

/** `undefined` for a run that fails, after which the item keeps an earlier save. */
function unbroken(create: Create, script: Script): { outputs: unknown[] } | undefined {
  const run = new Run(create, script);
  run.subscribe();
  const outcome = run.finish() as { outputs: unknown[] };
  return run.end === 'complete' ? outcome : undefined;
}

function expectResumes<T>(cases: fc.Arbitrary<T>, setUp: (given: T) => [Create, Script], runs: number): void {
  let outputs = 0;
  forAll(
    fc.tuple(cases, cuts, fc.constantFrom(...Object.keys(WAYS))),
    ([given, { points, saveEvery }, way]) => {
      const [create, script] = setUp(given);
      const expected = unbroken(create, script);
      fc.pre(expected !== undefined);
      const run = new Run(create, script);
      WAYS[way]!(run, points, saveEvery);
      expectSame(run.finish(), expected);
      outputs += expected!.outputs.length;
    },
    runs,
  );
  expect(outputs).toBeGreaterThan(runs);
}

beforeEach(() => void jest.spyOn(console, 'warn').mockImplementation(() => {}));

describe('a run that is stopped and resumed gives the outputs of an unbroken one, at the same times', () => {
  function expectStagesResume(stages: fc.Arbitrary<Recipe[]>, runs: number, more = {}): void {
    const setUp = ([given, steps]: [Recipe[], Step[]]): [Create, Script] => [
      (wiring) => {
        const operators = given.map((recipe) => operatorOf(recipe, { ...wiring, ...more }));
        return operators.length === 1 ? operators[0]! : pipeline(...(operators as [never]));
      },
      { moments: timed(steps) },
    ];
    expectResumes(fc.tuple(stages, scripts()), setUp, runs);
  }

  it.each(Object.keys(recipes()))('for the type %s', (type) => {
    expectStagesResume(fc.tuple(recipes()[type]!), 50);
  });

  it.each(['temporal', 'calendar', 'session', 'trailing'])('for the type %s with a watermark for each key', (type) => {
    expectStagesResume(fc.tuple(recipes(keyWatermark)[type]!), 50);
  });

  it('for aggregates that look back', () => {
    expectStagesResume(fc.tuple(recipes()['temporal']!), 60, { aggregate: LOOKING_BACK, allowedLateness: 0 });
  });

  it('for pipelines', () => expectStagesResume(pipelines, 150));

  it('for pipelines with a watermark for each key', () => expectStagesResume(keyPipelines, 60));

  const live: Create = (wiring, descriptions) => fromPolicy(descriptions, wiring);
  const scriptOf = ({ first, steps }: ChangingScript): Script => ({ first, moments: timed(steps) });

  it('for live config, whatever changes', () => {
    expectResumes(changingScripts, (script) => [live, scriptOf(script)], 200);
  });

  it('for a state that was saved under another description, where live config changes at that point', () => {
    forAll(
      changingScripts.map(scriptOf),
      (script) => {
        const expected = unbroken(live, script);
        fc.pre(expected !== undefined);
        const run = new Run((wiring, descriptions) => fromPolicy(descriptions.value as never, wiring), script);
        run.subscribe({});
        run.playTo(Infinity, (description) => {
          run.subscription.unsubscribe();
          run.descriptions.next(description);
          run.subscribe({});
        });
        expectSame(run.finish(), expected);
      },
      150,
    );
  });
});

import type { Subscriber } from 'rxjs';
import { Driver } from '../operators/driver.js';
import type { Plan } from '../operators/plan.js';
import type { CorePolicy } from '../policies/core-policy.js';
import { meaningsOf, type Meaning } from '../resume/meaning.js';
import { RunnerState, type SavedRunner } from '../runner/saved.js';

/** Between two records, no more timers than this fire on time. One stray timestamp could ask for billions. */
const MOST_PUNCTUAL_WAKES = 10_000;

/** The driver of one partition. It sets no timer: it is told the time. */
export class PartitionDriver extends Driver {
  readonly #time: { now: number };
  readonly #state = new RunnerState(this.runner);

  constructor(plan: Plan, startTime: number, subscriber: Subscriber<unknown>) {
    const time = { now: startTime };
    super(onClock(plan, time), subscriber);
    this.#time = time;
  }

  /** Its state only changes when this does. */
  get steps(): number {
    return this.runner.steps;
  }

  get hasEnded(): boolean {
    return this.runner.ending !== undefined;
  }

  meanings(): Meaning[] {
    return meaningsOf(this.runner);
  }

  /** The policies that an input goes through. */
  policies(): CorePolicy[] {
    return this.runner.stages.flatMap(({ policy }) => policy.innerPolicies?.() ?? policy);
  }

  /** `saved` must be of the same policies, and of its start time. */
  start(saved: SavedRunner | undefined): void {
    if (saved) {
      this.#state.restore(saved);
      // From here on, a change is one from what is on the topic.
      this.#state.saveChanges();
    }
    this.listenToSignals();
  }

  saveChanges(): SavedRunner {
    return this.#state.saveChanges();
  }

  /** Lets time pass as it did between two records: each timer fires at its time. */
  passTimeUntil(time: number): void {
    for (let wakes = 0; wakes < MOST_PUNCTUAL_WAKES && this.runner.deadline <= time; wakes++) {
      this.#wakeAt(this.runner.deadline);
    }
    this.jumpTo(time);
  }

  /** Goes to a time at once, so that the timers on the way fire late. */
  jumpTo(time: number): void {
    if (this.runner.deadline <= time) this.#wakeAt(time);
    if (time > this.#time.now) this.#time.now = time;
  }

  /** After a failure: a delay behind the stage that failed holds the error back. */
  runOut(): void {
    while (this.runner.deadline < Infinity && !this.subscriber.closed) this.#wakeAt(this.runner.deadline);
  }

  protected override deadline(): number {
    return Infinity;
  }

  #wakeAt(time: number): void {
    this.#time.now = Math.max(this.#time.now, time);
    this.step(() => this.runner.wake());
  }
}

/** The plan with a scheduler that only tells the time, in place of any that it names. */
function onClock(plan: Plan, time: { readonly now: number }): Plan {
  const scheduler = {
    now: (): number => time.now,
    schedule(): never {
      throw new Error('A partition sets no timer.');
    },
  };
  return { ...plan, stages: plan.stages.map((stage) => ({ ...stage, settings: { ...stage.settings, scheduler } })) };
}

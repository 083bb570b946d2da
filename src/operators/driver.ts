import type { Observable, Subscriber } from 'rxjs';
import { Queue } from '../collections/queue.js';
import { Runner, type Ending } from '../runner/runner.js';
import { Stage } from '../runner/stage.js';
import { Alarm } from '../time/alarm.js';
import { Clock } from '../time/clock.js';
import { Listener } from './listener.js';
import type { Plan } from './plan.js';

/**
 * The runner's adapter for RxJS: one subscription to an operator. It feeds the runner from the source and the
 * stages' signals, sets its timer, and queues the steps that a subscriber causes from within a step.
 */
export class Driver {
  readonly #subscriber: Subscriber<unknown>;
  readonly #runner: Runner;
  readonly #alarm: Alarm;
  readonly #input = new InputListener(this);
  readonly #backlog = new Queue<() => void>();
  #isBusy = false;

  constructor(plan: Plan, subscriber: Subscriber<unknown>) {
    const policies = plan.stages.map((stage) => stage.createPolicy());
    const settings = policies.map((policy, index) => ({ ...policy.settings, ...plan.stages[index]!.settings }));
    const clock = new Clock(settings.find(({ scheduler }) => scheduler)?.scheduler);
    const runner = new Runner(clock, (output) => subscriber.next(output));
    const stages = policies.map((policy, index) => new Stage(runner, policy, settings[index]!));
    runner.start(stages);
    runner.relay = plan.createRelay?.(stages);

    this.#subscriber = subscriber;
    this.#runner = runner;
    this.#alarm = new Alarm(clock, () => this.#step(() => runner.wake()));
  }

  run(source: Observable<unknown>): void {
    this.#subscriber.add(() => this.#alarm.set(Infinity));
    this.#subscriber.add(this.#input);
    for (const stage of this.#runner.stages) this.#listenToSignals(stage);
    // A policy may have a deadline before any input.
    this.#step(() => this.#runner.finishStep());
    this.#input.listenTo(source);
  }

  #listenToSignals(stage: Stage): void {
    const { signals, flushOn } = stage.policy;
    if (signals) this.#listenBeside(stage, signals, (value) => this.#signal(stage, value));
    if (flushOn) this.#listenBeside(stage, flushOn, () => this.#step(() => this.#runner.flushNow(stage)));
  }

  #listenBeside(stage: Stage, stream: Observable<unknown>, next: (value: unknown) => void): void {
    const runner = this.#runner;
    const listener = new SideListener(next, (ending) =>
      this.#step(() =>
        ending.cause === 'error' ? runner.signalsFailed(stage, ending.error) : runner.signalsCompleted(stage),
      ),
    );
    this.#subscriber.add(listener);
    listener.listenTo(stream);
  }

  /** `#step` for an input, which is spared the closure. */
  push(value: unknown): void {
    if (this.#isBusy) return this.#defer(value);
    this.#isBusy = true;
    this.#runner.push(value);
    const hasMoreToDo = this.#runner.hasHadTimer || this.#backlog.size > 0 || this.#runner.ending;
    if (hasMoreToDo) this.#finishSteps();
    else this.#isBusy = false;
  }

  end(ending: Ending): void {
    try {
      this.#input.unsubscribe();
    } finally {
      // A teardown that throws must not cost what is held.
      this.#step(() => this.#runner.end(ending));
    }
  }

  #signal(stage: Stage, value: unknown): void {
    let isDealtWith = false;
    // So the subscriber of one value can cancel or pause the next.
    if (this.#isBusy && stage.policy.interrupt) {
      stage.run((policy) => {
        isDealtWith = policy.interrupt!(value);
      });
    }
    // It is taken again after any inputs that it followed.
    if (!isDealtWith || this.#backlog.size) this.#step(() => this.#runner.signal(stage, value));
  }

  #defer(value: unknown): void {
    this.#backlog.push(() => this.#runner.push(value));
  }

  #step(step: () => void): void {
    this.#backlog.push(step);
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.#finishSteps();
  }

  #finishSteps(): void {
    while (this.#backlog.size && !this.#subscriber.closed) this.#backlog.shift()();
    this.#isBusy = false;
    if (this.#runner.ending) this.#wrapUp();
    else this.#setAlarm();
  }

  #wrapUp(): void {
    const { ending, isDone } = this.#runner;
    try {
      this.#input.unsubscribe();
    } finally {
      if (!isDone) this.#setAlarm();
      else if (ending?.cause === 'error') this.#subscriber.error(ending.error);
      else this.#subscriber.complete();
    }
  }

  #setAlarm(): void {
    if (!this.#subscriber.closed) this.#alarm.set(this.#runner.deadline);
  }
}

class InputListener extends Listener<unknown> {
  readonly #driver: Driver;

  constructor(driver: Driver) {
    super();
    this.#driver = driver;
  }

  next(value: unknown): void {
    if (!this.closed) this.#driver.push(value);
  }

  protected ended(ending: Ending): void {
    this.#driver.end(ending);
  }
}

/** Listens to a stream beside the source. */
class SideListener extends Listener<unknown> {
  readonly #onValue: (value: unknown) => void;
  readonly #onEnd: (ending: Ending) => void;

  constructor(onValue: (value: unknown) => void, onEnd: (ending: Ending) => void) {
    super();
    this.#onValue = onValue;
    this.#onEnd = onEnd;
  }

  next(value: unknown): void {
    if (!this.closed) this.#onValue(value);
  }

  protected ended(ending: Ending): void {
    try {
      this.#onEnd(ending);
    } finally {
      this.unsubscribe();
    }
  }
}

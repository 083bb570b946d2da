import type { Observable, Subscriber } from 'rxjs';
import { Queue } from '../collections/queue.js';
import type { Ending, Runner } from '../runner/runner.js';
import type { Stage } from '../runner/stage.js';
import { Alarm } from '../time/alarm.js';
import type { Clock } from '../time/clock.js';
import { Listener } from './listener.js';
import type { Plan } from './plan.js';
import { startRunner } from './start-runner.js';

/**
 * The runner's adapter for RxJS: one subscription to an operator. It feeds the runner from the source and the
 * stages' signals, sets its timer, and queues the steps that a subscriber causes from within a step.
 * What is protected is for the driver of `resumable`.
 */
export class Driver {
  protected readonly subscriber: Subscriber<unknown>;
  protected readonly runner: Runner;
  protected readonly clock: Clock;
  protected readonly alarm: Alarm;
  /** From this step of the runner's on, `rest` follows each input, even with no timer to set. */
  protected restAtStep = Infinity;
  readonly #input = new InputListener(this);
  readonly #backlog = new Queue<() => void>();
  #isBusy = false;
  /** It is busy with no step under way: they are held back. */
  #isHeld = false;
  /** If the clock has been read more often than this, that was in the steps just taken. */
  #readingsAtRest = 0;

  constructor(plan: Plan, subscriber: Subscriber<unknown>) {
    const { runner, clock } = startRunner(plan, (output) => this.emit(output));
    this.subscriber = subscriber;
    this.runner = runner;
    this.clock = clock;
    this.alarm = new Alarm(clock, () => this.step(() => runner.wake()));
  }

  run(source: Observable<unknown>): void {
    this.listenToSignals();
    this.listenToSource(source);
  }

  /** `step` for an input, which is spared the closure. */
  push(value: unknown): void {
    if (this.#isBusy) return this.#defer(value);
    this.#isBusy = true;
    this.take(value);
    const { runner } = this;
    const hasMoreToDo =
      runner.hasNewDeadline || this.#backlog.size > 0 || runner.ending || runner.steps >= this.restAtStep;
    if (hasMoreToDo) return this.releaseSteps();
    this.#isBusy = false;
    if (runner.hasHadTimer) this.#checkAlarm();
  }

  end(ending: Ending): void {
    try {
      this.#input.unsubscribe();
    } finally {
      // A teardown that throws must not cost what is held.
      this.step(() => this.endInput(ending));
    }
  }

  protected listenToSignals(): void {
    this.subscriber.add(() => this.alarm.set(Infinity));
    this.subscriber.add(this.#input);
    for (const stage of this.runner.stages) {
      const { signals, flushOn } = stage.policy;
      if (signals) this.#listenBeside(stage, signals, (value) => this.#signal(stage, value));
      if (flushOn) this.#listenBeside(stage, flushOn, () => this.step(() => this.runner.flushNow(stage)));
    }
    // A policy may have a deadline before any input.
    this.step(() => this.runner.finishStep());
  }

  protected listenToSource(source: Observable<unknown>): void {
    this.#input.listenTo(source);
  }

  protected take(value: unknown): void {
    this.runner.push(value);
  }

  protected emit(output: unknown): void {
    this.subscriber.next(output);
  }

  protected endInput(ending: Ending): void {
    this.runner.end(ending);
  }

  protected isRunning(): boolean {
    return !this.subscriber.closed;
  }

  protected deadline(): number {
    return this.runner.deadline;
  }

  /** Takes a step now, or after those that are under way or held back. */
  protected step(step: () => void): void {
    this.#backlog.push(step);
    if (!this.#isBusy) this.releaseSteps();
  }

  protected holdSteps(): void {
    this.#isBusy = this.#isHeld = true;
  }

  /** Takes the steps that have had to wait. */
  protected releaseSteps(): void {
    this.#isBusy = true;
    this.#isHeld = false;
    while (this.#backlog.size && this.isRunning()) this.#backlog.shift()();
    this.#isBusy = false;
    this.rest();
  }

  /** No step is left: it waits for the next deadline, or passes the end on. */
  protected rest(): void {
    const { ending, isDone } = this.runner;
    if (!ending) return this.#setAlarm();
    try {
      this.#input.unsubscribe();
    } finally {
      if (isDone) this.finish(ending);
      else this.#setAlarm();
    }
  }

  protected finish(ending: Ending): void {
    if (ending.cause === 'error') this.subscriber.error(ending.error);
    else this.subscriber.complete();
  }

  #setAlarm(): void {
    this.runner.hasNewDeadline = false;
    if (!this.subscriber.closed) this.alarm.set(this.deadline(), this.#freshReading());
    this.#readingsAtRest = this.clock.readings;
  }

  #checkAlarm(): void {
    this.alarm.check(this.#freshReading());
    this.#readingsAtRest = this.clock.readings;
  }

  /** The clock's last reading, if it has been read since the driver last rested. */
  #freshReading(): number | undefined {
    const { clock } = this;
    return clock.readings === this.#readingsAtRest ? undefined : clock.latest;
  }

  #listenBeside(stage: Stage, stream: Observable<unknown>, next: (value: unknown) => void): void {
    const { runner } = this;
    const listener = new SideListener(next, (ending) =>
      this.step(() =>
        ending.cause === 'error' ? runner.signalsFailed(stage, ending.error) : runner.signalsCompleted(stage),
      ),
    );
    this.subscriber.add(listener);
    listener.listenTo(stream);
  }

  #signal(stage: Stage, value: unknown): void {
    let isDealtWith = false;
    // So the subscriber of one value can cancel or pause the next.
    if (this.#isBusy && !this.#isHeld && stage.policy.interrupt) {
      stage.run((policy) => {
        isDealtWith = policy.interrupt!(value);
      });
    }
    // It is taken again after any inputs that it followed.
    if (!isDealtWith || this.#backlog.size) this.step(() => this.runner.signal(stage, value));
  }

  #defer(value: unknown): void {
    this.#backlog.push(() => this.take(value));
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

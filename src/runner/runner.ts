import type { Supervisor } from '../policies/core-policy.js';
import type { Time } from '../time/time.js';
import type { Stage } from './stage.js';

/** How the input ended, or why the runner fails. */
export type Ending = { readonly cause: 'complete' } | { readonly cause: 'error'; readonly error: unknown };

/**
 * Runs policies one after another, at the time that it is told. It has no timer and no stream: an adapter hands it
 * inputs, calls `wake` at its `deadline`, and passes its `ending` on once it `isDone`. None of its methods throws, and
 * an adapter must not call one from within `emit`.
 *
 * When a stage fails, those before it are cut off: what they hold goes to `onDrop`. To those after it, its error is
 * the source's.
 */
export class Runner {
  readonly time: Time;
  readonly emit: (output: unknown) => void;
  /** Each comes before those that it feeds. */
  stages: readonly Stage[] = [];
  /** Passes watermarks from stage to stage after each step, where some stage needs that. */
  relay: { update(): void } | undefined;
  /** Once it is there, no more input is wanted. */
  ending: Ending | undefined;
  /** It has ended, and will emit no more. */
  isDone = false;
  /** How many timers its stages have set. Each takes the next number, by which those of one time fire. */
  lastTimerTurn = 0;
  /** Set when `deadline` may have changed. An adapter that clears this need only read `deadline` once it is set again. */
  hasNewDeadline = false;
  /** What `windowStart: 'now'` stands for, once a stage has asked. */
  startedAt: number | undefined;
  /** How many steps it has taken. Its state only changes in one. */
  steps = 0;
  /** Set by an adapter that saves the state. It takes a failure after which the state is sound, and worth going on from. */
  failWithSoundState: ((error: unknown) => void) | undefined;
  /** It must be there before the stages are made. */
  supervisor: Supervisor | undefined;
  private entry!: Stage;
  private silenceCounters: readonly Stage[] = [];
  /** The stages before this index are cut off. */
  private cutOffAt = -1;
  private failedAt = -1;

  constructor(time: Time, emit: (output: unknown) => void) {
    this.time = time;
    this.emit = emit;
  }

  /** When `wake` should next be called, on the scale of `time.now()`; `Infinity` for never. */
  get deadline(): number {
    const { stages } = this;
    let deadline = Infinity;
    for (let i = 0; i < stages.length; i++) deadline = Math.min(deadline, stages[i]!.timerAt);
    return deadline;
  }

  /** Until this is true, no timer can be overdue. */
  get hasHadTimer(): boolean {
    return this.lastTimerTurn > 0;
  }

  /** Begins to run stages, one or more, in place of any before. */
  start(stages: readonly Stage[]): void {
    this.stages = stages;
    this.hasNewDeadline = true;
    this.supervisor?.stagesChanged();
    this.entry = stages[0]!;
    this.silenceCounters = stages.filter(({ policy }) => policy.countsSilence);
    stages.forEach((stage, index) => (stage.next = stages[index + 1]));
    for (const stage of stages) stage.run((policy, host) => policy.start?.(host));
  }

  push(input: unknown): void {
    this.entry.push(input);
    this.finishStep();
  }

  /** Hands a stage a value of its policy's `signals`. */
  signal(stage: Stage, value: unknown): void {
    stage.run((policy, host) => policy.signal?.(value, host));
    this.finishStep();
  }

  /** Hands a stage a value of its policy's `flushOn`. */
  flushNow(stage: Stage): void {
    stage.run((policy, host) => policy.flushNow!(host));
    this.finishStep();
  }

  signalsCompleted(stage: Stage): void {
    stage.run((policy, host) => policy.signalsEnded?.('complete', host));
    this.finishStep();
  }

  /** A stage's `signals` or `flushOn` have failed, which to it is as if its source had. */
  signalsFailed(stage: Stage, error: unknown): void {
    if (stage.state === 'ended') return;
    this.catchUp(stage);
    this.failAt(stage, error);
    stage.run((policy, host) => policy.signalsEnded?.('error', host));
    stage.endAgain('error');
    this.finishStep();
  }

  wake(): void {
    const now = this.time.now();
    // A timer that is set from here on waits for the next wake, or a stage could keep all else from running.
    const lastTurn = this.lastTimerTurn;
    const due = this.stages.filter((stage) => stage.timerAt <= now);
    for (const stage of due.sort((a, b) => a.timerAt - b.timerAt || a.timerTurn - b.timerTurn)) {
      if (stage.timerTurn > lastTurn || stage.timerAt > now) continue;
      stage.wake();
      this.finishStep();
    }
  }

  /** The input has ended. */
  end(ending: Ending): void {
    this.ending ??= ending;
    this.finishStep();
  }

  /** The adapter has failed, which is as if the first stage had that still runs. */
  fail(error: unknown): void {
    const stage = this.stages.find(({ state }) => state !== 'ended') ?? this.stages.at(-1)!;
    this.failAt(stage, error);
    stage.abort();
    this.finishStep();
  }

  /** Does what follows from a step of a stage. The methods above call it, and so must whoever calls `Stage.run`. */
  finishStep(): void {
    this.steps++;
    this.relay?.update();
    if (this.ending) this.#endStages();
    if (this.silenceCounters.length) this.#restartSilence();
  }

  /** Does what a punctual timer would have done to a stage before now. */
  catchUp(stage: Stage): void {
    if (stage.state !== 'running' || !stage.isTimerLate()) return;
    const now = this.time.now();
    // What it lets out may make a stage with `'previous'` want its watermark to go further.
    do {
      stage.wake();
      this.relay?.update();
    } while (stage.policy.eventTime && stage.deadline() < now);
  }

  /** For a stage that has failed. As in a pipe, the error that arrives is that of the last stage to have one. */
  failAt(stage: Stage, error: unknown): void {
    const index = this.stages.indexOf(stage);
    if (index <= this.failedAt) return;
    this.failedAt = index;
    this.ending = { cause: 'error', error };
    this.cutOffBefore(stage);
  }

  /** For a stage that takes no more input. */
  cutOffBefore(stage: Stage): void {
    this.cutOffAt = Math.max(this.cutOffAt, this.stages.indexOf(stage));
    this.ending ??= { cause: 'complete' };
  }

  /** Ends each stage once all before it have nothing more to let out. */
  #endStages(): void {
    for (const [index, stage] of this.stages.entries()) {
      if (index >= this.cutOffAt) this.catchUp(stage);
      const holdsEndBack = index >= this.cutOffAt && stage.end(this.ending!.cause);
      this.relay?.update();
      // A later stage may have failed on what this one has just let out.
      if (index < this.cutOffAt) stage.abort();
      else if (holdsEndBack) return;
    }
    this.isDone = true;
  }

  #restartSilence(): void {
    for (const stage of this.silenceCounters) stage.run((policy, host) => policy.stepEnded!(host));
  }
}

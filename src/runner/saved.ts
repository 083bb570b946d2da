// The state of a runner as plain data. It is a file of its own so that a bundle which saves nothing leaves it out.
import { restoreTime, saveNumber, type SavedNumber, type SavedPolicy, type Saver } from '../policies/saving/saver.js';
import { saverOf } from '../policies/types.js';
import type { Runner } from './runner.js';
import type { Stage } from './stage.js';

export interface SavedStage extends SavedPolicy {
  /** When its timer fires, and its turn among those that fire then. */
  readonly timer: readonly [at: SavedNumber, turn: number];
}

export interface SavedRunner {
  /** The times in the state are on the scale of the clock that gave these readings. A new clock goes on from them. */
  readonly time: { readonly now: number; readonly setBack: number };
  readonly stages: readonly SavedStage[];
}

/** Writes out and reads back the state of a runner that has started and not ended. Call it between steps. */
export class RunnerState {
  readonly #runner: Runner;
  readonly #savers = new WeakMap<Stage, Saver>();

  constructor(runner: Runner) {
    this.#runner = runner;
  }

  save(): SavedRunner {
    return this.#saveWith((saver) => saver.keys());
  }

  /** As `save`, with only the keys that have changed since the last call. The first call gives them all. */
  saveChanges(): SavedRunner {
    return this.#saveWith((saver) => saver.changedKeys());
  }

  /** The runner must have the same policies, and must have had no input. Keys may come in any order. */
  restore({ stages }: Pick<SavedRunner, 'stages'>): void {
    const runner = this.#runner;
    stages.forEach((state, index) => this.saverOf(runner.stages[index]!).restore(state, runner.time));
    runner.finishStep();
    // Last, since that step has set timers too.
    stages.forEach(({ timer: [at, turn] }, index) => {
      Object.assign(runner.stages[index]!, { timerAt: restoreTime(at), timerTurn: turn });
      runner.lastTimerTurn = Math.max(runner.lastTimerTurn, turn);
    });
    runner.hasNewDeadline = true;
    // An empty step, for a stage that has a deadline now and had none, as when a batch was in flight.
    // One with a watermark has nothing new to do, and would notice a change of the clock sooner than in an unbroken run.
    for (const stage of runner.stages) if (!stage.policy.eventTime) stage.run(() => {});
  }

  saverOf(stage: Stage): Saver {
    if (!this.#savers.has(stage)) this.#savers.set(stage, saverOf(stage.policy));
    return this.#savers.get(stage)!;
  }

  /** All of a stage's state but its keys. */
  sharedOf(stage: Stage): Omit<SavedStage, 'keys'> {
    const shared = this.saverOf(stage).shared(this.#runner.time);
    return { timer: [saveNumber(stage.timerAt), stage.timerTurn], shared };
  }

  #saveWith(keysOf: (saver: Saver) => SavedPolicy['keys']): SavedRunner {
    const { time, stages } = this.#runner;
    return {
      time: { now: time.now(), setBack: time.setBack() },
      stages: stages.map((stage) => ({ ...this.sharedOf(stage), keys: keysOf(this.saverOf(stage)) })),
    };
  }
}

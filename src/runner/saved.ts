// The state of a runner as plain data. It is a file of its own so that a bundle which saves nothing leaves it out.
import { saveNumber, type SavedNumber, type SavedPolicy, type Saver } from '../policies/saving/saver.js';
import { saverOf } from '../policies/types.js';
import type { Runner } from './runner.js';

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
  readonly #savers: readonly Saver[];

  constructor(runner: Runner) {
    this.#runner = runner;
    this.#savers = runner.stages.map(({ policy }) => saverOf(policy));
  }

  save(): SavedRunner {
    return this.#saveWith((saver) => saver.keys());
  }

  /** As `save`, with only the keys that have changed since the last call. The first call gives them all. */
  saveChanges(): SavedRunner {
    return this.#saveWith((saver) => saver.changedKeys());
  }

  /** The runner must have the same policies, and must have had no input. Keys may come in any order. */
  restore(saved: SavedRunner): void {
    const runner = this.#runner;
    saved.stages.forEach((state, index) => this.#savers[index]!.restore(state, runner.time));
    runner.finishStep();
    // Last, since that step has set timers too.
    runner.lastTimerTurn = Math.max(runner.lastTimerTurn, ...saved.stages.map(({ timer: [, turn] }) => turn));
    saved.stages.forEach(({ timer: [at, turn] }, index) => runner.stages[index]!.restoreTimer(Number(at), turn));
  }

  #saveWith(keysOf: (saver: Saver) => SavedPolicy['keys']): SavedRunner {
    const { time, stages } = this.#runner;
    return {
      time: { now: time.now(), setBack: time.setBack() },
      stages: stages.map(({ timerAt, timerTurn }, index) => {
        const saver = this.#savers[index]!;
        return { timer: [saveNumber(timerAt), timerTurn], shared: saver.shared(time), keys: keysOf(saver) };
      }),
    };
  }
}

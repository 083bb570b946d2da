import type { CorePolicy } from '../../src/policies/core-policy.js';
import { Relay } from '../../src/runner/relay.js';
import { Runner } from '../../src/runner/runner.js';
import { RunnerState, type SavedRunner } from '../../src/runner/saved.js';
import { Stage } from '../../src/runner/stage.js';

export const throughJson = <T>(value: T): T => JSON.parse(JSON.stringify(value));

/** An adapter for the runner that is driven by hand, and whose runner can be swapped for a restored one. */
export class HandRunner {
  /** Outputs, drops and the end, each with its time. */
  readonly log: unknown[] = [];
  runner!: Runner;
  state!: RunnerState;
  now = 0;
  setBack = 0;

  constructor(private readonly createPolicies: () => CorePolicy[]) {
    this.#begin();
  }

  /** Lets time pass, and wakes the runner on time. */
  wait(ms: number): void {
    const until = this.now + ms;
    while (this.runner.deadline <= until) {
      this.now = Math.max(this.now, this.runner.deadline);
      this.runner.wake();
    }
    this.now = until;
  }

  /** Goes on in a new runner. */
  restore(saved: SavedRunner): void {
    this.#begin();
    this.state.restore(saved);
  }

  complete(): void {
    this.runner.end({ cause: 'complete' });
    while (!this.runner.isDone && this.runner.deadline < Infinity) this.wait(this.runner.deadline - this.now);
    this.log.push([this.now, String((this.runner.ending as { error?: unknown }).error ?? 'complete')]);
  }

  #begin(): void {
    const note = (...what: unknown[]): void => void this.log.push(throughJson([this.now, ...what]));
    const runner = new Runner({ now: () => this.now, setBack: () => this.setBack }, note);
    const stages = this.createPolicies().map(
      (policy) => new Stage(runner, policy, { ...policy.settings, onDrop: note }),
    );
    runner.start(stages);
    runner.relay = Relay.of(stages);
    runner.finishStep();
    this.runner = runner;
    this.state = new RunnerState(runner);
  }
}

/** What a store such as a compacted topic keeps of the changes that it is given: the last state of each key. */
export class ChangeStore {
  readonly #keys: Map<string, unknown>[] = [];

  /** `throughText` writes a state as text and reads it back. */
  constructor(private readonly throughText: <T>(value: T) => T = throughJson) {}

  /** Takes changes in, and gives the whole state, with the keys in another order than they came in. */
  apply(changes: SavedRunner): SavedRunner {
    const stages = changes.stages.map((stage, index) => {
      const keys = (this.#keys[index] ??= new Map());
      for (const saved of stage.keys) {
        if (saved.state === undefined) keys.delete(JSON.stringify([saved.key]));
        else keys.set(JSON.stringify([saved.key]), saved);
      }
      return { ...stage, keys: [...keys.values()].reverse() };
    });
    return this.throughText({ ...changes, stages }) as SavedRunner;
  }
}

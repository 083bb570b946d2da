import { Queue } from '../../collections/queue.js';
import { labelledError } from '../../errors/label.js';
import type { AnyEvent } from '../../events/event.js';
import type { CorePolicy } from '../../policies/core-policy.js';
import { Runner } from '../../runner/runner.js';
import { Stage } from '../../runner/stage.js';
import type { Time } from '../../time/time.js';
import { createPolicy } from './create-policy.js';
import { name, type EventBufferSettings } from './options.js';

/**
 * The runner's adapter for a buffer. There is a runner for each run of the policy, from a start to a stop or a failure.
 * What comes of them is kept until it is read: windows, and errors.
 */
export class Runs {
  /** The room that they take. Windows give theirs back once all that are ready have been read. */
  size = 0;
  readonly #settings: EventBufferSettings;
  readonly #time: Time;
  readonly #results = new Queue<{ window: unknown } | { error: unknown }>();
  /** None after the end of a run, or after a failure. */
  #runner: Runner | undefined;

  constructor(settings: EventBufferSettings, time: Time) {
    this.#settings = settings;
    this.#time = time;
  }

  get deadline(): number {
    return this.#runner?.deadline ?? Infinity;
  }

  /** The run's input has ended, and its policy holds the end back. */
  get isEnding(): boolean {
    return this.#runner?.ending !== undefined;
  }

  get hasResult(): boolean {
    return this.#results.size > 0;
  }

  /** Returns the next window, or throws the error that is next. There must be a result. */
  takeResult(): unknown {
    const result = this.#results.shift();
    this.#review();
    if ('error' in result) throw result.error;
    return result.window;
  }

  begin(policy: CorePolicy): Runner {
    const runner = new Runner(this.#time, (window) => this.#results.push({ window }));
    const own = policy.settings;
    const settings = { capacity: Infinity, ...own, name, onDrop: this.#settings.onDrop ?? own?.onDrop };
    this.#runner = runner;
    runner.start([new Stage(runner, policy, settings)]);
    runner.finishStep();
    this.#review();
    return runner;
  }

  push(event: AnyEvent): void {
    this.size++;
    this.#step((runner) => runner.push(event));
  }

  signal(value: unknown): void {
    this.#step((runner) => runner.signal(runner.stages[0]!, value));
  }

  signalsFailed(error: unknown): void {
    this.#step((runner) => runner.signalsFailed(runner.stages[0]!, error));
  }

  wake(): void {
    this.#step((runner) => runner.wake());
  }

  end(): void {
    if (this.#runner) this.#step((runner) => runner.end({ cause: 'complete' }));
  }

  /** Takes a step in this run, or in a new one if the last has failed. */
  #step(step: (runner: Runner) => void): void {
    try {
      step(this.#runner ?? this.begin(createPolicy(this.#settings)));
    } catch (error) {
      // From the user's function that makes the policy. A runner throws nothing.
      this.#results.push({ error: labelledError({ name }, error) });
    }
    this.#review();
  }

  #review(): void {
    const runner = this.#runner;
    if (runner?.ending && (runner.isDone || runner.ending.cause === 'error' || runner.deadline === Infinity)) {
      // If it still holds something, it waits for what can no longer come, or would keep an error from its reader.
      runner.stages[0]!.run((policy, host) => policy.flush(host));
      if (runner.ending.cause === 'error') this.#results.push({ error: runner.ending.error });
      this.#runner = undefined;
    }
    const stage = this.#runner?.stages[0];
    if (!this.hasResult) this.size = stage ? stage.size - stage.rememberedSize : 0;
  }
}

import { excuseInput } from '../../errors/blame.js';
import type { CoreHost, CorePolicy } from '../../policies/core-policy.js';
import type { EndCause } from '../../policies/policy.js';
import { Runner, type Ending } from '../../runner/runner.js';

export type Host = CoreHost<unknown, unknown>;

/** A policy that runs stages in a runner of its own. To the runner around it, they are one stage. */
export abstract class NestedPolicy implements CorePolicy {
  abstract readonly type: string;
  abstract readonly isTimed: boolean;
  /** Its stages catch up with a late timer by themselves. */
  readonly skipsCatchUp = true;
  protected readonly runner = new Runner(
    { now: (): number => this.host.now(), setBack: (): number => this.host.setBack() },
    (output) => this.host.emit(output),
  );
  /** That of the call under way. A user's wrapper may hand over another with each. */
  protected host!: Host;
  /** How the source ended. Any other ending of the runner is a stage's failure. */
  protected sourceEnding: Ending | undefined;

  /** Hands the stages an input. */
  protected abstract pushToStages(input: unknown): void;
  /** Tells the stages that their input has ended. */
  protected abstract endStages(ending: Ending): void;

  start(host: Host): void {
    this.host = host;
    this.runner.supervisor = host.supervisor;
    this.runner.startedAt = host.startedAt?.();
  }

  push(input: unknown, host: Host): void {
    this.host = host;
    this.pushToStages(input);
    this.passOnFailure();
  }

  size(): number {
    return this.runner.stages.reduce((size, stage) => size + stage.size, 0);
  }

  rememberedSize(): number {
    return this.runner.stages.reduce((size, stage) => size + stage.rememberedSize, 0);
  }

  deadline(): number {
    return this.runner.deadline;
  }

  wake(host: Host): void {
    this.host = host;
    this.runner.wake();
    this.passOnFailure();
  }

  flush(host: Host): void {
    this.end('complete', host);
    // Those that hold the end back, as a delay does.
    for (const stage of this.runner.stages) {
      stage.run((policy, stageHost) => policy.flush(stageHost));
      this.runner.finishStep();
    }
    this.passOnFailure();
  }

  end(cause: EndCause, host: Host): boolean {
    this.host = host;
    if (cause === 'abort') {
      for (const stage of this.runner.stages) stage.abort();
      return false;
    }
    // The runner around this one has the source's error, and passes it on.
    this.sourceEnding ??= cause === 'error' ? { cause, error: undefined } : { cause };
    this.endStages(this.sourceEnding);
    this.passOnFailure();
    return true;
  }

  protected passOnFailure(): void {
    const { ending, isDone } = this.runner;
    if (ending?.cause !== 'error' || ending === this.sourceEnding) return;
    // The stage has failed for good, so dropping the input at hand would cure nothing.
    if (isDone) throw excuseInput(ending.error);
    // A delay after the stage that failed holds the error back.
    this.host.stopInput?.();
  }
}

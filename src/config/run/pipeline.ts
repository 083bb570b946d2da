import type { CommonSettings, DropReason } from '../../options/common.js';
import type { CorePolicy } from '../../policies/core-policy.js';
import { Relay } from '../../runner/relay.js';
import type { Ending } from '../../runner/runner.js';
import { Stage } from '../../runner/stage.js';
import { NestedPolicy, type Host } from './nested.js';

/** Policies one after another, as one policy. What any of them drops goes to its host. */
export class PipelinePolicy extends NestedPolicy {
  readonly type = 'pipeline';
  readonly isTimed = true;
  /** Each stage has its own name and capacity. */
  readonly settings: CommonSettings = { capacity: Infinity };
  readonly #stages: readonly Stage[];
  #lastToDrop: Stage | undefined;

  constructor(policies: readonly CorePolicy[]) {
    super();
    this.#stages = policies.map((policy) => this.#stageFor(policy));
  }

  override start(host: Host): void {
    super.start(host);
    this.runner.start(this.#stages);
    this.runner.relay = Relay.of(this.#stages);
    this.runner.finishStep();
  }

  explainDrop(input: unknown, reason: DropReason): string {
    const stage = this.#lastToDrop;
    return stage?.policy.explainDrop?.(input, reason, stage.host) ?? '';
  }

  protected pushToStages(input: unknown): void {
    this.runner.push(input);
  }

  protected endStages(ending: Ending): void {
    this.runner.end(ending);
  }

  #stageFor(policy: CorePolicy): Stage {
    const stage: Stage = new Stage(this.runner, policy, {
      ...policy.settings,
      onDrop: (value, reason, cause): void => {
        this.#lastToDrop = stage;
        this.host.drop(value, reason, cause);
      },
    });
    return stage;
  }
}

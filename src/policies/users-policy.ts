import type { Signals } from '../options/common.js';
import type { CorePolicy } from './core-policy.js';
import type { Policy, PolicyHost } from './policy.js';
import type { WatermarkSettings } from './watermark/options.js';

/** Runs a policy of the user's. Only its public members are used, whatever else it has. */
export class UsersPolicy<In, Out> implements CorePolicy<In, Out> {
  readonly type = 'own';
  readonly isTimed = true;
  readonly settings: Policy<In, Out>['settings'];
  readonly signals: Signals<unknown> | undefined;
  readonly end: Policy<In, Out>['end'];
  readonly explainDrop: CorePolicy<In, Out>['explainDrop'];
  readonly adviseOnCapacity: CorePolicy<In, Out>['adviseOnCapacity'];
  readonly skipsCatchUp: boolean | undefined;
  readonly exemptSize: CorePolicy<In, Out>['exemptSize'];
  readonly given: Policy<In, Out>;
  readonly core: CorePolicy<In, Out> | undefined;
  /** When a punctual timer would wake it. */
  #wakeAt = Infinity;
  #lastDeadline = Infinity;

  /** `core` is there if the policy is one of ours, as `publish` gave it. */
  constructor(policy: Policy<In, Out>, core?: CorePolicy<In, Out>) {
    this.given = policy;
    this.core = core;
    this.settings = policy.settings;
    this.signals = policy.signals;
    this.end = policy.end?.bind(policy);
    this.explainDrop = core?.explainDrop?.bind(core);
    this.adviseOnCapacity = core?.adviseOnCapacity?.bind(core);
    this.skipsCatchUp = core?.skipsCatchUp;
    this.exemptSize = core?.exemptSize?.bind(core);
  }

  size(): number {
    return this.given.size?.() ?? 0;
  }

  push(input: In, host: PolicyHost<In, Out>): void {
    // Under the clock's watermark an overdue window still takes its events, also inside a wrapper of the user's.
    const goesByClock = (this.settings as WatermarkSettings | undefined)?.watermark === 'clock';
    const catchesUp = !goesByClock && !this.skipsCatchUp;
    if (catchesUp && this.#wakeAt < Infinity && this.#wakeAt < host.now()) this.wake(host);
    this.given.push(input, host);
  }

  signal(value: unknown, host: PolicyHost<In, Out>): void {
    this.given.signal?.(value, host);
  }

  deadline(host: PolicyHost<In, Out>): number {
    const deadline = this.given.deadline?.(host) ?? Infinity;
    if (deadline !== this.#lastDeadline) this.#wakeAt = Math.max(deadline, host.now());
    this.#lastDeadline = deadline;
    return deadline;
  }

  wake(host: PolicyHost<In, Out>): void {
    this.#wakeAt = this.#lastDeadline = Infinity;
    this.given.wake?.(host);
  }

  flush(host: PolicyHost<In, Out>): void {
    this.given.flush(host);
  }
}

import type { Observable, ObservableNotification } from 'rxjs';
import { Queue } from '../../collections/queue.js';
import { LimitExceededError, policyError } from '../../errors/errors.js';
import { warn } from '../../errors/label.js';
import { show } from '../../errors/show.js';
import { DEFAULT_CAPACITY, type CommonSettings } from '../../options/common.js';
import type { CorePolicy } from '../../policies/core-policy.js';
import type { EndCause } from '../../policies/policy.js';
import type { Saver } from '../../policies/saving/saver.js';
import { Handover } from '../../runner/handover.js';
import type { CreateStage } from '../../runner/placed-stage.js';
import type { Ending } from '../../runner/runner.js';
import { handoverSaver, type SavedHandover } from '../../runner/saved-handover.js';
import { identityOf, stagesOf, type PolicyDescription } from '../description.js';
import { parsePolicy } from '../read/parse.js';
import { NestedPolicy, type Host } from './nested.js';
import type { Runtime } from './stage.js';
import { successorsOf } from './successors.js';

export interface FollowingSettings extends Pick<CommonSettings, 'scheduler'>, Runtime {
  readonly onInvalid?: (error: unknown) => void;
  readonly createStage?: CreateStage;
}

/** Runs whichever valid description came last. */
export class FollowingPolicy extends NestedPolicy {
  readonly type = 'following';
  isTimed = false;
  hasNewStart = false;
  readonly signals: Observable<ObservableNotification<unknown>> | undefined;
  readonly #settings: FollowingSettings;
  /** What arrived before the first description. */
  readonly #waiting = new Queue<unknown>();
  readonly #handover: Handover;
  /** The identity of the description that runs. */
  #current: string | undefined;
  #hasWarned = false;

  /** Without `descriptions`, its adapter hands it each as a signal. */
  constructor(descriptions: Observable<ObservableNotification<unknown>> | undefined, settings: FollowingSettings) {
    super();
    this.signals = descriptions;
    this.#settings = settings;
    this.#handover = new Handover(this.runner, settings.createStage);
  }

  signal(notification: ObservableNotification<unknown>, host: Host): void {
    this.host = host;
    if (notification.kind === 'N') {
      const description = this.#parse(notification.value);
      if (description) this.#adopt(description);
      this.passOnFailure();
    } else if (notification.kind === 'E') {
      if (this.#current === undefined) throw notification.error;
      this.#report(notification.error);
    } else if (this.#current === undefined) {
      throw policyError('fromPolicy: the descriptions ended before a valid one came.');
    }
  }

  override size(): number {
    return super.size() + this.#waiting.size;
  }

  override end(cause: EndCause, host: Host): boolean {
    const holdsEndBack = super.end(cause, host);
    while (cause === 'abort' && this.#waiting.size) host.drop(this.#waiting.shift(), 'error');
    return holdsEndBack;
  }

  innerPolicies(): CorePolicy[] {
    return this.#handover.standing().current.map(({ policy }) => policy);
  }

  createSaver(): Saver<SavedHandover & { readonly waiting: readonly unknown[] }> {
    const stages = handoverSaver(this.#handover, this.runner, (descriptions) =>
      successorsOf(stagesOf(parsePolicy(descriptions)), this.#settings),
    );
    return {
      ...stages,
      shared: (time) => ({ ...stages.shared(time), waiting: this.#waiting.slice() }),
      restore: (saved, time): void => {
        stages.restore(saved, time);
        const { current } = this.#handover.standing();
        if (current.length) this.#current = identityOf(current.map(({ description }) => description));
        for (const input of saved.shared.waiting) this.#waiting.push(input);
        this.#noteTimers();
      },
    };
  }

  protected pushToStages(input: unknown): void {
    if (this.#current === undefined) this.#keepWaiting(input);
    else this.#handover.push(input);
  }

  protected endStages(ending: Ending): void {
    if (this.#current !== undefined) this.#handover.end(ending);
  }

  #keepWaiting(input: unknown): void {
    this.#waiting.push(input);
    if (this.#waiting.size <= DEFAULT_CAPACITY) return;
    throw new LimitExceededError(
      `fromPolicy: over ${DEFAULT_CAPACITY} events wait for the first valid description. Give one sooner, as startWith does.`,
    );
  }

  #parse(value: unknown): PolicyDescription | undefined {
    try {
      return parsePolicy(value);
    } catch (error) {
      if (this.#current === undefined && !this.#settings.onInvalid) throw error;
      this.#report(error);
      return undefined;
    }
  }

  #adopt(description: PolicyDescription): void {
    const stages = stagesOf(description);
    const identity = identityOf(stages);
    this.#hasWarned = false;
    if (identity === this.#current) return;
    const startsNow = stages.some((stage) => 'windowStart' in stage && stage.windowStart === 'now');
    this.hasNewStart ||= startsNow || this.#current !== undefined;
    this.#current = identity;
    this.#handover.replace(successorsOf(stages, this.#settings));
    this.#noteTimers();
    while (this.#waiting.size) this.#handover.push(this.#waiting.shift());
    if (this.sourceEnding) this.#handover.end(this.sourceEnding);
  }

  #noteTimers(): void {
    this.isTimed ||= this.runner.stages.some(({ policy }) => policy.isTimed);
  }

  #report(error: unknown): void {
    if (this.#settings.onInvalid) return this.#settings.onInvalid(error);
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const fault = (error as Partial<Error> | null)?.message?.replaceAll('\n', ' ') ?? show(error);
    warn({ name: 'fromPolicy' }, `the old policy stays. Use onInvalid to see each fault. ${fault}`);
  }
}

import type { Observable, ObservableNotification } from 'rxjs';
import { Queue } from '../../collections/queue.js';
import { LimitExceededError, policyError } from '../../errors/errors.js';
import { warn } from '../../errors/label.js';
import { show } from '../../errors/show.js';
import { DEFAULT_CAPACITY, type CommonSettings } from '../../options/common.js';
import type { CoreHost, CorePolicy } from '../../policies/core-policy.js';
import type { EndCause } from '../../policies/policy.js';
import { TYPES } from '../../policies/types.js';
import { Handover } from '../../runner/handover.js';
import { Runner, type Ending } from '../../runner/runner.js';
import { identityOf, stagesOf, type PolicyDescription } from '../description.js';
import { aggregatesIn } from '../ops.js';
import { parsePolicy } from '../read/parse.js';
import { createStagePolicy } from './stage.js';

export interface FollowingSettings extends Pick<CommonSettings, 'scheduler' | 'onDrop'> {
  readonly onInvalid?: (error: unknown) => void;
}

type Host = CoreHost<unknown, unknown>;

/** Runs whichever valid description came last, in a runner of its own. To the runner around it, that is one stage. */
export class FollowingPolicy implements CorePolicy {
  readonly type = 'following';
  isTimed = false;
  /** Its stages catch up with a late timer by themselves. */
  readonly skipsCatchUp = true;
  readonly signals: Observable<ObservableNotification<unknown>>;
  readonly #settings: FollowingSettings;
  /** What arrived before the first description. */
  readonly #waiting = new Queue<unknown>();
  #runner!: Runner;
  #handover!: Handover;
  /** The identity of the description that runs. */
  #current: string | undefined;
  /** How the source ended. Any other ending of the runner is a stage's failure. */
  #sourceEnding: Ending | undefined;
  #hasWarned = false;

  constructor(descriptions: Observable<ObservableNotification<unknown>>, settings: FollowingSettings) {
    this.signals = descriptions;
    this.#settings = settings;
  }

  start(host: Host): void {
    this.#runner = new Runner(host, host.emit);
    this.#runner.startedAt = host.startedAt?.();
    this.#handover = new Handover(this.#runner);
  }

  signal(notification: ObservableNotification<unknown>, host: Host): void {
    if (notification.kind === 'N') {
      const description = this.#parse(notification.value);
      if (description) this.#adopt(description);
      this.#passOnFailure(host);
    } else if (notification.kind === 'E') {
      if (this.#current === undefined) throw notification.error;
      this.#report(notification.error);
    } else if (this.#current === undefined) {
      throw policyError('fromPolicy: the descriptions ended before a valid one came.');
    }
  }

  push(input: unknown, host: Host): void {
    if (this.#current === undefined) return this.#keepWaiting(input);
    this.#handover.push(input);
    this.#passOnFailure(host);
  }

  size(): number {
    return this.#runner.stages.reduce((size, stage) => size + stage.size, this.#waiting.size);
  }

  deadline(): number {
    return this.#runner.deadline;
  }

  wake(host: Host): void {
    this.#runner.wake();
    this.#passOnFailure(host);
  }

  flush(host: Host): void {
    this.end('complete', host);
  }

  end(cause: EndCause, host: Host): boolean {
    if (cause === 'abort') {
      for (const stage of this.#runner.stages) stage.abort();
      while (this.#waiting.size) host.drop(this.#waiting.shift(), 'error');
      return false;
    }
    // The runner around this one has the source's error, and passes it on.
    this.#sourceEnding = cause === 'error' ? { cause, error: undefined } : { cause };
    if (this.#current !== undefined) this.#handover.end(this.#sourceEnding);
    this.#passOnFailure(host);
    return true;
  }

  #keepWaiting(input: unknown): void {
    this.#waiting.push(input);
    if (this.#waiting.size <= DEFAULT_CAPACITY) return;
    throw new LimitExceededError(
      `fromPolicy: over ${DEFAULT_CAPACITY} events wait for the first valid description. Give one sooner, as startWith does.`,
    );
  }

  #passOnFailure(host: Host): void {
    const { ending, isDone } = this.#runner;
    if (ending?.cause !== 'error' || ending === this.#sourceEnding) return;
    if (isDone) throw ending.error;
    // A delay after the stage that failed holds the error back.
    host.stopInput?.();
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
    this.#current = identity;
    this.#handover.replace(
      stages.map((stage, index) => ({
        policy: createStagePolicy(stages, index, this.#settings),
        role: TYPES[stage.type].role,
        identity: identityOf(stage),
        keyIdentity: identityOf('keyBy' in stage ? stage.keyBy : null),
        aggregateIdentity: identityOf(aggregatesIn('aggregate' in stage ? stage.aggregate : undefined)),
      })),
    );
    this.isTimed ||= this.#runner.stages.some(({ policy }) => policy.isTimed);
    while (this.#waiting.size) this.#handover.push(this.#waiting.shift());
    if (this.#sourceEnding) this.#handover.end(this.#sourceEnding);
  }

  #report(error: unknown): void {
    if (this.#settings.onInvalid) return this.#settings.onInvalid(error);
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const fault = (error as Partial<Error> | null)?.message?.replaceAll('\n', ' ') ?? show(error);
    warn({ name: 'fromPolicy' }, `the old policy stays. Use onInvalid to see each fault. ${fault}`);
  }
}

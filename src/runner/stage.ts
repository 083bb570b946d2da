import { LimitExceededError } from '../errors/errors.js';
import { labelledError } from '../errors/label.js';
import { DEFAULT_CAPACITY, type CommonSettings } from '../options/common.js';
import type { CoreHost, CorePolicy } from '../policies/core-policy.js';
import { endMode } from '../policies/flush.js';
import type { EndCause } from '../policies/policy.js';
import { systemTime } from '../time/time.js';
import { Drops } from './drops.js';
import type { Runner } from './runner.js';

/** One policy in a runner, with its own name, capacity, drops and timer. It never throws: a failure goes to the runner. */
export class Stage {
  readonly policy: CorePolicy;
  readonly settings: CommonSettings;
  readonly host: CoreHost<unknown, unknown>;
  /** Where its outputs go; `undefined` is out of the runner. */
  next: Stage | undefined;
  /** `'waiting'`: its input has ended, and it holds the end back. */
  state: 'running' | 'waiting' | 'ended' = 'running';
  /**
   * When the timer that it would have alone would fire, and when that was set, among all of the runner's. Stages are
   * woken in that order, so a pipeline gives what its operators give when piped.
   */
  timerAt = Infinity;
  timerTurn = 0;
  readonly #runner: Runner;
  readonly #drops: Drops;
  readonly #capacity: number;
  #hasFlushed = false;

  constructor(runner: Runner, policy: CorePolicy, settings: CommonSettings) {
    this.policy = policy;
    this.settings = settings;
    this.#runner = runner;
    this.#capacity = settings.capacity ?? DEFAULT_CAPACITY;
    this.#drops = new Drops(
      settings,
      (input, reason) => policy.explainDrop?.(input, reason, this.host),
      runner.supervisor,
    );
    // Functions and no methods, since a user's policy may spread the host.
    this.host = {
      now: (): number => runner.time.now(),
      setBack: (): number => runner.time.setBack(),
      emit: (output): void => this.emit(output),
      drop: (input, reason, cause): void => this.#drops.report(input, reason, cause),
      startedAt: (): number => (runner.startedAt ??= systemTime(runner.time)),
      supervisor: runner.supervisor,
      stopInput: (): void => runner.cutOffBefore(this),
      failWithSoundState(error): void {
        if (!runner.failWithSoundState) throw error;
        runner.failWithSoundState(error);
      },
    };
  }

  get size(): number {
    return this.state === 'ended' ? 0 : this.policy.size();
  }

  get rememberedSize(): number {
    return this.state === 'ended' ? 0 : (this.policy.rememberedSize?.() ?? 0);
  }

  push(input: unknown): void {
    const { policy } = this;
    try {
      // A stage gets input after its end only if it has failed.
      if (this.state !== 'running') return this.#drops.report(input, 'error');
      this.host.supervisor?.inspect(policy, input);
      try {
        policy.push(input, this.host);
      } catch (error) {
        this.#drops.refuse(input, error);
      }
      if (this.#capacity < Infinity && policy.size() > this.#capacity) this.#overCapacity();
      if (!policy.isTimed) return;
      const deadline = policy.deadline!(this.host);
      if (deadline !== this.timerAt) this.#setTimer(deadline);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Takes any step of the policy's other than an input. */
  run(step: (policy: CorePolicy, host: CoreHost<unknown, unknown>) => void): void {
    if (this.state === 'ended') return;
    try {
      step(this.policy, this.host);
      this.#setTimer(this.deadline());
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Its timer fires. That may be early, if its deadline has been put off since. */
  wake(): void {
    this.#moveTimer(Infinity);
    this.run(() => this.#wakeIfDue());
  }

  /** Whether a punctual timer would have woken it before now. */
  isTimerLate(): boolean {
    return !this.policy.skipsCatchUp && this.timerAt < Infinity && this.timerAt < this.host.now();
  }

  /** Ends its input, if that has not been done. True while it holds the end back. */
  end(cause: EndCause): boolean {
    if (this.state === 'running') {
      this.run(() => {
        this.state = this.#endPolicy(cause) ? 'waiting' : 'ended';
      });
    }
    this.run((policy) => {
      if (policy.size() === 0) this.#stop();
    });
    return this.state === 'waiting';
  }

  /** Ends its input, even if it is holding back an end of another kind. */
  endAgain(cause: EndCause): void {
    if (this.state === 'waiting') this.state = 'running';
    this.end(cause);
  }

  /** Lets out at once what it can, and drops the rest. */
  abort(): void {
    if (this.state === 'ended') return;
    this.#stop();
    try {
      this.#endPolicy('abort');
    } catch {
      // The first error is the cause, and a stream has only one.
    }
  }

  protected emit(output: unknown): void {
    if (this.next) this.next.push(output);
    else this.#runner.emit(output);
  }

  /** Throws, unless the policy only holds so much because its timer is late. */
  #overCapacity(): void {
    const { policy } = this;
    if (this.isTimerLate()) this.#wakeIfDue();
    const held = policy.size() - (policy.exemptSize?.() ?? 0);
    if (held <= this.#capacity) return;
    const advice = policy.adviseOnCapacity ? `, or ${policy.adviseOnCapacity()}` : '';
    throw new LimitExceededError(`holds ${held}, over its capacity of ${this.#capacity}. Raise capacity${advice}.`);
  }

  deadline(): number {
    return this.policy.isTimed && this.state !== 'ended' ? this.policy.deadline!(this.host) : Infinity;
  }

  #wakeIfDue(): void {
    // The time first, since a deadline may follow the system clock, and only a reading shows that it was set back.
    if (this.host.now() >= this.deadline()) this.policy.wake?.(this.host);
  }

  /** A later deadline keeps the timer as it is, so putting one off costs nothing. An overdue timer keeps its turn too. */
  #setTimer(deadline: number): void {
    if (deadline === Infinity) {
      this.#moveTimer(Infinity);
    } else if (deadline < this.timerAt) {
      const now = this.host.now();
      if (now >= this.timerAt) return;
      this.#moveTimer(Math.max(deadline, now));
      this.timerTurn = ++this.#runner.lastTimerTurn;
    }
  }

  #moveTimer(time: number): void {
    if (time === this.timerAt) return;
    this.timerAt = time;
    this.#runner.hasNewDeadline = true;
  }

  /** True if the end must wait until the policy is empty. */
  #endPolicy(cause: EndCause): boolean {
    const { policy, host } = this;
    if (policy.end) return policy.end(cause, host);
    // A flush that threw has had its turn: a second could emit the same again.
    const flushes = !this.#hasFlushed && endMode(this.settings, cause) !== 'discard';
    this.#hasFlushed = true;
    if (flushes) policy.flush(host);
    return false;
  }

  #stop(): void {
    this.state = 'ended';
    this.#moveTimer(Infinity);
  }

  #fail(error: unknown): void {
    this.#runner.failAt(this, labelledError(this.settings, error));
    this.abort();
  }
}

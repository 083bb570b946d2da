import { excuseInput } from '../../errors/blame.js';
import type { AnyWindow } from '../../events/event.js';
import type { DropReason } from '../../options/common.js';
import type { CoreHost, CorePolicy, Starts } from '../core-policy.js';
import type { Unreported } from './unreported.js';

/** `emitEarly`: adds the open windows that have changed to a policy's output, and leaves the rest as it is. */
export class EarlyPolicy<In> implements CorePolicy<In, AnyWindow> {
  readonly type = 'early';
  readonly isTimed: boolean;
  readonly inner: CorePolicy<In, AnyWindow>;
  readonly settings: CorePolicy['settings'];
  readonly signals: CorePolicy['signals'];
  readonly countsSilence: boolean | undefined;
  readonly eventTime: CorePolicy['eventTime'];
  readonly keyTimes: CorePolicy['keyTimes'];
  readonly adviseOnCapacity: CorePolicy['adviseOnCapacity'];
  /** When the wait ends; `Infinity` while there is none. */
  dueAt = Infinity;
  readonly #wait: number;
  readonly #unreported: Unreported;

  /** `inner` tells `unreported` of its changes. */
  constructor(inner: CorePolicy<In, AnyWindow>, wait: number, unreported: Unreported) {
    this.inner = inner;
    this.settings = inner.settings;
    this.signals = inner.signals;
    this.countsSilence = inner.countsSilence;
    this.eventTime = inner.eventTime;
    this.keyTimes = inner.keyTimes;
    this.adviseOnCapacity = inner.adviseOnCapacity?.bind(inner);
    this.isTimed = inner.isTimed || wait > 0;
    this.#wait = wait;
    this.#unreported = unreported;
  }

  push(input: In, host: CoreHost<In, AnyWindow>): void {
    if (this.dueAt < Infinity && this.#isWaitOver(host.now())) this.#report(host);
    this.inner.push(input, host);
    if (!this.#unreported.hasNews || this.dueAt < Infinity) return;
    if (this.#wait === 0) this.#report(host);
    else this.dueAt = host.now() + this.#wait;
  }

  deadline(host: CoreHost<In, AnyWindow>): number {
    // If all that had changed has closed, the wait goes on, but needs no timer.
    const own = this.#unreported.isEmpty ? Infinity : this.dueAt;
    return this.inner.isTimed ? Math.min(own, this.inner.deadline!(host)) : own;
  }

  wake(host: CoreHost<In, AnyWindow>): void {
    const now = host.now();
    if (this.inner.isTimed && this.inner.deadline!(host) <= now) this.inner.wake!(host);
    if (this.dueAt <= now) this.#report(host);
  }

  start(host: CoreHost<In, AnyWindow>): void {
    this.inner.start?.(host);
  }

  size(): number {
    return this.inner.size();
  }

  signal(value: unknown, host: CoreHost<In, AnyWindow>): void {
    this.inner.signal?.(value, host);
  }

  stepEnded(host: CoreHost<In, AnyWindow>): void {
    this.inner.stepEnded?.(host);
  }

  flush(host: CoreHost<In, AnyWindow>): void {
    this.inner.flush(host);
  }

  explainDrop(input: In, reason: DropReason, host: CoreHost<In, AnyWindow>): string {
    return this.inner.explainDrop?.(input, reason, host) ?? '';
  }

  reportStarts(starts: Starts): void {
    this.inner.reportStarts?.(starts);
  }

  /** What a punctual timer would have let out takes no more. At its very end, a wait that has a timer leaves it to that. */
  #isWaitOver(now: number): boolean {
    return this.dueAt < now || (this.dueAt === now && this.#unreported.isEmpty);
  }

  #report(host: CoreHost<In, AnyWindow>): void {
    this.dueAt = Infinity;
    try {
      for (const window of this.#unreported.take()) host.emit(window);
    } catch (error) {
      throw excuseInput(error);
    }
  }
}

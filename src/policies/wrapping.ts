import type { DropReason } from '../options/common.js';
import type { CoreHost, CorePolicy, Starts } from './core-policy.js';

/** A policy that adds something to another, and leaves the rest to that. */
export abstract class WrappingPolicy<In, Out> implements CorePolicy<In, Out> {
  abstract readonly type: string;
  abstract readonly isTimed: boolean;
  readonly inner: CorePolicy<In, Out>;
  readonly settings: CorePolicy['settings'];
  readonly signals: CorePolicy['signals'];
  readonly countsSilence: boolean | undefined;
  readonly eventTime: CorePolicy['eventTime'];
  readonly keyTimes: CorePolicy['keyTimes'];
  readonly adviseOnCapacity: CorePolicy['adviseOnCapacity'];

  constructor(inner: CorePolicy<In, Out>) {
    this.inner = inner;
    this.settings = inner.settings;
    this.signals = inner.signals;
    this.countsSilence = inner.countsSilence;
    this.eventTime = inner.eventTime;
    this.keyTimes = inner.keyTimes;
    this.adviseOnCapacity = inner.adviseOnCapacity?.bind(inner);
  }

  abstract push(input: In, host: CoreHost<In, Out>): void;

  start(host: CoreHost<In, Out>): void {
    this.inner.start?.(host);
  }

  size(): number {
    return this.inner.size();
  }

  signal(value: unknown, host: CoreHost<In, Out>): void {
    this.inner.signal?.(value, host);
  }

  stepEnded(host: CoreHost<In, Out>): void {
    this.inner.stepEnded?.(host);
  }

  flush(host: CoreHost<In, Out>): void {
    this.inner.flush(host);
  }

  explainDrop(input: In, reason: DropReason, host: CoreHost<In, Out>): string {
    return this.inner.explainDrop?.(input, reason, host) ?? '';
  }

  reportStarts(starts: Starts): void {
    this.inner.reportStarts?.(starts);
  }

  protected innerDeadline(host: CoreHost<In, Out>): number {
    return this.inner.isTimed ? this.inner.deadline!(host) : Infinity;
  }
}

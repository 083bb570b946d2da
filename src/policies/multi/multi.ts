import { InputError } from '../../errors/errors.js';
import { hasTimes, isEarly, stampOf } from '../../events/event.js';
import type { CommonSettings, DropReason, Signals } from '../../options/common.js';
import type { CoreHost, CorePolicy } from '../core-policy.js';
import type { EndCause } from '../policy.js';
import type { EventTimePolicy } from '../watermark/event-time-policy.js';
import { isNotice, type Arrival, type Tagged } from './arrivals.js';
import { isActive, lowestMark, nextSilence, type Input } from './inputs.js';

/** A policy that takes the tagged events of several inputs. */
export interface InnerPolicy<Out> extends EventTimePolicy<Out> {
  end?(cause: EndCause, host: CoreHost<unknown, Out>): boolean;
  /** In place of `adviseOnCapacity`, whose advice may be an option that only an operator with one input has. */
  adviseWithInputs?(): string;
}

/** Gives a policy several inputs, and makes its watermark wait for the slowest. */
export class MultiInputPolicy<Out> implements CorePolicy<Arrival, Out> {
  readonly type = 'multi';
  readonly inner: InnerPolicy<Out>;
  readonly inputs: readonly Input[];
  readonly settings: CommonSettings;
  readonly signals: Signals<unknown> | undefined;
  readonly isTimed: boolean;
  readonly countsSilence: boolean;
  /** There only if the inner policy has one: without it, the runner flushes or discards. */
  readonly end: CorePolicy<Arrival, Out>['end'];
  readonly adviseOnCapacity: (() => string) | undefined;
  /** When the inputs were last looked at. */
  reviewedAt = -Infinity;
  readonly #names: readonly string[];
  #speaker: Input | undefined;
  /** Whether the inputs have been looked at in the step under way. */
  #isInStep = false;

  /** `names` are the inputs', for errors. */
  constructor(inner: InnerPolicy<Out>, names: readonly string[]) {
    this.inner = inner;
    this.inputs = names.map(() => ({ mark: -Infinity, silentAt: Infinity, isComplete: false }));
    this.settings = inner.settings;
    this.signals = inner.signals;
    this.isTimed = inner.isTimed;
    this.countsSilence = inner.countsSilence;
    this.end = inner.end && ((cause, host): boolean => inner.end!(cause, forEvents(host)));
    this.adviseOnCapacity = inner.adviseWithInputs?.bind(inner);
    this.#names = names;
    inner.watermark.acrossInputs = (mark): number => this.#hear(mark);
  }

  get eventTime(): InnerPolicy<Out> {
    return this.inner;
  }

  start(host: CoreHost<Arrival, Out>): void {
    this.inner.start(forEvents(host));
  }

  size(): number {
    return this.inner.size();
  }

  push(arrival: Arrival, host: CoreHost<Arrival, Out>): void {
    const input = this.inputs[arrival.input]!;
    if (!isNotice(arrival)) {
      if (isEarly(arrival.content)) return;
      this.#checkEvent(arrival);
      if (this.countsSilence) this.#review(host);
      this.#speaker = input;
      this.inner.push(arrival, forEvents(host));
    } else if (arrival.notice === 'completed') {
      input.isComplete = true;
      this.#review(host);
    } else if (this.countsSilence) {
      input.silentAt = host.now() + this.inner.watermark.idleTimeout;
    }
  }

  stepEnded(host: CoreHost<Arrival, Out>): void {
    this.inner.stepEnded(forEvents(host));
    if (!this.#isInStep) return;
    this.#isInStep = false;
    const now = host.now();
    for (const input of this.inputs) {
      if (input === this.#speaker && input.silentAt === Infinity)
        input.silentAt = now + this.inner.watermark.idleTimeout;
      // No input could be heard while the step took its time, so that is no silence.
      else if (isActive(input, this.reviewedAt)) input.silentAt += now - this.reviewedAt;
    }
  }

  signal(mark: unknown, host: CoreHost<Arrival, Out>): void {
    this.inner.signal(mark, forEvents(host));
  }

  deadline(host: CoreHost<Arrival, Out>): number {
    const waitsForInputs = this.countsSilence && this.inner.nextDue() < Infinity;
    const silence = waitsForInputs ? nextSilence(this.inputs, this.reviewedAt) : Infinity;
    return Math.min(this.inner.deadline(forEvents(host)), silence);
  }

  wake(host: CoreHost<Arrival, Out>): void {
    this.#review(host);
    this.inner.wake(forEvents(host));
  }

  flush(host: CoreHost<Arrival, Out>): void {
    this.inner.flush(forEvents(host));
  }

  explainDrop(arrival: Arrival, reason: DropReason, host: CoreHost<Arrival, Out>): string {
    return this.inner.explainDrop(arrival as Tagged, reason, forEvents(host));
  }

  #checkEvent({ input, stamp, content }: Tagged): void {
    if (hasTimes(stamp)) return;
    try {
      stampOf(content);
    } catch (error) {
      throw new InputError(`in the source ${this.#names[input]}, ${(error as Error).message}`);
    }
  }

  /** What the events say, now that the speaker has reached `mark`. */
  #hear(mark: number): number {
    const speaker = this.#speaker!;
    speaker.mark = Math.max(speaker.mark, mark);
    speaker.silentAt = Infinity;
    return lowestMark(this.inputs, this.reviewedAt);
  }

  /** Takes in the inputs that have completed or gone silent. */
  #review(host: CoreHost<Arrival, Out>): void {
    const { watermark } = this.inner;
    if (watermark.source !== 'events') return;
    if (this.countsSilence) this.reviewedAt = host.now();
    this.#isInStep = true;
    watermark.byEvents = lowestMark(this.inputs, this.reviewedAt);
    this.inner.advance(watermark.byEvents, this.countsSilence && !this.#speaker?.isComplete, forEvents(host));
  }
}

/** The inner policy only ever drops the tagged events that it was given. */
function forEvents<Out>(host: CoreHost<Arrival, Out>): CoreHost<unknown, Out> {
  return host as CoreHost<unknown, Out>;
}

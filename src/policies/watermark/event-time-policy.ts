import { isEarly, stampOf, type AnyEvent } from '../../events/event.js';
import type { CommonSettings, DropReason, Signals } from '../../options/common.js';
import { readInput } from '../../options/rules.js';
import { instant } from '../../options/time-rules.js';
import { systemTime } from '../../time/time.js';
import type { CoreHost, CorePolicy } from '../core-policy.js';
import type { Unreported } from '../early/unreported.js';
import { drain } from '../flush.js';
import type { EventTime, Inheritance, Legacy } from './event-time.js';
import type { Keying } from '../keys/keying.js';
import { explainDrop } from './explain-drop.js';
import type { WatermarkSettings } from './options.js';
import { Watermark } from './watermark.js';

export interface EventTimeSettings extends WatermarkSettings, CommonSettings {
  readonly keyBy?: Keying;
}

/** What a policy's settings gain from those who wrap it. */
export interface Arrangement {
  /** With `'previous'`: the stage that it follows has a watermark for each key. */
  readonly followsKeys?: boolean;
  /** With `emitEarly`: who is told of the lanes that change. */
  readonly unreported?: Unreported;
  /** With several inputs: tells what is said of an input from its events. With `'key'`, that goes to every key. */
  isNotice?(input: unknown): boolean;
}

/** The system clock has been set back from `timeBefore` to `time`. */
export interface StepBack {
  readonly time: number;
  readonly timeBefore: number;
}

/**
 * A policy that goes by the watermark. This class moves that: by events, by silence, by the clock or from outside.
 * A subclass says where an event goes, and what leaves when.
 */
export abstract class EventTimePolicy<Out, S extends EventTimeSettings = EventTimeSettings>
  implements CorePolicy<AnyEvent, Out>, EventTime
{
  abstract readonly type: string;
  readonly settings: S;
  readonly watermark: Watermark;
  readonly signals: Signals<unknown> | undefined;
  readonly countsSilence: boolean;
  readonly unreported: Unreported | undefined;
  restarts = 0;
  /** Unlike `restarts`, which only the relay counts on, this is saved. */
  hasRestarted = false;
  /** How far the system clock had been set back when that was last looked into. */
  knownSetBack = 0;
  /** A subclass may keep this up to date, to be spared the calls of `release` that would find nothing to do. */
  protected nothingDueBefore = -Infinity;
  readonly #maxFuture: number | undefined;
  /** Whether the clock or silence moves its watermark. */
  readonly isTimed: boolean;
  #hasHeardInThisStep = false;

  constructor(settings: S & Arrangement) {
    this.settings = settings;
    this.unreported = settings.unreported;
    this.watermark = new Watermark(settings);
    this.signals = typeof settings.watermark === 'object' ? settings.watermark : undefined;
    this.countsSilence = this.watermark.idleTimeout < Infinity;
    this.#maxFuture = settings.maxFuture;
    this.isTimed = this.countsSilence || settings.watermark === 'clock';
  }

  abstract size(): number;
  /** Holds an event, or drops it as late, by the watermark as it was before the event. If it throws, nothing has changed. */
  protected abstract place(event: AnyEvent, time: number, host: CoreHost<AnyEvent, Out>): void;
  /** Emits, in order, what is due at or before `mark`. Past the watermark, that is a flush. */
  protected abstract release(mark: number, host: CoreHost<AnyEvent, Out>): void;
  abstract nextDue(): number;

  // The next three suit a policy that drops exactly the events before the watermark, and whose outputs start no earlier
  // than their events.

  earliestJoinable(): number {
    return this.watermark.value;
  }

  markFor(start: number): number {
    return start;
  }

  /** Whether an event at the time to which the clock went back would be late or skipped. */
  protected isShutOut({ time }: StepBack): boolean {
    return time < this.watermark.value;
  }

  get eventTime(): this {
    return this;
  }

  start(host: CoreHost<AnyEvent, Out>): void {
    this.knownSetBack = host.setBack();
    // A predecessor without `idleTimeout` has counted no silence.
    if (this.countsSilence && this.watermark.silentSince === Infinity) this.watermark.silentSince = host.now();
  }

  push(event: AnyEvent, host: CoreHost<AnyEvent, Out>): void {
    const { watermark } = this;
    const time = stampOf(event).startTime;
    if (isEarly(event)) return host.skip?.(event);
    if (this.#maxFuture !== undefined && time > systemTime(host) + this.#maxFuture) return host.drop(event, 'future');
    if (this.isTimed) this.#catchUpWithTime(host);
    this.place(event, time, host);
    if (this.countsSilence) {
      this.#hasHeardInThisStep = true;
      watermark.silentSince = host.now();
    }
    if (watermark.source === 'events') watermark.hear(time);
    else if (this.hasRestarted) this.#flushIfFromBefore(time, host);
    this.advance(watermark.byEvents, false, host);
  }

  stepEnded(host: CoreHost<AnyEvent, Out>): void {
    if (this.#hasHeardInThisStep) this.watermark.silentSince = host.now();
    this.#hasHeardInThisStep = false;
  }

  signal(mark: unknown, host: CoreHost<AnyEvent, Out>): void {
    // The infinities mean "nothing is known yet" and "no more events".
    const isInfinite = mark === Infinity || mark === -Infinity;
    this.advance(isInfinite ? mark : readInput('watermark', instant, mark), false, host);
  }

  deadline(host: CoreHost<AnyEvent, Out>): number {
    return this.#isClockSetBack(host) ? -Infinity : this.watermark.reaches(this.#nextStop(), host);
  }

  wake(host: CoreHost<AnyEvent, Out>): void {
    const now = host.now();
    this.#followClockBack(host);
    if (now < this.deadline(host)) return;
    // With fractions of a millisecond, rounding could leave it just short, and the timer would fire without end.
    this.#advanceByTime(this.#nextStop(), host);
  }

  flush(host: CoreHost<AnyEvent, Out>): void {
    let sizeBefore = NaN;
    const hasMadeHeadway = (): boolean => this.size() !== sizeBefore;
    drain(hasMadeHeadway, () => {
      sizeBefore = this.size();
      this.release(Infinity, host);
    });
  }

  advance(mark: number, isByTime: boolean, host: CoreHost<AnyEvent, Out>): void {
    this.watermark.raise(mark, isByTime);
    if (this.watermark.value >= this.nothingDueBefore) this.release(this.watermark.value, host);
  }

  restart(host: CoreHost<AnyEvent, Out>): void {
    this.flush(host);
    this.watermark.value = -Infinity;
    this.restarts++;
    this.hasRestarted = true;
  }

  legacy(): Legacy {
    const { value, byEvents, eventCeiling, silentSince } = this.watermark;
    return { value, byEvents: Math.min(byEvents, eventCeiling), silentSince };
  }

  takeOver({ predecessor }: Inheritance): void {
    if (!predecessor) return;
    const { watermark } = this;
    watermark.value = predecessor.value;
    if (watermark.source !== 'events') return;
    watermark.byEvents = predecessor.byEvents;
    watermark.silentSince = predecessor.silentSince;
  }

  explainDrop(event: AnyEvent, reason: DropReason, host: CoreHost<AnyEvent, Out>): string {
    const { keyBy } = this.settings;
    const isShared = keyBy !== undefined && !keyBy.isOneKey;
    return explainDrop(event.stamp.startTime, reason, this.watermark, isShared, systemTime(host));
  }

  /** Whether silence has closed all that it ever will, for this policy and for those that follow it. */
  isAtRest(): boolean {
    const nextStop = this.#nextStop();
    return nextStop === Infinity || nextStop > this.watermark.furthestBySilence();
  }

  /** An event before this time need only be placed: it makes nothing due. `-Infinity` if each needs a whole `push`. */
  protected uneventfulBefore(): number {
    const { source, maxOutOfOrder } = this.watermark;
    if (source !== 'events' || this.isTimed || this.#maxFuture !== undefined) return -Infinity;
    // A millisecond short, so that no rounding can take the watermark to `nothingDueBefore`.
    return this.nothingDueBefore + maxOutOfOrder - 1;
  }

  /** The next mark at which this policy, or a later one that follows it, has something to do. */
  #nextStop(): number {
    const { wantedMark, value } = this.watermark;
    return Math.min(this.nextDue(), wantedMark > value ? wantedMark : Infinity);
  }

  /** An arriving event is judged by the silence before it. The clock's watermark is only taken when the timer fires. */
  #catchUpWithTime(host: CoreHost<AnyEvent, Out>): void {
    if (!this.countsSilence) this.#followClockBack(host);
    else if (!this.#hasHeardInThisStep) this.#advanceByTime(-Infinity, host);
  }

  /** Goes as far as the clock or silence says, and at least to `mark`. What that closes may let silence go further. */
  #advanceByTime(mark: number, host: CoreHost<AnyEvent, Out>): void {
    const { watermark } = this;
    let limit: number;
    do {
      limit = watermark.silenceLimit;
      this.advance(Math.max(mark, watermark.byTime(host)), true, host);
    } while (watermark.silenceLimit > limit);
  }

  /** What was in a delay when the clock went back comes after the restart, and would wait for the old time to return. */
  #flushIfFromBefore(time: number, host: CoreHost<AnyEvent, Out>): void {
    if (this.watermark.source === 'previous' && time > systemTime(host)) this.restart(host);
  }

  #isClockSetBack(host: CoreHost<AnyEvent, Out>): boolean {
    return this.watermark.source === 'clock' && host.setBack() > this.knownSetBack;
  }

  #followClockBack(host: CoreHost<AnyEvent, Out>): void {
    // Only a reading shows that the clock has been set back.
    const timeBefore = host.now() - this.knownSetBack;
    if (!this.#isClockSetBack(host)) return;
    this.knownSetBack = host.setBack();
    if (this.isShutOut({ time: systemTime(host), timeBefore })) this.restart(host);
  }
}

import { partialOf } from '../../aggregates/reducer.js';
import { Agenda } from '../../collections/agenda.js';
import { excuseInput } from '../../errors/blame.js';
import type { AnyEvent, AnyWindow } from '../../events/event.js';
import type { Starts } from '../core-policy.js';
import type { EarlySource } from '../early/unreported.js';
import { drain } from '../flush.js';
import { KeyedStore, type Appointment } from '../keys/store.js';
import { EventTimePolicy } from '../watermark/event-time-policy.js';
import type { Inheritance } from '../watermark/event-time.js';
import { createBucket, finalContent, readAhead } from '../window/bucket.js';
import { createEarlyWindow, createWindow, savingRoom, type WindowHost } from '../window/window.js';
import { BoundedLane, WaitingEvent, type SettledSession } from './bounded-lane.js';
import type { SessionSettings } from './options.js';

/** A session as it would be if no more events came. */
interface Draft {
  readonly start: number;
  end: number;
  readonly settled?: SettledSession;
  readonly waiting: WaitingEvent[];
}

/**
 * Sessions with a `maxLength`. Where one is cut depends on its first event, and that on all before it. So an event
 * waits until the watermark has reached it, and only then goes into a session.
 */
export class BoundedSessionPolicy
  extends EventTimePolicy<AnyWindow, SessionSettings>
  implements EarlySource<BoundedLane>
{
  readonly type = 'session';
  readonly store = new KeyedStore<BoundedLane>(this.settings.keyBy);
  readonly closings = new Agenda<Appointment<BoundedLane>>({ isCancellable: true });
  /** Sessions that start earlier may go on from events that came before a change of policy. */
  wholeFrom = -Infinity;

  adviseOnCapacity(): string {
    return savingRoom(this.settings);
  }

  size(): number {
    return this.store.held;
  }

  protected place(event: AnyEvent, time: number, host: WindowHost): void {
    const { store, watermark } = this;
    const key = store.keyOf(event);
    if (time < watermark.value) return host.drop(event, 'late');
    const waiting = new WaitingEvent(time, readAhead(this.settings.aggregate, event, time));
    const lane = store.find(key) ?? new BoundedLane(key);
    if (!lane.closing) store.add(lane);
    lane.insertAfter(lane.floor(time), waiting);
    store.held++;
    this.#book(lane, this.#endOfFirst(lane));
    this.#settle(lane, watermark.value);
    this.unreported?.add(lane, this);
    store.changed(lane);
    this.#limitSilence();
  }

  protected release(mark: number, host: WindowHost): void {
    while (this.closings.hasDue(mark)) {
      const { item: lane, time } = this.closings.take();
      lane.closing = undefined;
      let closed: SettledSession | undefined;
      try {
        this.#settle(lane, mark);
        if (lane.session && lane.session.end <= time) closed = this.#takeSession(lane);
      } finally {
        this.#moveOn(lane);
      }
      if (closed) this.#emit(lane.key, closed, host);
    }
    this.#limitSilence();
  }

  override flush(host: WindowHost): void {
    drain(
      () => this.closings.size > 0,
      () => this.release(Infinity, host),
    );
  }

  takeEarlyWindows(lane: BoundedLane): AnyWindow[] {
    const changed = this.#draftsOf(lane).filter(
      ({ start, settled, waiting }) => settled?.isUnreported || waiting.some((event) => event.reportedIn !== start),
    );
    this.store.changed(lane);
    return changed.map((draft) => {
      if (draft.settled) draft.settled.isUnreported = false;
      for (const event of draft.waiting) event.reportedIn = draft.start;
      return createEarlyWindow(this.settings, lane.key, draft.start, draft.end, this.#contentOf(draft));
    });
  }

  nextDue(): number {
    return this.closings.firstTime();
  }

  reportStarts(starts: Starts): void {
    this.store.reportStarts(starts, (lane) => lane.session?.start ?? lane.first?.start);
  }

  override restart(host: WindowHost): void {
    super.restart(host);
    this.wholeFrom = -Infinity;
  }

  override takeOver(inheritance: Inheritance): void {
    super.takeOver(inheritance);
    this.wholeFrom = inheritance.latestGone + this.settings.gap;
  }

  /**
   * Where the last session ends is only known once those before it have closed, and an event that is out of order can
   * bring that forward. So silence goes from one closing to the next.
   */
  #limitSilence(): void {
    if (this.closings.size) this.watermark.silenceLimit = this.closings.firstTime();
  }

  #endOf(start: number, lastTime: number): number {
    return Math.min(lastTime + this.settings.gap, start + this.settings.maxLength!);
  }

  /** The earliest time at which the lane's first session can end. It must have one. */
  #endOfFirst({ session, first }: BoundedLane): number {
    return session?.end ?? this.#endOf(first!.start, first!.start);
  }

  #book(lane: BoundedLane, time: number): void {
    if (lane.closing && lane.closing.time <= time) return;
    if (lane.closing) this.closings.cancel(lane.closing.time, lane.closing);
    lane.closing = this.store.book(this.closings, time, lane);
  }

  /** Moves the events up to `mark` that belong to the lane's first session into it. */
  #settle(lane: BoundedLane, mark: number): void {
    const { store } = this;
    while (lane.first && lane.first.start <= mark && lane.first.start < (lane.session?.end ?? Infinity)) {
      const { start: time, read, reportedIn } = lane.first;
      lane.removeAfter(undefined);
      store.held--;
      const session = lane.session ?? this.#createSession(time);
      try {
        store.held += session.bucket.addRead(read, time);
      } catch (error) {
        throw excuseInput(error);
      }
      session.end = this.#endOf(session.start, time);
      session.isUnreported ||= this.unreported !== undefined && reportedIn !== session.start;
      lane.session = session;
    }
  }

  #createSession(start: number): SettledSession {
    return { start, end: start, bucket: createBucket(this.settings.aggregate), isUnreported: false };
  }

  #takeSession(lane: BoundedLane): SettledSession {
    const session = lane.session!;
    lane.session = undefined;
    this.store.held -= session.bucket.weight();
    return session;
  }

  #moveOn(lane: BoundedLane): void {
    if (lane.session ?? lane.first) {
      this.#book(lane, this.#endOfFirst(lane));
      this.store.changed(lane);
    } else {
      this.unreported?.delete(lane);
      this.store.forget(lane);
    }
  }

  #emit(key: unknown, { start, end, bucket }: SettledSession, host: WindowHost): void {
    const partial = end > this.watermark.value || start < this.wholeFrom;
    const content = finalContent(bucket, this.settings.aggregate);
    host.emit(createWindow(this.settings, { key, start, end, content, partial, revision: 0 }));
  }

  #draftsOf({ session, first }: BoundedLane): Draft[] {
    const drafts: Draft[] = session ? [{ start: session.start, end: session.end, settled: session, waiting: [] }] : [];
    for (let event = first; event; event = event.next) {
      const time = event.start;
      if (time >= (drafts.at(-1)?.end ?? -Infinity)) drafts.push({ start: time, end: time, waiting: [] });
      const draft = drafts.at(-1)!;
      draft.waiting.push(event);
      draft.end = this.#endOf(draft.start, time);
    }
    return drafts;
  }

  #contentOf({ settled, waiting }: Draft): unknown {
    const { aggregate } = this.settings;
    const reads = waiting.map(({ read }) => read);
    if (!aggregate) return [...((settled?.bucket.peek() ?? []) as AnyEvent[]), ...reads];
    const partials = reads.map((read) => partialOf(aggregate, read));
    if (settled) partials.unshift(settled.bucket.peek());
    return aggregate.result(partials.reduce((older, newer) => aggregate.combine(older, newer)));
  }
}

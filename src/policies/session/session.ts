import { Agenda } from '../../collections/agenda.js';
import { excuseInput } from '../../errors/blame.js';
import type { AnyEvent, AnyWindow } from '../../events/event.js';
import { addRoundingUp } from '../../time/rounding.js';
import type { Starts } from '../core-policy.js';
import type { EarlySource } from '../early/unreported.js';
import { KeyedStore, type Appointment } from '../keys/store.js';
import { EventTimePolicy, type StepBack } from '../watermark/event-time-policy.js';
import type { Inheritance } from '../watermark/event-time.js';
import { finalContent, earlyContent } from '../window/bucket.js';
import { createEarlyWindow, createWindow, savingRoom, type WindowHost } from '../window/window.js';
import { Session, SessionLane } from './lane.js';
import type { SessionSettings } from './options.js';

/**
 * A session can grow backwards without limit, so a key's last emitted end could matter for ever. It is kept until
 * the watermark is a gap past it, and beyond that for this many keys. A key that is forgotten is new.
 */
const REMEMBERED_KEYS = 1024;

/** Selects runs of events with less than `gap` between them. */
export class SessionPolicy extends EventTimePolicy<AnyWindow, SessionSettings> implements EarlySource<SessionLane> {
  readonly type = 'session';
  readonly store = new KeyedStore<SessionLane>(this.settings.keyBy);
  readonly closings = new Agenda<Appointment<Session>>({ isCancellable: true });
  /** The lanes with no open session, by their last end. */
  readonly resting = new Agenda<Appointment<SessionLane>>({ isCancellable: true });
  /** The latest end of any session that has left. */
  emittedEnd = -Infinity;
  /** Sessions that start earlier may go on from events that came before a change of policy. */
  wholeFrom = -Infinity;

  adviseOnCapacity(): string {
    return savingRoom(this.settings);
  }

  /** Sessions merge, so they must all come from the policy's own build of the library, restored ones too. */
  createSession(lane: SessionLane, start: number, end: number): Session {
    return new Session(lane, start, end, this.settings.aggregate);
  }

  size(): number {
    return this.store.held;
  }

  protected place(event: AnyEvent, time: number, host: WindowHost): void {
    const { store, watermark } = this;
    const key = store.keyOf(event);
    const lane = store.find(key) ?? new SessionLane(key);
    const end = time + this.settings.gap;
    const before = lane.floor(time);
    const after = lane.after(before);
    const earlier = before && time < before.end ? before : undefined;
    const later = after && end > after.start ? after : undefined;
    const joined = earlier ?? later;
    if (time < lane.emittedEnd || (!joined && end <= watermark.value)) return host.drop(event, 'late');

    const session = joined ?? this.createSession(lane, time, end);
    store.held += session.bucket.add(event, time);
    session.start = Math.min(session.start, time);
    session.end = Math.max(session.end, end);
    watermark.silenceLimit = Math.max(watermark.silenceLimit, end);
    if (!joined) this.#open(session, before);
    if (earlier && later) this.#bridge(earlier, later);
    if (this.unreported) {
      (lane.unreported ??= new Set()).add(session);
      this.unreported.add(lane, this);
    }
    store.changed(lane);
  }

  protected release(mark: number, host: WindowHost): void {
    const { closings, resting } = this;
    if (closings.hasDue(mark)) this.#rebookGrown();
    while (closings.hasDue(mark)) {
      this.#close(closings.take().item, host);
      this.#rebookGrown();
    }
    while (resting.size > REMEMBERED_KEYS && resting.firstTime() + this.settings.gap <= this.watermark.value) {
      this.store.forget(resting.take().item);
    }
  }

  takeEarlyWindows(lane: SessionLane): AnyWindow[] {
    const { settings } = this;
    const sessions = [...lane.unreported!];
    lane.unreported = undefined;
    this.store.changed(lane);
    return sessions.map(({ start, end, bucket }) =>
      createEarlyWindow(settings, lane.key, start, end, earlyContent(bucket, settings.aggregate)),
    );
  }

  nextDue(): number {
    this.#rebookGrown();
    return this.closings.firstTime();
  }

  /** Makes the first closing a true one. That is put off until it matters, so a session that grows costs nothing. */
  #rebookGrown(): void {
    const { closings, store } = this;
    while (closings.size && closings.first().item.end > closings.firstTime()) {
      const grown = closings.take().item;
      grown.closing = store.book(closings, grown.end, grown);
      store.changed(grown.lane);
    }
  }

  reportStarts(starts: Starts): void {
    this.store.reportStarts(starts, (lane) => lane.first?.start);
  }

  override earliestJoinable(): number {
    return this.watermark.value - this.settings.gap;
  }

  override markFor(start: number): number {
    return addRoundingUp(start, this.settings.gap);
  }

  protected override isShutOut({ time }: StepBack): boolean {
    return time < this.emittedEnd || time + this.settings.gap <= this.watermark.value;
  }

  override restart(host: WindowHost): void {
    super.restart(host);
    while (this.resting.size) this.store.forget(this.resting.take().item);
    this.emittedEnd = this.wholeFrom = -Infinity;
  }

  override takeOver(inheritance: Inheritance): void {
    super.takeOver(inheritance);
    this.wholeFrom = inheritance.latestGone + this.settings.gap;
  }

  #open(session: Session, before: Session | undefined): void {
    const { lane } = session;
    if (lane.rest) this.resting.cancel(lane.rest.time, lane.rest);
    else if (!lane.first) this.store.add(lane);
    lane.rest = undefined;
    lane.insertAfter(before, session);
    session.closing = this.store.book(this.closings, session.end, session);
  }

  #bridge(earlier: Session, later: Session): void {
    const weight = earlier.bucket.weight() + later.bucket.weight();
    try {
      earlier.bucket.absorb(later.bucket);
    } catch (error) {
      throw excuseInput(error);
    }
    this.store.held += earlier.bucket.weight() - weight;
    earlier.end = later.end;
    earlier.lane.removeAfter(earlier);
    earlier.lane.unreported?.delete(later);
    this.closings.cancel(later.closing.time, later.closing);
  }

  #close(session: Session, host: WindowHost): void {
    const { lane, start, end } = session;
    // The sessions of a key don't overlap, so the one that ends first is its first.
    lane.removeAfter(undefined);
    lane.unreported?.delete(session);
    if (!lane.first) this.unreported?.delete(lane);
    lane.emittedEnd = end;
    this.emittedEnd = Math.max(this.emittedEnd, end);
    if (!lane.first) lane.rest = this.store.book(this.resting, end, lane);
    this.store.held -= session.bucket.weight();
    this.store.changed(lane);
    const partial = end > this.watermark.value || start < this.wholeFrom;
    const content = finalContent(session.bucket, this.settings.aggregate);
    host.emit(createWindow(this.settings, { key: lane.key, start, end, content, partial, revision: 0 }));
  }
}

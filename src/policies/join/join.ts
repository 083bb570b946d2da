import { Agenda } from '../../collections/agenda.js';
import type { AnyEvent, Event, Stamp } from '../../events/event.js';
import { justAfter } from '../../time/rounding.js';
import type { CoreHost } from '../core-policy.js';
import { drain, endMode } from '../flush.js';
import { KeyedStore, type Appointment } from '../keys/store.js';
import { tag, type Tagged } from '../multi/arrivals.js';
import type { EndCause } from '../policy.js';
import { EventTimePolicy } from '../watermark/event-time-policy.js';
import { Held, JoinLane, LEFT, RIGHT, type Side } from './lane.js';
import type { JoinSettings } from './options.js';

/** What a join emits: an event whose content is two events. `R` includes `null` where a partner may be missing. */
export type JoinedEvent<L, R> = Event<{ readonly left: L; readonly right: R }>;

export type AnyJoined = JoinedEvent<AnyEvent, AnyEvent | null>;
export type JoinHost = CoreHost<AnyEvent, AnyJoined>;

export function joined(stamp: Stamp, left: AnyEvent, right: AnyEvent | null): AnyJoined {
  return { stamp, content: { left, right } };
}

/**
 * Holds the tagged events of two inputs by key, each until the watermark is past its time plus its side's reach.
 * A subclass says what leaves when an event arrives, and when a left event is let go.
 */
export abstract class JoinPolicy<S extends JoinSettings = JoinSettings> extends EventTimePolicy<AnyJoined, S> {
  readonly store = new KeyedStore<JoinLane>(this.settings.keyBy);
  /** For each side, an appointment for each of its events. */
  readonly expiries = [
    new Agenda<Appointment<JoinLane>>({ isCancellable: true }),
    new Agenda<Appointment<JoinLane>>({ isCancellable: true }),
  ] as const;
  /** For each side, how much later than one of its events a partner may be. */
  protected abstract readonly reach: readonly [left: number, right: number];

  /** Takes an event that is not late. */
  protected abstract take(lane: JoinLane, side: Side, event: AnyEvent, host: JoinHost): void;
  /** No partner can come any more for a left event that has been in no pair. The lane still has its right events. */
  protected abstract decide(lane: JoinLane, left: AnyEvent, host: JoinHost): void;

  size(): number {
    return this.store.held;
  }

  protected place(tagged: Tagged, time: number, host: JoinHost): void {
    const { store } = this;
    const key = store.keyOf(tagged);
    if (time < this.watermark.value) return host.drop(tagged, 'late');
    const lane = store.find(key) ?? new JoinLane(key);
    if (lane.isEmpty) store.add(lane);
    this.take(lane, tagged.input as Side, tagged.content, host);
    store.changed(lane);
  }

  protected hold(lane: JoinLane, side: Side, event: AnyEvent): Held {
    const { store, watermark } = this;
    const held = new Held(event);
    const due = justAfter(held.start + this.reach[side]);
    const events = lane.sides[side];
    events.insertAfter(events.floor(held.start), held);
    held.expiry = store.book(this.expiries[side], due, lane);
    store.held++;
    // Nothing waits for a right event's expiry, so silence needn't make events late for its sake.
    if (side === LEFT) watermark.silenceLimit = Math.max(watermark.silenceLimit, due);
    return held;
  }

  /** The left events go first, since they may need right events that are due as well. */
  protected release(mark: number, host: JoinHost): void {
    const lefts = this.expiries[LEFT];
    while (lefts.hasDue(mark)) {
      const lane = lefts.first().item;
      const { event, isMatched } = this.letGoOfFirst(lane, LEFT);
      if (!isMatched) this.decide(lane, event, host);
    }
    this.releaseRights(mark);
  }

  protected releaseRights(mark: number): void {
    const rights = this.expiries[RIGHT];
    while (rights.hasDue(mark)) this.letGoOfFirst(rights.first().item, RIGHT);
  }

  /** The events of a side expire in time order, so one that is let go is always its lane's first. */
  protected letGoOfFirst(lane: JoinLane, side: Side): Held {
    const { store } = this;
    const held = lane.sides[side].first!;
    lane.sides[side].removeAfter(undefined);
    this.expiries[side].cancel(held.expiry.time, held.expiry);
    store.held--;
    if (lane.isEmpty) store.forget(lane);
    else store.changed(lane);
    return held;
  }

  /** After a failure a partner may be among the events that never came, so a left event can't be decided. */
  end(cause: EndCause, host: JoinHost): boolean {
    if (cause !== 'abort' && endMode(this.settings, cause) === 'discard') return false;
    if (cause === 'complete') this.flush(host);
    else this.#dropUndecided(host);
    return false;
  }

  /**
   * An event is due once the watermark is past a time, by the least step that a number can make. Turning that mark into
   * a time of the clock can round the step away. The timer would then fire with the watermark only at that time, so
   * such a deadline is put one step later.
   */
  override deadline(host: JoinHost): number {
    const deadline = super.deadline(host);
    if (!Number.isFinite(deadline)) return deadline;
    const markThen = this.watermark.byTime({ now: () => deadline, setBack: () => host.setBack() });
    return markThen < this.nextDue() ? justAfter(deadline) : deadline;
  }

  nextDue(): number {
    return Math.min(this.expiries[LEFT].firstTime(), this.expiries[RIGHT].firstTime());
  }

  adviseWithInputs(): string {
    const waitsForSilentInput = this.watermark.source === 'events' && !this.countsSilence;
    const nearer = this.adviseOnReach();
    return waitsForSilentInput ? `${nearer}, or set idleTimeout so that a silent input holds nothing back` : nearer;
  }

  /** Completes the sentence "Raise capacity, or …". */
  protected abstract adviseOnReach(): string;

  #dropUndecided(host: JoinHost): void {
    const lefts = this.expiries[LEFT];
    drain(
      () => lefts.size > 0,
      () => {
        const { event, isMatched } = this.letGoOfFirst(lefts.first().item, LEFT);
        if (!isMatched) host.drop(tag(LEFT, event), 'error');
      },
    );
  }
}

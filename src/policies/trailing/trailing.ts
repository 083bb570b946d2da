import { Agenda } from '../../collections/agenda.js';
import { excuseInput } from '../../errors/blame.js';
import type { AnyEvent, AnyWindow } from '../../events/event.js';
import { addRoundingUp } from '../../time/rounding.js';
import { drain } from '../flush.js';
import { KeyedStore, type Lane } from '../keys/store.js';
import { EventTimePolicy } from '../watermark/event-time-policy.js';
import type { Inheritance } from '../watermark/event-time.js';
import { createMembers, memberValue, memberWeight, type Member, type Members } from '../window/members.js';
import { createWindow, type WindowHost } from '../window/window.js';
import type { TrailingSettings } from './options.js';

export interface KeyedMember extends Member {
  readonly key: unknown;
}

/** The history of one key. */
interface TrailingLane extends Lane {
  readonly members: Members;
}

/**
 * Gives each event a window of the span up to it. An event waits until the watermark reaches it, as in a sort. Then
 * its window leaves, and it is history until the watermark is a span past it.
 */
export class TrailingPolicy extends EventTimePolicy<AnyWindow, TrailingSettings> {
  readonly type = 'trailing';
  readonly store = new KeyedStore<TrailingLane>(this.settings.keyBy);
  /** Between steps, these are the events after the watermark. */
  readonly waiting = new Agenda<KeyedMember>({ isCancellable: false });
  /** The members of all lanes, so that the oldest is found without a visit to each key. */
  readonly history = new Agenda<KeyedMember>({ isCancellable: false });
  /** Windows that start earlier may lack events, such as those that came before a change of policy. */
  wholeFrom = -Infinity;
  /** An aggregate that throws may leave a history incomplete, so the windows of the flush that follows are partial. */
  private hasAggregateThrown = false;

  adviseOnCapacity(): string {
    return 'use a shorter span';
  }

  size(): number {
    return this.store.held;
  }

  protected place(event: AnyEvent, time: number, host: WindowHost): void {
    const { watermark } = this;
    if (time < watermark.value) return host.drop(event, 'late');
    const member = { time, key: this.store.keyOf(event), value: memberValue(this.settings.aggregate, event, time) };
    // Not a span further: silence would then make events late that a sort takes, and let out nothing more.
    watermark.silenceLimit = Math.max(watermark.silenceLimit, time);
    this.addWaiting(member);
  }

  addWaiting(member: KeyedMember): void {
    this.waiting.add(member.time, member);
    this.store.held += memberWeight(this.settings.aggregate, member);
  }

  /** Moves the first event that waits into the history of its key, and gives that. */
  admitNext(): Members {
    const { store } = this;
    const member = this.waiting.take();
    let lane = store.find(member.key);
    if (!lane) {
      lane = { key: member.key, turn: 0, members: createMembers(this.settings.aggregate) };
      store.add(lane);
    }
    lane.members.add(member);
    this.history.add(member.time, member);
    return lane.members;
  }

  protected release(mark: number, host: WindowHost): void {
    try {
      while (this.waiting.hasDue(mark)) host.emit(this.#nextWindow());
      this.#forgetUpTo(mark - this.settings.span);
    } catch (error) {
      this.hasAggregateThrown = true;
      throw excuseInput(error);
    }
  }

  /** An event that becomes history leaves `size()` as it is, so that doesn't show a flush's headway. */
  override flush(host: WindowHost): void {
    drain(
      () => this.waiting.size + this.history.size > 0,
      () => this.release(Infinity, host),
    );
  }

  nextDue(): number {
    return Math.min(this.waiting.firstTime(), this.markFor(this.history.firstTime()));
  }

  /** The windows of the events that wait start later than this, so it has no starts to report. */
  override earliestJoinable(): number {
    return this.watermark.value - this.settings.span;
  }

  override markFor(start: number): number {
    return addRoundingUp(start, this.settings.span);
  }

  override restart(host: WindowHost): void {
    super.restart(host);
    this.wholeFrom = -Infinity;
  }

  override takeOver(inheritance: Inheritance): void {
    super.takeOver(inheritance);
    this.wholeFrom = inheritance.latestGone;
  }

  #nextWindow(): AnyWindow {
    const { key, time: end } = this.waiting.first();
    const start = end - this.settings.span;
    this.#forgetUpTo(start);
    const content = this.admitNext().content();
    const partial = end > this.watermark.value || start < this.wholeFrom || this.hasAggregateThrown;
    return createWindow(this.settings, { key, start, end, content, partial, revision: 0 });
  }

  #forgetUpTo(time: number): void {
    const { history, store } = this;
    while (history.hasDue(time)) {
      const lane = store.find(history.first().key)!;
      lane.members.removeOldest();
      store.held -= memberWeight(this.settings.aggregate, history.take());
      if (lane.members.size === 0) store.forget(lane);
    }
  }
}

/** The policy of `trailingWindow`. */
export function createTrailingPolicy(settings: TrailingSettings): TrailingPolicy {
  return new TrailingPolicy(settings);
}

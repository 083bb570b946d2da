import { Agenda } from '../../collections/agenda.js';
import { excuseInput } from '../../errors/blame.js';
import { isEarly, stampOf, type AnyEvent } from '../../events/event.js';
import type { DropReason } from '../../options/common.js';
import { formatDuration } from '../../time/format-duration.js';
import { systemTime } from '../../time/time.js';
import type { CoreHost, CorePolicy } from '../core-policy.js';
import { createMembers, memberValue, memberWeight, type Member, type Members } from '../window/members.js';
import type { RecentSettings } from './options.js';

type Host = CoreHost<AnyEvent, unknown>;

/** Keeps the events of the last span by the clock, and reports each change: at once, or after the wait of `every`. */
export class RecentPolicy implements CorePolicy<AnyEvent, unknown> {
  readonly type = 'recent';
  readonly isTimed = true;
  readonly settings: RecentSettings;
  /** The members, by their own times. */
  readonly held = new Agenda<Member>({ isCancellable: false });
  /** When the changes so far are to be reported; `Infinity` if they have been. */
  reportAt = Infinity;
  readonly #members: Members;
  /** An array for each event that expired during a stall would be quadratic work, so one stands for them all. */
  readonly #mergesOverdue: boolean;
  #weight = 0;

  constructor(settings: RecentSettings) {
    this.settings = settings;
    this.#members = createMembers(settings.aggregate);
    this.#mergesOverdue = !settings.aggregate && settings.every === undefined;
  }

  adviseOnCapacity(): string {
    return 'use a shorter span';
  }

  size(): number {
    return this.#weight;
  }

  push(event: AnyEvent, host: Host): void {
    if (isEarly(event)) return host.skip?.(event);
    const { aggregate, every } = this.settings;
    const time = stampOf(event).startTime;
    const now = host.now();
    if (now >= this.#expiryOf(time, host)) return host.drop(event, 'late');
    const member = { time, value: memberValue(aggregate, event, time) };
    try {
      this.#catchUp(now, host);
      this.add(member);
      if (every === undefined) return this.#report(now, host);
      this.#expire(now, host);
      // From a new reading: were the time spent in catching up to count, a slow subscriber would get every change.
      if (this.reportAt === Infinity) this.reportAt = host.now() + every;
    } catch (error) {
      // An aggregate that throws may leave the members incomplete, so the flush that follows must not report them.
      this.reportAt = Infinity;
      throw excuseInput(error);
    }
  }

  add(member: Member): void {
    this.#members.add(member);
    this.held.add(member.time, member);
    this.#weight += memberWeight(this.settings.aggregate, member);
  }

  /** An expiry during a wait needs no timer of its own. */
  deadline(host: Host): number {
    return this.reportAt < Infinity ? this.reportAt : this.#expiryOf(this.held.firstTime(), host);
  }

  wake(host: Host): void {
    const now = host.now();
    this.#catchUp(now, host);
    if (this.deadline(host) <= now) this.#fireAt(now, host);
  }

  flush(host: Host): void {
    if (this.reportAt === Infinity) return;
    const now = host.now();
    this.#catchUp(now, host);
    if (this.reportAt < Infinity) this.#report(now, host);
  }

  explainDrop(event: AnyEvent, reason: DropReason, host: Host): string {
    if (reason !== 'late') return '';
    return `It was ${formatDuration(systemTime(host) - event.stamp.startTime)} old on arrival. A longer span would keep it.`;
  }

  /** Does what a punctual timer would have done before now. */
  #catchUp(now: number, host: Host): void {
    if (this.#mergesOverdue) return;
    while (this.deadline(host) < now) this.#fireAt(this.deadline(host), host);
  }

  /** The deadline has come: the end of a wait, or an expiry, which may begin one. */
  #fireAt(time: number, host: Host): void {
    const { every = 0 } = this.settings;
    // With an `every` of 0, the wait would end at this very time, and the timer is here already.
    const beginsWait = every > 0 && this.reportAt === Infinity;
    if (beginsWait) this.reportAt = time + every;
    else this.#report(time, host);
  }

  #report(time: number, host: Host): void {
    this.reportAt = Infinity;
    this.#expire(time, host);
    host.emit(this.#members.content());
  }

  #expire(time: number, host: Host): void {
    const { held } = this;
    while (this.#expiryOf(held.firstTime(), host) <= time) {
      this.#members.removeOldest();
      this.#weight -= memberWeight(this.settings.aggregate, held.take());
    }
  }

  #expiryOf(time: number, host: Host): number {
    return time + this.settings.span + host.setBack();
  }
}

import { Agenda } from '../../collections/agenda.js';
import { stampOf } from '../../events/event.js';
import { DEFAULT_CAPACITY, type Signals } from '../../options/common.js';
import { readInput } from '../../options/rules.js';
import { durationRule, instant } from '../../options/time-rules.js';
import type { Time } from '../../time/time.js';
import type { CoreHost, Starts } from '../core-policy.js';
import { HoldingPolicy, reportStartsOn } from '../holding/holding.js';
import { NO_KEY } from '../keys/keying.js';
import type { DelaySettings } from './options.js';
import { Tickets, type Ticket } from './tickets.js';

/** The time under which overdue values are kept, in the order in which they became so. */
export const OVERDUE = -Infinity;

/** What `since` gives for a value that has no such time, and waits from its arrival. */
export const ARRIVAL = Symbol('arrival');

const ownDelay = /* @__PURE__ */ durationRule('a duration, like 500 or "2s"', (ms) => !Number.isNaN(ms));

/**
 * Holds each value until it is due. Without keys or overflow, a pending value costs its slot and its due time.
 * With them, the agendas hold its ticket in its place.
 */
export class DelayPolicy<T> extends HoldingPolicy<T, DelaySettings> {
  readonly type = 'delay';
  readonly isTimed = true;
  readonly skipsCatchUp = true;
  readonly signals: Signals<unknown> | undefined;
  readonly flushOn: Signals<unknown> | undefined;
  readonly tickets: Tickets<T> | undefined;
  /** By due time. */
  readonly waiting: Agenda<T | Ticket<T>>;
  /** What a punctual timer would have let out by now. Later inputs leave it alone, and it takes no room. */
  readonly overdue: Agenda<T | Ticket<T>>;
  /** When `overdue` was last brought up to date. No value has arrived since. */
  settledAt = -Infinity;

  constructor(settings: DelaySettings) {
    super(settings);
    const isCancellable = Boolean(settings.keyBy ?? settings.overflow);
    this.signals = settings.cancel;
    this.flushOn = settings.flushOn;
    this.tickets = isCancellable ? new Tickets(settings) : undefined;
    this.waiting = new Agenda({ isCancellable });
    this.overdue = new Agenda({ isCancellable });
  }

  size(): number {
    return this.waiting.size + this.overdue.size;
  }

  exemptSize(): number {
    return this.overdue.size;
  }

  push(value: T, host: CoreHost<T, T>): void {
    const now = host.now();
    const due = this.dueTimeOf(value, now, host);
    this.#settle(now);
    if (this.tickets) this.#pushTicket(this.tickets, value, due, now, host);
    else this.waiting.add(due, value);
  }

  /** When a value that arrives at `now` is due. */
  dueTimeOf(value: T, now: number, time: Time): number {
    const { delay = 0, since } = this.settings;
    const start = since && sinceOf(value, since);
    const wait = typeof delay === 'number' ? delay : readInput('delay', ownDelay, delay(value));
    return start === undefined ? now + Math.max(wait, 0) : start + time.setBack() + wait;
  }

  /** Cancels the pending values of a key. */
  signal(key: unknown): void {
    const waiting = this.tickets!.waiting(key);
    if (waiting) this.#remove(waiting);
    for (const ticket of this.tickets!.overdue(key)) this.#remove(ticket);
  }

  interrupt(key: unknown): boolean {
    this.signal(key);
    return true;
  }

  deadline(): number {
    return this.overdue.size ? OVERDUE : this.waiting.firstTime();
  }

  wake(host: CoreHost<T, T>): void {
    const now = host.now();
    while (this.deadline() <= now) host.emit(this.take());
  }

  flushNow(host: CoreHost<T, T>): void {
    this.flush(host);
  }

  protected discard(host: CoreHost<T, T>): void {
    this.#settle(host.now());
    while (this.waiting.size) this.#takeFrom(this.waiting);
  }

  reportStarts(starts: Starts): void {
    for (const agenda of [this.waiting, this.overdue]) reportStartsOn(agenda, (item) => this.#valueOf(item), starts);
  }

  /** Removes the value that is due first, due or not. There must be one. */
  take(): T {
    return this.#takeFrom(this.overdue.size ? this.overdue : this.waiting);
  }

  #takeFrom(agenda: Agenda<T | Ticket<T>>): T {
    const item = agenda.take();
    this.tickets?.forget(item as Ticket<T>);
    return this.#valueOf(item);
  }

  #valueOf(item: T | Ticket<T>): T {
    return this.tickets ? (item as Ticket<T>).value : (item as T);
  }

  #settle(now: number): void {
    // A value that is overdue on arrival waits for a timer too, and none fires within the same instant.
    if (now === this.settledAt) return;
    this.settledAt = now;
    while (this.waiting.firstTime() < now) {
      const item = this.waiting.take();
      this.tickets?.markOverdue(item as Ticket<T>);
      this.overdue.add(OVERDUE, item);
    }
  }

  #pushTicket(tickets: Tickets<T>, value: T, ownDue: number, now: number, host: CoreHost<T, T>): void {
    const { keyBy, ifPending, maxWait = Infinity, overflow = 'error', capacity = DEFAULT_CAPACITY } = this.settings;
    const key = keyBy ? keyBy.keyOf(value) : NO_KEY;
    const pending = tickets.waiting(key);
    if (pending && ifPending === 'keep') return;
    const overflows = !pending && this.waiting.size >= capacity && overflow !== 'error';
    if (overflows && overflow === 'dropNewest') return host.drop(value, 'overflow');

    const displaced = overflows ? tickets.oldest() : pending;
    if (displaced) this.#remove(displaced);
    const waitsSince = pending?.waitsSince ?? now;
    const due = pending ? Math.min(ownDue, Math.max(waitsSince + maxWait, now)) : ownDue;
    this.waiting.add(due, tickets.issue(key, value, due, waitsSince));
    if (overflows && overflow === 'dropOldest') host.drop(displaced!.value, 'overflow');
    if (overflows && overflow === 'releaseOldest') this.#releaseEarly(displaced!, host);
  }

  #releaseEarly({ key, value }: Ticket<T>, host: CoreHost<T, T>): void {
    if (!this.overdue.size) return host.emit(value);
    // With a punctual timer the overdue values would have left before it.
    this.overdue.add(OVERDUE, this.tickets!.issueOverdue(key, value));
  }

  #remove(ticket: Ticket<T>): void {
    this.tickets!.forget(ticket);
    if (ticket.isOverdue) this.overdue.cancel(OVERDUE, ticket);
    else this.waiting.cancel(ticket.due, ticket);
  }
}

/** The time that a value's delay counts from; `undefined` for its arrival. */
function sinceOf(value: unknown, since: NonNullable<DelaySettings['since']>): number | undefined {
  if (since === 'eventTime') return stampOf(value).startTime;
  const given = since(value);
  return given === ARRIVAL ? undefined : readInput('since', instant, given);
}

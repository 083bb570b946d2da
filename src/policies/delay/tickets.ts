import { Agenda, type Cancellable } from '../../collections/agenda.js';
import type { KeyTable } from '../../collections/key-table.js';
import { NO_KEY } from '../keys/keying.js';
import type { DelaySettings } from './options.js';

/** A pending value that can leave out of turn: replaced, cancelled, or pushed out at `capacity`. */
export interface Ticket<T> extends Cancellable {
  readonly key: unknown;
  readonly value: T;
  readonly due: number;
  /** When the first of the values that it replaces arrived, or else itself. */
  readonly waitsSince: number;
  /** Its number in the order of arrival. */
  readonly turn: number;
  /** A punctual timer would have let it out by now, so only a `cancel` can touch it. */
  isOverdue: boolean;
  /** With `overflow`, while it waits: its entry in the order of arrival. */
  arrival: Arrival<T> | undefined;
}

interface Arrival<T> extends Cancellable {
  readonly ticket: Ticket<T>;
}

function createTicket<T>(key: unknown, value: T, due: number, waitsSince: number, turn: number): Ticket<T> {
  return { key, value, due, waitsSince, turn, isOverdue: false, isCancelled: false, arrival: undefined };
}

/** Finds the pending values of a delay by their key, and the one that has waited longest. */
export class Tickets<T> {
  lastTurn = 0;
  readonly #overdueByKey: KeyTable<Set<Ticket<T>>> | undefined;
  readonly #waitingByKey: KeyTable<Ticket<T>> | undefined;
  readonly #byArrival: Agenda<Arrival<T>> | undefined;

  constructor({ keyBy, overflow }: DelaySettings) {
    this.#overdueByKey = keyBy?.createTable();
    this.#waitingByKey = keyBy?.createTable();
    this.#byArrival = overflow && new Agenda({ isCancellable: true });
  }

  issue(key: unknown, value: T, due: number, waitsSince: number, turn = ++this.lastTurn): Ticket<T> {
    const ticket = createTicket(key, value, due, waitsSince, turn);
    if (key !== NO_KEY) this.#waitingByKey?.set(key, ticket);
    if (this.#byArrival) {
      ticket.arrival = { ticket, isCancelled: false };
      this.#byArrival.add(turn, ticket.arrival);
    }
    return ticket;
  }

  issueOverdue(key: unknown, value: T, turn = ++this.lastTurn): Ticket<T> {
    const ticket = createTicket(key, value, -Infinity, -Infinity, turn);
    this.#fileAsOverdue(ticket);
    return ticket;
  }

  /** The ticket of a key that is not overdue. */
  waiting(key: unknown): Ticket<T> | undefined {
    return this.#waitingByKey?.get(key);
  }

  overdue(key: unknown): Ticket<T>[] {
    return [...(this.#overdueByKey?.get(key) ?? [])];
  }

  /** Of those that are not overdue. There must be one, and an `overflow`. */
  oldest(): Ticket<T> {
    return this.#byArrival!.first().ticket;
  }

  markOverdue(ticket: Ticket<T>): void {
    this.forget(ticket);
    this.#fileAsOverdue(ticket);
  }

  #fileAsOverdue(ticket: Ticket<T>): void {
    ticket.isOverdue = true;
    if (ticket.key !== NO_KEY)
      this.#overdueByKey?.set(ticket.key, (this.#overdueByKey.get(ticket.key) ?? new Set()).add(ticket));
  }

  forget(ticket: Ticket<T>): void {
    if (ticket.isOverdue) {
      const ofKey = this.#overdueByKey?.get(ticket.key);
      ofKey?.delete(ticket);
      if (!ofKey?.size) this.#overdueByKey?.delete(ticket.key);
    } else {
      this.#waitingByKey?.delete(ticket.key);
      if (ticket.arrival) this.#byArrival!.cancel(ticket.turn, ticket.arrival);
    }
  }
}

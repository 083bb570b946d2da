import type { Agenda, Cancellable } from '../../collections/agenda.js';
import type { KeyTable } from '../../collections/key-table.js';
import type { AnyEvent } from '../../events/event.js';
import type { Starts } from '../core-policy.js';
import type { Keying } from './keying.js';

/** What a policy keeps for one key. */
export interface Lane {
  readonly key: unknown;
  /** When it came into the store, among all that the store has numbered. Only the store sets it. */
  turn: number;
}

/** The turn of a lane that is forgotten, and has yet to be swept out of the table. */
const VACANT = -1;

/** A time at which there is something to do for `item`. Those of one time come in the order of their turns. */
export interface Appointment<T> extends Cancellable {
  readonly item: T;
  readonly time: number;
  readonly turn: number;
}

/**
 * The lanes of a policy, and how much they hold. Without `keyBy` there is one at most. A policy forgets a lane once it
 * no longer needs it, and calls `changed` after each other change to one.
 */
export class KeyedStore<L extends Lane> {
  /** What counts toward `capacity`, over all lanes. */
  held = 0;
  /** The last turn that was given to a lane or an appointment. */
  lastTurn = 0;
  /** The one lane of a store with no table. Only the store sets it. */
  onlyLane: L | undefined;
  readonly keying: Keying | undefined;
  readonly #table: KeyTable<L> | undefined;
  #vacated: L[] = [];
  #watchers: ((lane: L, isForgotten: boolean) => void)[] | undefined;

  constructor(keying: Keying | undefined) {
    this.keying = keying;
    this.#table = keying?.isOneKey ? undefined : keying?.createTable();
  }

  /** Without a table all events have the key of the one lane, so `keyBy` needn't be asked. */
  keyOf(event: AnyEvent): unknown {
    return this.onlyLane ? this.onlyLane.key : this.keying?.keyOf(event.content, event);
  }

  /** The lane may be vacant: see `vacate`. */
  find(key: unknown): L | undefined {
    return this.#table ? this.#table.get(key) : this.onlyLane;
  }

  /** In the order that they came. */
  lanes(): L[] {
    const lanes = this.#table ? [...this.#table.values()] : [this.onlyLane];
    return lanes.filter((lane) => this.isInUse(lane)).sort((a, b) => a.turn - b.turn);
  }

  /** Whether a lane that `find` gave is in use. */
  isInUse(lane: L | undefined): lane is L {
    return lane !== undefined && lane.turn !== VACANT;
  }

  /** Takes a new lane, or a vacant one, into use. */
  add(lane: L, turn = ++this.lastTurn): void {
    const isInTable = lane.turn === VACANT;
    lane.turn = turn;
    if (isInTable) return;
    if (this.#table) this.#table.set(lane.key, lane);
    else this.onlyLane = lane;
  }

  changed(lane: L): void {
    if (this.#watchers) this.#tell(lane, false);
  }

  forget(lane: L): void {
    this.#remove(lane);
    if (this.#watchers) this.#tell(lane, true);
  }

  /**
   * Forgets a lane that is as good as new, but lets `find` give it until the next `sweep`. Most keys come back in the
   * next window, and taking one out of the table and putting it in again would cost more than the window does.
   */
  vacate(lane: L): void {
    lane.turn = VACANT;
    this.#vacated.push(lane);
    if (this.#watchers) this.#tell(lane, true);
  }

  sweep(): void {
    if (!this.#vacated.length) return;
    for (const lane of this.#vacated) if (lane.turn === VACANT) this.#remove(lane);
    this.#vacated = [];
  }

  book<T>(agenda: Agenda<Appointment<T>>, time: number, item: T, turn = ++this.lastTurn): Appointment<T> {
    const appointment = { item, time, turn, isCancelled: false };
    agenda.add(time, appointment);
    return appointment;
  }

  /** Tells a watcher of the lanes that are there, and from then on of each change. */
  watch(watcher: (lane: L, isForgotten: boolean) => void): void {
    for (const lane of this.lanes()) watcher(lane, false);
    (this.#watchers ??= []).push(watcher);
  }

  /** Keeps `starts` told of each lane's earliest start. `startOf` gives `undefined` for a lane with no event. */
  reportStarts(starts: Starts, startOf: (lane: L) => number | undefined): void {
    const reported = new Map<L, number>();
    this.watch((lane, isForgotten) => {
      const before = reported.get(lane);
      const start = isForgotten ? undefined : startOf(lane);
      if (start === before) return;
      if (before !== undefined) starts.remove(before, lane.key);
      if (start === undefined) return void reported.delete(lane);
      starts.add(start, lane.key);
      reported.set(lane, start);
    });
  }

  #remove(lane: L): void {
    if (this.#table) this.#table.delete(lane.key);
    else this.onlyLane = undefined;
  }

  #tell(lane: L, isForgotten: boolean): void {
    for (const watcher of this.#watchers!) watcher(lane, isForgotten);
  }
}

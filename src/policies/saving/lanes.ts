// The saved form of a keyed store.
import type { Agenda } from '../../collections/agenda.js';
import { adoptKey } from '../keys/keying.js';
import type { Appointment, KeyedStore, Lane } from '../keys/store.js';
import { restoreTime, saveNumber, type KeySaver, type SavedKey, type SavedNumber } from './saver.js';

/** What a policy saves of a lane, and the lane's turn. */
export type SavedLane<State> = State & { readonly turn: number };

export type SavedAppointment = readonly [time: SavedNumber, turn: number];

export function saveAppointment({ time, turn }: Appointment<unknown>): SavedAppointment {
  return [saveNumber(time), turn];
}

export function laneSaver<L extends Lane, State>(
  store: KeyedStore<L>,
  save: (lane: L) => State,
): KeySaver<SavedLane<State>> {
  const saveLane = (lane: L): SavedKey<SavedLane<State>> => ({
    key: lane.key,
    state: definedOnly({ ...save(lane), turn: lane.turn }),
  });
  let changed: Set<L> | undefined;
  return {
    keys: () => store.lanes().map(saveLane),
    changedKeys(): SavedKey<SavedLane<State>>[] {
      if (!changed) {
        const lanes = (changed = new Set());
        store.watch((lane) => lanes.add(lane));
      }
      const keys = [...changed].flatMap((lane) => {
        const current = store.find(lane.key);
        if (!store.isInUse(current)) return { key: lane.key };
        // A key that has been forgotten and has come back is saved once, by its new lane.
        return current === lane ? saveLane(lane) : [];
      });
      changed.clear();
      return keys;
    },
  };
}

/** An option that is off leaves no trace in the saved text. */
function definedOnly<T extends object>(fields: T): T {
  const defined = {} as T;
  for (const name in fields) if (fields[name] !== undefined) defined[name] = fields[name];
  return defined;
}

/** Books a saved appointment again. It comes onto its agenda once all lanes have been read. */
export type Rebook = <T>(agenda: Agenda<Appointment<T>>, saved: SavedAppointment, item: T) => Appointment<T>;

/** Fills an empty store. `restore` makes a lane, and adds its weight to `store.held`. */
export function restoreLanes<L extends Lane, State>(
  store: KeyedStore<L>,
  keys: readonly SavedKey<SavedLane<State>>[],
  restore: (key: unknown, state: State, rebook: Rebook) => L,
): void {
  const bookings: { readonly appointment: Appointment<unknown>; readonly book: () => void }[] = [];
  const rebook: Rebook = (agenda, [time, turn], item) => {
    const appointment = { item, time: restoreTime(time), turn, isCancelled: false };
    bookings.push({ appointment, book: () => agenda.add(appointment.time, appointment) });
    store.lastTurn = Math.max(store.lastTurn, turn);
    return appointment;
  };
  for (const { key, state } of keys) {
    const lane = restore(adoptKey(store.keying, key), state!, rebook);
    store.add(lane, state!.turn);
    store.changed(lane);
    store.lastTurn = Math.max(store.lastTurn, state!.turn);
  }
  bookings.sort((a, b) => a.appointment.turn - b.appointment.turn);
  for (const { book } of bookings) book();
}

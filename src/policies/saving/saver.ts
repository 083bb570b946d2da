// A policy's saved form is plain data that says what is held, and never how: no tree, heap or cache shows in it.
import type { Time } from '../../time/time.js';

export { saveNumber, type SavedNumber } from '../../aggregates/saved-number.js';

/** The state of one key. In a list of changes, a key without `state` is gone. */
export interface SavedKey<State = unknown> {
  readonly key: unknown;
  readonly state?: State;
}

export interface SavedPolicy<Shared = unknown, State = unknown> {
  /** What belongs to no key, such as the watermark. It is small. */
  readonly shared: Shared;
  readonly keys: readonly SavedKey<State>[];
}

/** Writes out a policy's keys. What it gives shares the events and values with the policy, and nothing that will change. */
export interface KeySaver<State = unknown> {
  keys(): SavedKey<State>[];
  /** The keys that have changed since the last call. The first call gives them all, and begins to keep track. */
  changedKeys(): SavedKey<State>[];
}

/** Writes out and reads back the state of one policy. */
export interface Saver<Shared = unknown, State = unknown> extends KeySaver<State> {
  shared(time: Time): Shared;
  /** The policy must have started, and have had no input. */
  restore(saved: SavedPolicy<Shared, State>, time: Time): void;
}

/** Throws for what no saver writes, and what a policy could loop on for ever. */
export function checkSound(isSound: boolean, what: string): void {
  if (!isSound) throw new Error(`${what} in it is damaged`);
}

/** A saved time or turn. NaN would be neither before nor after any other. */
export function restoreTime(saved: unknown): number {
  const time = Number(saved);
  checkSound(!Number.isNaN(time), 'a time');
  return time;
}

export const NO_KEYS: KeySaver<never> = { keys: () => [], changedKeys: () => [] };

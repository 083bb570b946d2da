import type { KeyTable } from '../../collections/key-table.js';
import type { CoreHost } from '../core-policy.js';
import type { Watermark } from './watermark.js';

type Host = CoreHost<never, never>;

/** How far a policy had come when it was replaced. */
export interface Legacy extends Pick<Watermark, 'value' | 'byEvents' | 'silentSince'> {
  /** The keys that it remembered. Only a policy with the same `keyBy` is given them. */
  readonly keys?: readonly KeyLegacy[];
  /** There if each key had its own watermark. */
  readonly newKeys?: NewKeys;
}

/** Where each key has its own watermark: what earlier changes of policy mean for a key that is new. */
export interface NewKeys {
  /** Its watermark starts here. */
  readonly value: number;
  /** The latest time of the events that its windows may lack. */
  readonly latestGone: number;
}

export interface KeyLegacy {
  readonly key: unknown;
  /** The time of its latest event. */
  readonly latest: number;
  /** What an aggregate looks back to, after each stretch of its events. Only the same aggregate is given them. */
  readonly traces?: readonly Trace[];
  /** Its own watermark, if it had one. */
  readonly watermark?: Legacy;
}

/** What is left of events that a policy no longer holds. */
export interface Trace {
  /** The time of the latest. */
  latest: number;
  /** For an aggregate that looks back: a partial result with their last value. */
  carried: unknown;
}

/** What a policy takes over in a change of policy. */
export interface Inheritance {
  /** That of the stage that stood in its place, if there was one. */
  readonly predecessor?: Legacy;
  /** The latest time of the events that the old stages took, and that will never come here. */
  readonly latestGone: number;
}

/** What a pipeline needs of a policy with a watermark, to tie it to its neighbours. */
export interface EventTime {
  readonly watermark: Watermark;
  /** How often it has started again because the system clock was set back. */
  readonly restarts: number;

  /** The watermark at which there is next something to do; `Infinity` if there is none. */
  nextDue(): number;
  /** The earliest start of any window that an event could still join. */
  earliestJoinable(): number;
  /** The watermark from which `earliestJoinable()` is at least `start`. */
  markFor(start: number): number;

  /** Moves the watermark forward, and lets out what that closes. */
  advance(mark: number, isByTime: boolean, host: Host): void;
  /** Lets out what is open, and starts again from the system clock's new time. */
  restart(host: Host): void;
  legacy(): Legacy;
  /** Before its start: goes on from where the policies that it replaces had come. */
  takeOver(inheritance: Inheritance): void;
}

/** What a pipeline needs of a policy in which each key has its own watermark. */
export interface KeyTimes {
  /** A table in which its keys compare as they do in the policy. */
  createTable<V>(): KeyTable<V>;
  /** `undefined` for a key that is not remembered. */
  timeOf(key: unknown): EventTime | undefined;
  /** From now on `onChange` is told of each key that may have changed. A key is then only forgotten by `rescheduleKey`. */
  watchKeys(onChange: (key: unknown) => void): void;
  /** Moves the watermark of a key that is remembered. */
  advanceKey(key: unknown, mark: number, isByTime: boolean): void;
  /** Sets a key's timer anew, or forgets the key if its time has come. One that `isAwaited` stays. */
  rescheduleKey(key: unknown, isAwaited: boolean): void;
  /** Forgets a key, unless it has a window to close. */
  forgetKey(key: unknown): void;
}

import type { CoreHost, CorePolicy } from '../core-policy.js';
import type { Appointment, Lane } from '../keys/store.js';
import type { EventTimePolicy } from '../watermark/event-time-policy.js';
import type { Shortcut } from '../watermark/shortcut.js';

/** A policy that one key can have to itself: one with a watermark, or such a one behind several inputs. */
export interface KeyPolicy<In, Out> extends CorePolicy<In, Out> {
  readonly eventTime: EventTimePolicy<Out>;
  start(host: CoreHost<In, Out>): void;
  deadline(host: CoreHost<In, Out>): number;
  wake(host: CoreHost<In, Out>): void;
  stepEnded(host: CoreHost<In, Out>): void;
  /** A shortcut into the bucket that the last event joined, if one is safe. Call `catchUpWith` before any other use. */
  createShortcut?(): Shortcut | undefined;
  catchUpWith?(shortcut: Shortcut): void;
}

/** A key, and the policy that it has to itself. */
export class KeyLane<In, Out> implements Lane {
  readonly key: unknown;
  /** Lets most events skip the policy. With many keys, a key's policy is seldom in the processor's cache. */
  shortcut: Shortcut | undefined;
  turn = 0;
  /** How much it counts toward `capacity`. */
  weight = 0;
  /** Something of it is on its way to a stage that follows this one, so it may not be forgotten yet. */
  isAwaited = false;
  /** At or before its deadline, on the silence clock. A deadline that is put off leaves it as it is. */
  timer: Appointment<KeyLane<In, Out>> | undefined;
  readonly #policy: KeyPolicy<In, Out>;

  constructor(key: unknown, policy: KeyPolicy<In, Out>) {
    this.key = key;
    this.#policy = policy;
  }

  /** Asking for it closes the shortcut, so that the policy has caught up with all of the key's events. */
  get policy(): KeyPolicy<In, Out> {
    this.closeShortcut();
    return this.#policy;
  }

  closeShortcut(): void {
    if (!this.shortcut) return;
    this.#policy.catchUpWith!(this.shortcut);
    this.shortcut = undefined;
  }

  hasTakenInput(): boolean {
    return this.policy.size() > 0 || this.policy.eventTime.watermark.byEvents > -Infinity;
  }
}

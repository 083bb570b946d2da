import type { CommonSettings, DropReason, Signals } from '../options/common.js';

/** What a policy is handed: the time, and where its outputs go. */
export interface PolicyHost<In, Out> {
  /** The time in milliseconds. It never goes back. Reading it costs a little, so call it only when needed. */
  now(): number;
  /** How far the system clock has been set back so far. To compare with a stamp, use `now() - setBack()`. */
  setBack(): number;
  emit(output: Out): void;
  /** Reports an input that is thrown away. */
  drop(input: In, reason: DropReason): void;
}

/** Why input ends: the source completed, the source failed, or the operator itself failed. */
export type EndCause = 'complete' | 'error' | 'abort';

/**
 * A plain state machine that selects outputs from inputs. It has no clock, timer or stream of its own.
 * Its methods are never called from within one another, whatever a subscriber does.
 */
export interface Policy<In, Out> {
  /** Takes one input. If it throws, the policy is flushed and the stream fails. */
  push(input: In, host: PolicyHost<In, Out>): void;
  /** Emits all that is held. To a policy of your own, no input follows. */
  flush(host: PolicyHost<In, Out>): void;
  /** When `wake` should next be called, on the scale of `now()`; `Infinity` for never. Asked after every step. */
  deadline?(host: PolicyHost<In, Out>): number;
  /** The deadline has come, or passed. If the timer is late, this is called before the next input. */
  wake?(host: PolicyHost<In, Out>): void;
  /** How much is held, to be checked against `capacity`. */
  size?(): number;
  /** A stream beside the source. It is subscribed to first, and its values go to `signal`. */
  readonly signals?: Signals<unknown>;
  signal?(value: unknown, host: PolicyHost<In, Out>): void;
  /**
   * Handles the end of input in place of `atComplete`, `atError` and `flush`.
   * True holds the end back until `size()` is 0; after `'abort'` nothing waits.
   */
  end?(cause: EndCause, host: PolicyHost<In, Out>): boolean;
  /** For `resumable`: its state as data, which it must not change afterwards. */
  save?(): unknown;
  /** For `resumable`: takes what `save` gave, in a new policy that has had no input. */
  restore?(saved: unknown): void;
  /** The options that the policy was made with, for whatever drives it. */
  readonly settings?: CommonSettings;
}

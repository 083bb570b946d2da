import type { CoreHost } from '../core-policy.js';
import type { Watermark } from './watermark.js';

type Host = CoreHost<never, never>;

/** What a policy takes over in a change of policy. */
export interface Inheritance {
  /** The watermark of the stage that stood in its place, if there was one. */
  readonly predecessor?: Pick<Watermark, 'value' | 'byEvents' | 'silentSince'>;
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
  /** Before its start: goes on from where the policies that it replaces had come. */
  takeOver(inheritance: Inheritance): void;
}

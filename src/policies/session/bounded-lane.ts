import { Tree, TreeNode } from '../../collections/tree.js';
import type { EarlyLane } from '../early/unreported.js';
import type { Appointment, Lane } from '../keys/store.js';
import type { Bucket } from '../window/bucket.js';

/** An event whose session isn't known yet, since an earlier one may still come. Its `start` is its time. */
export class WaitingEvent extends TreeNode<WaitingEvent> {
  /** What its bucket will need of it. */
  readonly read: unknown;
  /** With `emitEarly`: the start of the session that it last left in. */
  reportedIn: number | undefined;

  constructor(time: number, read: unknown) {
    super(time);
    this.read = read;
  }
}

/** A session whose start is certain. */
export interface SettledSession {
  readonly start: number;
  end: number;
  readonly bucket: Bucket;
  /** With `emitEarly`: it has an event that hasn't left in it. */
  isUnreported: boolean;
}

/** One key under `maxLength`: its first open session, and in time order the events that wait behind that. */
export class BoundedLane extends Tree<WaitingEvent> implements Lane, EarlyLane {
  readonly key: unknown;
  turn = 0;
  changeTurn = 0;
  session: SettledSession | undefined;
  /** At or before the end of its first session. */
  closing: Appointment<BoundedLane> | undefined;

  constructor(key: unknown) {
    super();
    this.key = key;
  }
}

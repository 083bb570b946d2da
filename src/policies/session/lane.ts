import type { Reducer } from '../../aggregates/reducer.js';
import { Tree, TreeNode } from '../../collections/tree.js';
import type { EarlyLane } from '../early/unreported.js';
import type { Appointment, Lane } from '../keys/store.js';
import { createBucket, type Bucket } from '../window/bucket.js';

/** An open session, `[start, end)`. */
export class Session extends TreeNode<Session> {
  readonly lane: SessionLane;
  readonly bucket: Bucket;
  end: number;
  /** At an end that it once had. If it has grown since, it is booked anew when its turn comes. */
  closing!: Appointment<Session>;

  constructor(lane: SessionLane, start: number, end: number, reducer: Reducer | undefined) {
    super(start);
    this.lane = lane;
    this.end = end;
    this.bucket = createBucket(reducer);
  }
}

/** The open sessions of one key, and the end of the last one that left. */
export class SessionLane extends Tree<Session> implements Lane, EarlyLane {
  readonly key: unknown;
  turn = 0;
  emittedEnd = -Infinity;
  /** While it has no open session: its place among the lanes that rest. */
  rest: Appointment<SessionLane> | undefined;
  /** With `emitEarly`: the open sessions that have changed since they last left. */
  unreported: Set<Session> | undefined;
  changeTurn = 0;

  constructor(key: unknown) {
    super();
    this.key = key;
  }
}

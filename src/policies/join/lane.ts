import { Tree, TreeNode } from '../../collections/tree.js';
import type { AnyEvent } from '../../events/event.js';
import type { Appointment, Lane } from '../keys/store.js';

/** The index of an input. */
export type Side = 0 | 1;
export const LEFT = 0;
export const RIGHT = 1;

/** An event that may still be joined. Its `start` is its time. */
export class Held extends TreeNode<Held> {
  event: AnyEvent;
  /** Whether it has been in a pair. */
  isMatched = false;
  /** When it is let go: once the watermark is past the latest time that a partner could have. */
  expiry!: Appointment<JoinLane>;

  constructor(event: AnyEvent) {
    super(event.stamp.startTime);
    this.event = event;
  }
}

/** The events of one key, for each side in time order. Ties keep their order. */
export class JoinLane implements Lane {
  readonly key: unknown;
  readonly sides = [new Tree<Held>(), new Tree<Held>()] as const;
  turn = 0;

  constructor(key: unknown) {
    this.key = key;
  }

  get isEmpty(): boolean {
    return !this.sides[LEFT].first && !this.sides[RIGHT].first;
  }

  /** The first event of a side that is at most `reach` before `time`. */
  firstWithin(side: Side, reach: number, time: number): Held | undefined {
    let found: Held | undefined;
    let node = this.sides[side].root;
    while (node) {
      const isWithin = time <= node.start + reach;
      if (isWithin) found = node;
      node = isWithin ? node.left : node.right;
    }
    return found;
  }
}

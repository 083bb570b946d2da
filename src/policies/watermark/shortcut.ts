import type { AnyEvent } from '../../events/event.js';
import type { Bucket } from '../window/bucket.js';

/**
 * Takes events past a policy, straight into one of its buckets. It covers only times at which an event just joins
 * the bucket and moves the watermark, not far enough to close a window. The policy catches up afterwards.
 */
export class Shortcut {
  /** The time of the latest event that has taken it. */
  latest = -Infinity;
  /** How much those events count toward `capacity`. */
  weight = 0;
  readonly #bucket: Bucket;
  readonly #start: number;
  readonly #end: number;

  constructor(bucket: Bucket, start: number, end: number) {
    this.#bucket = bucket;
    this.#start = start;
    this.#end = end;
  }

  covers(time: number): boolean {
    return time >= this.#start && time < this.#end;
  }

  /** Returns the weight that the bucket has gained. If this throws, nothing has changed. */
  add(event: AnyEvent, time: number): number {
    const gained = this.#bucket.add(event, time);
    this.weight += gained;
    if (time > this.latest) this.latest = time;
    return gained;
  }
}

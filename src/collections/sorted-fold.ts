import { FoldQueue } from './fold-queue.js';
import { foldSubtree, ValueNode, type Combiner } from './tree-fold.js';
import { Tree } from './tree.js';

/** A value at a time. */
export interface Timed<P> {
  readonly time: number;
  readonly value: P;
}

type TimedQueue<P> = FoldQueue<Timed<P>, { readonly value: P }>;

/** So many values in a row, with no read between them, are a burst. */
const BURST = 32;

/**
 * Values in order of time, ties in the order that they came, and their fold.
 *
 * The newer ones are in a `FoldQueue`, where each costs amortised constant work. That can't take a value out of order,
 * and it folds as it goes, which for a burst of collected values would copy them all for each one. So in those cases
 * its values move to a tree of the older ones. That folds only when it is read: what has changed, and a logarithm more.
 */
export class SortedFold<P> {
  readonly #combiner: Combiner<P>;
  readonly #older = new Tree<ValueNode<P>>();
  #newer: TimedQueue<P> | undefined;
  #latest = -Infinity;
  #unread = 0;

  constructor(combiner: Combiner<P>) {
    this.#combiner = combiner;
  }

  push(item: Timed<P>): void {
    this.#unread++;
    if (item.time >= this.#latest && this.#unread < BURST) {
      (this.#newer ??= this.#createQueue()).push(item);
    } else {
      this.#plantNewer();
      this.#plant(item);
    }
    this.#latest = Math.max(this.#latest, item.time);
  }

  /** Removes the first value. There must be one. */
  shift(): void {
    if (this.#older.first) this.#older.removeAfter(undefined);
    else this.#newer!.shift();
  }

  /** There must be a value. */
  fold(): P {
    this.#unread = 0;
    const { root } = this.#older;
    const newer = this.#newer?.fold();
    if (!root) return newer!.value;
    const older = foldSubtree(root, this.#combiner);
    return newer ? this.#combiner.combine(older, newer.value) : older;
  }

  #createQueue(): TimedQueue<P> {
    return new FoldQueue((older, newer) => ({ value: this.#combiner.combine(older.value, newer.value) }));
  }

  #plantNewer(): void {
    if (!this.#newer) return;
    for (const item of this.#newer.items()) this.#plant(item);
    this.#newer = undefined;
  }

  #plant(item: Timed<P>): void {
    this.#older.insertAfter(this.#older.floor(item.time), new ValueNode(item.time, item.value));
  }
}

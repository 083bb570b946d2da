import { countWhile, Queue } from './queue.js';
import { RankedTree, sizeOf, type Node } from './ranked-tree.js';

/**
 * Items in order of time, ties in the order that they came, which can be read by index. While all come in order, each
 * call takes constant work. Otherwise adding and removing take a logarithm, and `at` its square.
 */
export class SortedQueue<T> {
  readonly #timeOf: (item: T) => number;
  readonly #inOrder = new Queue<T>();
  /**
   * The items that came behind a later one. Each is earlier than the last in order, so those are never the first to
   * run out, and on a tie the item in order came first.
   */
  readonly #stragglers = new RankedTree<T>();

  /** An item's time must not change while it is queued. */
  constructor(timeOf: (item: T) => number) {
    this.#timeOf = timeOf;
  }

  get size(): number {
    return this.#inOrder.size + this.#stragglers.size;
  }

  push(item: T): void {
    const time = this.#timeOf(item);
    const isInOrder = this.#inOrder.size === 0 || time >= this.#timeOf(this.#inOrder.last() as T);
    if (isInOrder) this.#inOrder.push(item);
    else this.#stragglers.add(item, time);
  }

  /** There must be one. */
  first(): T {
    const straggler = this.#leadingStraggler();
    return straggler ? straggler.item : (this.#inOrder.at(0) as T);
  }

  /** Removes the first item. There must be one. */
  shift(): T {
    const straggler = this.#leadingStraggler();
    if (!straggler) return this.#inOrder.shift();
    this.#stragglers.removeFirst();
    return straggler.item;
  }

  /** `undefined` outside the queue. */
  at(index: number): T | undefined {
    let stragglersBefore = 0;
    let node = this.#stragglers.root;
    while (node) {
      const placeAmongStragglers = stragglersBefore + sizeOf(node.left);
      const place = placeAmongStragglers + this.#countInOrderUpTo(node.time);
      if (place === index) return node.item;
      if (place < index) stragglersBefore = placeAmongStragglers + 1;
      node = place < index ? node.right : node.left;
    }
    return this.#inOrder.at(index - stragglersBefore);
  }

  toArray(): T[] {
    if (this.#stragglers.size) this.#mergeStragglers();
    return this.#inOrder.slice();
  }

  /** Moves only the items that are later than a straggler, so a copy after each one costs little more than the copy. */
  #mergeStragglers(): void {
    const inOrder = this.#inOrder;
    const stragglers = this.#stragglers.takeAll();
    const earliest = this.#timeOf(stragglers[0] as T);
    const later = inOrder.cutOff(this.#countInOrderUpTo(earliest));
    // The sort is stable, and has only to merge two runs.
    for (const item of later.concat(stragglers).sort((a, b) => this.#timeOf(a) - this.#timeOf(b))) inOrder.push(item);
  }

  /** The first straggler, if it comes before all that are in order. */
  #leadingStraggler(): Node<T> | undefined {
    const node = this.#stragglers.first();
    return node && node.time < this.#timeOf(this.#inOrder.at(0) as T) ? node : undefined;
  }

  #countInOrderUpTo(time: number): number {
    return countWhile(this.#inOrder, (item) => this.#timeOf(item) <= time);
  }
}

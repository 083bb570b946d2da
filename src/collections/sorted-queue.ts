import { countWhile, Queue } from './queue.js';

/** A node of a treap: in order of time from left to right, and with no higher priority than its parent. */
interface Node<T> {
  readonly item: T;
  readonly time: number;
  readonly priority: number;
  /** How many nodes its subtree has. */
  size: number;
  left: Node<T> | undefined;
  right: Node<T> | undefined;
}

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
  #stragglers: Node<T> | undefined;
  #lastPriority = 0;

  /** An item's time must not change while it is queued. */
  constructor(timeOf: (item: T) => number) {
    this.#timeOf = timeOf;
  }

  get size(): number {
    return this.#inOrder.size + sizeOf(this.#stragglers);
  }

  push(item: T): void {
    const time = this.#timeOf(item);
    const isInOrder = this.#inOrder.size === 0 || time >= this.#timeOf(this.#inOrder.last() as T);
    if (isInOrder) return this.#inOrder.push(item);
    const node = { item, time, priority: this.#nextPriority(), size: 1, left: undefined, right: undefined };
    this.#stragglers = insert(this.#stragglers, node);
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
    this.#stragglers = withoutFirst(this.#stragglers!);
    return straggler.item;
  }

  /** `undefined` outside the queue. */
  at(index: number): T | undefined {
    let stragglersBefore = 0;
    let node = this.#stragglers;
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
    if (this.#stragglers) this.#mergeStragglers();
    return this.#inOrder.slice();
  }

  /** Moves only the items that are later than a straggler, so a copy after each one costs little more than the copy. */
  #mergeStragglers(): void {
    const inOrder = this.#inOrder;
    const stragglers: T[] = [];
    appendItems(this.#stragglers, stragglers);
    this.#stragglers = undefined;

    const earliest = this.#timeOf(stragglers[0] as T);
    const later = inOrder.cutOff(this.#countInOrderUpTo(earliest));
    // The sort is stable, and has only to merge two runs.
    for (const item of later.concat(stragglers).sort((a, b) => this.#timeOf(a) - this.#timeOf(b))) inOrder.push(item);
  }

  /** The first straggler, if it comes before all that are in order. */
  #leadingStraggler(): Node<T> | undefined {
    let node = this.#stragglers;
    while (node?.left) node = node.left;
    return node && node.time < this.#timeOf(this.#inOrder.at(0) as T) ? node : undefined;
  }

  #countInOrderUpTo(time: number): number {
    return countWhile(this.#inOrder, (item) => this.#timeOf(item) <= time);
  }

  /** A linear congruential generator, cut to the 31 bits that an engine stores without boxing. */
  #nextPriority(): number {
    this.#lastPriority = ((Math.imul(this.#lastPriority, 1_664_525) + 1_013_904_223) << 1) >> 1;
    return this.#lastPriority;
  }
}

function sizeOf(tree: Node<unknown> | undefined): number {
  return tree ? tree.size : 0;
}

/** Puts a node behind all that are no later, and returns the new root. */
function insert<T>(root: Node<T> | undefined, node: Node<T>): Node<T> {
  if (!root) return node;
  root.size++;
  const side = node.time < root.time ? 'left' : 'right';
  const child = insert(root[side], node);
  root[side] = child;
  if (child.priority <= root.priority) return root;

  // A rotation: the child takes the root's place.
  const otherSide = side === 'left' ? 'right' : 'left';
  root[side] = child[otherSide];
  child[otherSide] = root;
  child.size = root.size;
  root.size = sizeOf(root.left) + 1 + sizeOf(root.right);
  return child;
}

/** Returns the new root. */
function withoutFirst<T>(root: Node<T>): Node<T> | undefined {
  if (!root.left) return root.right;
  root.left = withoutFirst(root.left);
  root.size--;
  return root;
}

function appendItems<T>(tree: Node<T> | undefined, items: T[]): void {
  if (!tree) return;
  appendItems(tree.left, items);
  items.push(tree.item);
  appendItems(tree.right, items);
}

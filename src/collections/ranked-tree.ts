// A treap whose nodes know the sizes of their subtrees, so that an item is found by its index. `Tree` can't serve:
// it has no sizes, and keeping them there would slow down every window for the sake of `SortedQueue` alone.

/** In order of time from left to right, and with no higher priority than its parent. */
export interface Node<T> {
  readonly item: T;
  readonly time: number;
  readonly priority: number;
  /** How many nodes its subtree has. */
  size: number;
  left: Node<T> | undefined;
  right: Node<T> | undefined;
}

/** Items in order of time, ties in the order that they came. */
export class RankedTree<T> {
  #root: Node<T> | undefined;
  #lastPriority = 0;

  get root(): Node<T> | undefined {
    return this.#root;
  }

  get size(): number {
    return sizeOf(this.#root);
  }

  add(item: T, time: number): void {
    const node = { item, time, priority: this.#nextPriority(), size: 1, left: undefined, right: undefined };
    this.#root = insert(this.#root, node);
  }

  first(): Node<T> | undefined {
    let node = this.#root;
    while (node?.left) node = node.left;
    return node;
  }

  /** There must be one. */
  removeFirst(): void {
    this.#root = withoutFirst(this.#root!);
  }

  /** Removes all items, and gives them in order. */
  takeAll(): T[] {
    const items: T[] = [];
    appendItems(this.#root, items);
    this.#root = undefined;
    return items;
  }

  /** A linear congruential generator, cut to the 31 bits that an engine stores without boxing. */
  #nextPriority(): number {
    this.#lastPriority = ((Math.imul(this.#lastPriority, 1_664_525) + 1_013_904_223) << 1) >> 1;
    return this.#lastPriority;
  }
}

export function sizeOf(tree: Node<unknown> | undefined): number {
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

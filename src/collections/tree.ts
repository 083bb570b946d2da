/** Something that a tree keeps in order of `start`. The start may change while the order stays. */
export class TreeNode<N> {
  start: number;
  next: N | undefined;
  parent: N | undefined;
  left: N | undefined;
  right: N | undefined;
  /** No node has a higher priority than its parent. */
  priority = 0;
  /** Whether the fold of this subtree that was cached still holds. If not, neither do those of the nodes above. */
  isFolded = false;

  constructor(start: number) {
    this.start = start;
  }
}

/** Marks the folds that cover a node as stale. */
export function unfold<N extends TreeNode<N>>(changed: N | undefined): void {
  for (let node = changed; node?.isFolded; node = node.parent) node.isFolded = false;
}

/**
 * An ordered list that is also a treap. Adding at the end and removing at the front take constant expected work, and
 * finding a place takes the logarithm of its distance from the end.
 */
export class Tree<N extends TreeNode<N>> {
  root: N | undefined;
  first: N | undefined;
  last: N | undefined;
  /** Priorities are pseudo-random, so that the same input gives the same shape, and so the same rounding in a sum. */
  #lastPriority = 0;

  /** The last node that starts at or before `time`. */
  floor(time: number): N | undefined {
    let node = this.last;
    if (!node || node.start <= time) return node;
    while (node.parent && node.start > time) node = node.parent;
    let found: N | undefined;
    while (node) {
      if (node.start <= time) found = node;
      node = node.start <= time ? node.right : node.left;
    }
    return found;
  }

  /** The node after `previous`; after `undefined` comes the first. */
  after(previous: N | undefined): N | undefined {
    return previous ? previous.next : this.first;
  }

  nodes(): N[] {
    const nodes: N[] = [];
    for (let node = this.first; node; node = node.next) nodes.push(node);
    return nodes;
  }

  insertAfter(previous: N | undefined, node: N): void {
    const next = this.after(previous);
    this.#link(previous, node);
    this.#link(node, next);

    // Of two neighbours in order, one always has a free place on the side of the other.
    if (previous && !previous.right) {
      previous.right = node;
      node.parent = previous;
    } else if (next) {
      next.left = node;
      node.parent = next;
    } else {
      this.root = node;
    }
    unfold(node.parent);

    node.priority = this.#nextPriority();
    while (node.parent && node.parent.priority < node.priority) this.#rotateUp(node);
  }

  /** Removes the node after `previous`, or with `undefined` the first. There must be one. */
  removeAfter(previous: N | undefined): void {
    const node = this.after(previous)!;
    this.#link(previous, node.next);
    unfold(node);
    while (node.left && node.right) this.#rotateUp(node.left.priority > node.right.priority ? node.left : node.right);
    this.#replace(node, node.left ?? node.right);
    // A dead node that the collector has already promoted would keep all after it alive.
    node.next = node.parent = node.left = node.right = undefined;
  }

  #link(previous: N | undefined, next: N | undefined): void {
    if (previous) previous.next = next;
    else this.first = next;
    if (!next) this.last = previous;
  }

  /** A linear congruential generator, cut to the 31 bits that an engine stores without boxing. */
  #nextPriority(): number {
    this.#lastPriority = ((Math.imul(this.#lastPriority, 1_664_525) + 1_013_904_223) << 1) >> 1;
    return this.#lastPriority;
  }

  /** Rotates a node above its parent, whose fold must be stale. */
  #rotateUp(node: N): void {
    const parent = node.parent!;
    const isLeftChild = parent.left === node;
    this.#replace(node, isLeftChild ? node.right : node.left);
    this.#replace(parent, node);
    if (isLeftChild) node.right = parent;
    else node.left = parent;
    parent.parent = node;
    node.isFolded = false;
  }

  #replace(old: N, node: N | undefined): void {
    const { parent } = old;
    if (node) node.parent = parent;
    if (!parent) this.root = node;
    else if (parent.left === old) parent.left = node;
    else parent.right = node;
  }
}

import { TreeNode } from './tree.js';

/** Joins neighbouring values. It must be associative, and change neither. */
export interface Combiner<P> {
  combine(older: P, newer: P): P;
}

/** A node with a value, which caches the fold of its subtree. */
export abstract class FoldNode<N, P> extends TreeNode<N> {
  /** It holds while the node `isFolded`. */
  fold: P | undefined;

  abstract value(): P;
}

/** A node whose value never changes. */
export class ValueNode<P> extends FoldNode<ValueNode<P>, P> {
  readonly #value: P;

  constructor(start: number, value: P) {
    super(start);
    this.#value = value;
  }

  value(): P {
    return this.#value;
  }
}

/** The fold of a node and all under it. After a change, only the path to that is worked out again. */
export function foldSubtree<N extends FoldNode<N, P>, P>(node: N, combiner: Combiner<P>): P {
  if (!node.isFolded) {
    let fold = node.value();
    if (node.left) fold = combiner.combine(foldSubtree(node.left, combiner), fold);
    if (node.right) fold = combiner.combine(fold, foldSubtree(node.right, combiner));
    node.fold = fold;
    node.isFolded = true;
  }
  return node.fold as P;
}

/** The fold of the nodes from `first` on that start before `end`, in logarithmic work. `first` must be one of them. */
export function foldRange<N extends FoldNode<N, P>, P>(first: N, end: number, combiner: Combiner<P>): P {
  let node = first;
  let fold = first.value();
  // Up to a node above that is in the range, all of the right subtree is.
  for (let above = nextAbove(node); above && above.start < end; above = nextAbove(node)) {
    if (node.right) fold = combiner.combine(fold, foldSubtree(node.right, combiner));
    fold = combiner.combine(fold, above.value());
    node = above;
  }
  return extendBefore(fold, node.right, end, combiner);
}

/** Adds to a fold the nodes of a subtree that start before `end`. */
function extendBefore<N extends FoldNode<N, P>, P>(
  older: P,
  subtree: N | undefined,
  end: number,
  combiner: Combiner<P>,
): P {
  let fold = older;
  let node = subtree;
  while (node) {
    if (node.start >= end) {
      node = node.left;
      continue;
    }
    if (node.left) fold = combiner.combine(fold, foldSubtree(node.left, combiner));
    fold = combiner.combine(fold, node.value());
    node = node.right;
  }
  return fold;
}

/** The first node after a node's subtree. */
function nextAbove<N extends TreeNode<N>>(node: N): N | undefined {
  let above = node.parent;
  while (above && above.start < node.start) above = above.parent;
  return above;
}

import { foldRange, type Combiner, type FoldNode } from './tree-fold.js';

/**
 * Folds a range that slides over a tree's nodes, in amortised constant work, by the two-stack method.
 *
 * The range is split at a pivot, which is where the first range ended. Before the pivot, each node's fold up to it is
 * worked out at once. From the pivot on, one running fold takes in the nodes that enter. Once the range's start has
 * reached the pivot, it is time for a new `SlidingFold`.
 */
export class SlidingFold<N extends FoldNode<N, P>, P> {
  readonly pivot: number;
  /** Set it when a node that the range has reached is added or changed. Ranges then cost logarithmic work in the tree. */
  isStale = false;
  readonly #combiner: Combiner<P>;
  /** The starts of the nodes before the pivot, and their folds up to it. The first node's are on top. */
  readonly #starts: number[] = [];
  readonly #suffixes: P[] = [];
  /** The last node in the range. */
  #newest: N;
  /** The fold from the pivot up to `#newest`, once that is past the pivot. */
  #back: P | undefined;

  /** The first range has the nodes from `first` that start before `end`. */
  constructor(first: N, end: number, combiner: Combiner<P>) {
    this.pivot = end;
    this.#combiner = combiner;
    const nodes: N[] = [];
    for (let node: N | undefined = first; node && node.start < end; node = node.next) nodes.push(node);
    this.#newest = nodes[nodes.length - 1]!;
    let suffix: P | undefined;
    for (const node of nodes.reverse()) {
      suffix = node === this.#newest ? node.value() : combiner.combine(node.value(), suffix as P);
      this.#starts.push(node.start);
      this.#suffixes.push(suffix);
    }
  }

  /** The fold of the nodes from `first`, which is before the pivot, that start before `end`. Neither may go back. */
  slideTo(first: N, end: number): P {
    const combiner = this.#combiner;
    if (this.isStale) return foldRange(first, end, combiner);
    for (let node = this.#newest.next; node && node.start < end; node = node.next) {
      this.#back = this.#hasBack() ? combiner.combine(this.#back as P, node.value()) : node.value();
      this.#newest = node;
    }
    while (this.#starts[this.#starts.length - 1]! < first.start) {
      this.#starts.pop();
      this.#suffixes.pop();
    }
    const front = this.#suffixes[this.#suffixes.length - 1] as P;
    return this.#hasBack() ? combiner.combine(front, this.#back as P) : front;
  }

  #hasBack(): boolean {
    return this.#newest.start >= this.pivot;
  }
}

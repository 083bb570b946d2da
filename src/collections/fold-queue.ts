/**
 * A queue that knows the fold of its items, in amortised constant work, by the two-stack method.
 * `join` need only be associative, and nothing is ever subtracted. An item is its own fold, and may have more to it.
 */
export class FoldQueue<T extends Fold, Fold extends object = T> {
  readonly #join: (older: Fold, newer: Fold) => Fold;
  /** The older items, oldest on top. */
  #front: T[] = [];
  /** For each of those, its fold with all below it. */
  #frontFolds: Fold[] = [];
  /** The newer items as they came, and their fold. */
  #back: T[] = [];
  #backFold: Fold | undefined;

  constructor(join: (older: Fold, newer: Fold) => Fold) {
    this.#join = join;
  }

  /** Oldest first. */
  items(): T[] {
    return [...this.#front].reverse().concat(this.#back);
  }

  /** The oldest item. There must be one. */
  first(): T {
    return this.#front.length ? this.#front[this.#front.length - 1]! : this.#back[0]!;
  }

  /** `undefined` if the queue is empty. */
  fold(): Fold | undefined {
    const folds = this.#frontFolds;
    if (!folds.length) return this.#backFold;
    const frontFold = folds[folds.length - 1]!;
    return this.#backFold ? this.#join(frontFold, this.#backFold) : frontFold;
  }

  push(item: T): void {
    this.#backFold = this.#backFold ? this.#join(this.#backFold, item) : item;
    this.#back.push(item);
  }

  /** Removes the oldest item, if there is one. */
  shift(): void {
    if (!this.#front.length) this.#turnOver();
    this.#front.pop();
    this.#frontFolds.pop();
  }

  #turnOver(): void {
    this.#front = this.#back.reverse();
    this.#back = [];
    this.#backFold = undefined;
    let fold: Fold | undefined;
    for (const item of this.#front) {
      fold = fold ? this.#join(item, fold) : item;
      this.#frontFolds.push(fold);
    }
  }
}

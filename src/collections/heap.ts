/** A binary heap of numbers. */
export class Heap {
  readonly #numbers: number[] = [];

  get size(): number {
    return this.#numbers.length;
  }

  /** `Infinity` if the heap is empty. */
  least(): number {
    return this.#numbers.length ? this.#numbers[0]! : Infinity;
  }

  push(number: number): void {
    this.#raise(number, this.#numbers.length);
  }

  /** The heap must not be empty. */
  removeLeast(): void {
    const numbers = this.#numbers;
    const last = numbers.pop()!;
    if (!numbers.length) return;
    // The hole sinks to a leaf, and the last number rises from there: it seldom has far to go.
    let hole = 0;
    for (let child = 1; child < numbers.length; child = hole * 2 + 1) {
      if (child + 1 < numbers.length && numbers[child + 1]! < numbers[child]!) child++;
      numbers[hole] = numbers[child]!;
      hole = child;
    }
    this.#raise(last, hole);
  }

  /** Puts a number in a free leaf, and lifts it to its place. */
  #raise(number: number, leaf: number): void {
    const numbers = this.#numbers;
    let hole = leaf;
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (numbers[parent]! <= number) break;
      numbers[hole] = numbers[parent]!;
      hole = parent;
    }
    numbers[hole] = number;
  }
}

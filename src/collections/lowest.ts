import { Heap } from './heap.js';

/** The heap is built anew once it has twice as many numbers as are there, and this many more. */
const SLACK = 64;

/** Numbers that come and go, of which the lowest is wanted. A number may be there several times. */
export class Lowest {
  readonly #counts = new Map<number, number>();
  /** It keeps numbers that have gone until they come to the top. */
  #heap = new Heap();

  /** `Infinity` if there is none. */
  get value(): number {
    while (this.#heap.size && !this.#counts.has(this.#heap.least())) this.#heap.removeLeast();
    return this.#heap.least();
  }

  add(number: number): void {
    const count = this.#counts.get(number) ?? 0;
    this.#counts.set(number, count + 1);
    if (count === 0) this.#heap.push(number);
    if (this.#heap.size > this.#counts.size * 2 + SLACK) this.#rebuild();
  }

  remove(number: number): void {
    const count = this.#counts.get(number) ?? 0;
    if (count > 1) this.#counts.set(number, count - 1);
    else this.#counts.delete(number);
  }

  #rebuild(): void {
    this.#heap = new Heap();
    for (const number of this.#counts.keys()) this.#heap.push(number);
  }
}

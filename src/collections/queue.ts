/** Used slots are cut off in bulk, once they outnumber the rest by this many. */
const SLACK = 64;

/** First in, first out, in constant work: an array's own `shift` moves all its items. */
export class Queue<T> {
  /** It starts with one spent slot that holds `undefined`, so that V8 uses the same kind of array for every queue. */
  #items: (T | undefined)[] = [undefined];
  #head = 1;

  get size(): number {
    return this.#items.length - this.#head;
  }

  /** `undefined` outside the queue. */
  at(index: number): T | undefined {
    return index >= 0 && index < this.size ? this.#items[this.#head + index] : undefined;
  }

  last(): T | undefined {
    return this.at(this.size - 1);
  }

  push(item: T): void {
    this.#items.push(item);
  }

  /** Removes the first item. There must be one. */
  shift(): T {
    const item = this.#items[this.#head] as T;
    this.#items[this.#head++] = undefined;
    if (this.#head > this.size + SLACK) {
      this.#items = this.slice();
      this.#head = 0;
    }
    return item;
  }

  /** Removes the items from an index on, and returns them. */
  cutOff(start: number): T[] {
    return this.#items.splice(this.#head + start) as T[];
  }

  slice(start = 0, end = this.size): T[] {
    return this.#items.slice(this.#head + start, this.#head + end) as T[];
  }
}

/** How many items at the front pass `test`. None that passes may follow one that fails. */
export function countWhile<T>(queue: Queue<T>, test: (item: T) => boolean): number {
  let low = 0;
  let high = queue.size;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(queue.at(middle) as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

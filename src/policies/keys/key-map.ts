import { ListTable, type KeyTable } from '../../collections/key-table.js';

/** Keys compare as in a `Map`, but for the arrays in `listKeys`, which compare by their parts. */
export class KeyMap<V> implements KeyTable<V> {
  readonly #byKey = new Map<unknown, V>();
  /** By the length of their keys. */
  readonly #lists = new Map<number, ListTable<V>>();
  readonly #listKeys: WeakSet<object>;

  constructor(listKeys: WeakSet<object>) {
    this.#listKeys = listKeys;
  }

  get size(): number {
    return [...this.#lists.values()].reduce((size, list) => size + list.size, this.#byKey.size);
  }

  get(key: unknown): V | undefined {
    return (typeof key === 'object' ? this.#tableFor(key) : this.#byKey).get(key);
  }

  set(key: unknown, value: V): void {
    this.#tableFor(key).set(key, value);
  }

  delete(key: unknown): void {
    this.#tableFor(key).delete(key);
  }

  values(): V[] {
    return [this.#byKey, ...this.#lists.values()].flatMap((table) => [...table.values()]);
  }

  #tableFor(key: unknown): KeyTable<V> {
    if (!Array.isArray(key) || !this.#listKeys.has(key)) return this.#byKey;
    if (!this.#lists.has(key.length)) this.#lists.set(key.length, new ListTable(key.length, () => new Map()));
    return this.#lists.get(key.length)!;
  }
}

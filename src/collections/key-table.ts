/** Values by key. A `Map` is one. */
export interface KeyTable<V> {
  readonly size: number;
  get(key: unknown): V | undefined;
  set(key: unknown, value: V): void;
  delete(key: unknown): void;
  values(): Iterable<V>;
}

export type CreateTable = <V>() => KeyTable<V>;

/** A table whose keys are lists of one length. It has a level of tables for each part. */
export class ListTable<V> implements KeyTable<V> {
  size = 0;
  readonly #length: number;
  readonly #createLevel: CreateTable;
  readonly #root: KeyTable<unknown>;

  /** `createLevel` makes the tables that say how parts compare. */
  constructor(length: number, createLevel: CreateTable) {
    this.#length = length;
    this.#createLevel = createLevel;
    this.#root = createLevel();
  }

  get(key: unknown): V | undefined {
    if (!Array.isArray(key) || key.length !== this.#length) return undefined;
    let found: unknown = this.#root;
    for (const part of key) found = (found as KeyTable<unknown> | undefined)?.get(part);
    return found as V | undefined;
  }

  set(key: unknown[], value: V): void {
    if (this.get(key) === undefined) this.size++;
    let level = this.#root;
    for (const part of key.slice(0, -1)) {
      if (!level.get(part)) level.set(part, this.#createLevel());
      level = level.get(part) as KeyTable<unknown>;
    }
    level.set(key.at(-1), value);
  }

  delete(key: unknown[]): void {
    if (this.get(key) === undefined) return;
    this.size--;
    deleteUnder(this.#root, key);
  }

  values(): V[] {
    let found: unknown[] = [this.#root];
    for (let depth = 0; depth < this.#length; depth++) {
      found = found.flatMap((level) => [...(level as KeyTable<unknown>).values()]);
    }
    return found as V[];
  }
}

/** Deletes an entry, and the levels that it leaves empty. */
function deleteUnder(level: KeyTable<unknown>, [part, ...rest]: unknown[]): void {
  if (rest.length) {
    const below = level.get(part) as KeyTable<unknown>;
    deleteUnder(below, rest);
    if (below.size) return;
  }
  level.delete(part);
}

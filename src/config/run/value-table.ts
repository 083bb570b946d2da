import type { KeyTable } from '../../collections/key-table.js';
import { hasMethod } from '../../errors/show.js';

/** Anything deeper is taken to lead back to itself. */
const MAX_DEPTH = 32;
/** Values in all. It keeps an object that has the same part many times over from taking for ever. */
const MAX_PARTS = 10_000;

/** A table in which arrays, plain objects and dates compare by their value. Other keys compare as in a `Map`. */
export class ValueTable<V> implements KeyTable<V> {
  readonly #byKey = new Map<unknown, V>();
  readonly #byText = new Map<string, V>();

  get size(): number {
    return this.#byKey.size + this.#byText.size;
  }

  get(key: unknown): V | undefined {
    const text = textOfKey(key);
    return text === undefined ? this.#byKey.get(key) : this.#byText.get(text);
  }

  set(key: unknown, value: V): void {
    const text = textOfKey(key);
    if (text === undefined) this.#byKey.set(key, value);
    else this.#byText.set(text, value);
  }

  delete(key: unknown): void {
    const text = textOfKey(key);
    if (text === undefined) this.#byKey.delete(key);
    else this.#byText.delete(text);
  }

  values(): V[] {
    return [...this.#byKey.values(), ...this.#byText.values()];
  }
}

/** A key that stays as it is when the event that it came from is changed or used again. */
export function steadyKey(key: unknown): unknown {
  return typeof key !== 'object' || textOfKey(key) === undefined ? key : copyOf(key);
}

function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  if (hasMethod(value, 'getTime')) return new Date(Number(value));
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, copyOf(part)]));
}

/** The same text for equal objects. `undefined` for a key that is no object, or holds more than data. */
function textOfKey(key: unknown): string | undefined {
  return typeof key === 'object' && key !== null ? textOf(key, 0, { partsLeft: MAX_PARTS }) : undefined;
}

function textOf(value: unknown, depth: number, budget: { partsLeft: number }): string | undefined {
  if (depth > MAX_DEPTH || --budget.partsLeft < 0) return undefined;
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return `${typeof value} ${value}`;
  if (hasMethod(value, 'getTime')) return `date ${Number(value)}`;
  if (!Array.isArray(value) && !isPlainObject(value)) return undefined;

  const parts: string[] = [];
  for (const name of Object.keys(value).sort()) {
    const part = textOf((value as Record<string, unknown>)[name], depth + 1, budget);
    if (part === undefined) return undefined;
    parts.push(`${JSON.stringify(name)}:${part}`);
  }
  return Array.isArray(value) ? `[${parts.join()}]` : `{${parts.join()}}`;
}

/** In any realm. */
function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

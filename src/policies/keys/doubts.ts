import { warn, type Named } from '../../errors/label.js';
import { hasMethod, show } from '../../errors/show.js';

/** After so many different objects with no two equal, they are taken to be meant as keys. */
const MOST_EXAMINED = 10_000;

const LIST_CURE = 'Write a list of selectors: keyBy: [(v) => v.a, (v) => v.b].';
const DATE_CURE =
  'Give its getTime(), by itself or in a list of selectors: keyBy: [(v) => v.a, (v) => v.day.getTime()].';

/** Warns, once, of a `keyBy` that makes a new object where it means the same key. */
export class KeyDoubts {
  readonly #owner: Named;
  readonly #hasKeyBy: boolean;
  readonly #objects = new WeakSet<object>();
  /** Those objects as JSON. It is gone once the doubt is settled. */
  #texts: Set<string> | undefined = new Set();

  /** Without `hasKeyBy`, each value is its own key. */
  constructor(owner: Named, hasKeyBy: boolean) {
    this.#owner = owner;
    this.#hasKeyBy = hasKeyBy;
  }

  examine(key: object): void {
    if (!this.#texts || this.#objects.has(key)) return;
    this.#objects.add(key);
    if (hasMethod(key, 'then')) return this.#warn('a Promise', 'Nothing here is awaited: resolve it first.');
    const text = textOf(key);
    if (text === undefined) return;
    if (this.#texts.has(text)) {
      return this.#warn(`a new but equal ${show(key)}`, hasMethod(key, 'getTime') ? DATE_CURE : LIST_CURE);
    }
    this.#texts.add(text);
    if (this.#texts.size > MOST_EXAMINED) this.#texts = undefined;
  }

  #warn(key: string, cure: string): void {
    this.#texts = undefined;
    const fault = this.#hasKeyBy
      ? `keyBy gave ${key}, and each new object is another key. ${cure}`
      : `got ${key}, and each new object is another value. Say what makes two the same, as in keyBy: (v) => v.id.`;
    warn(this.#owner, fault);
  }
}

/** Only an array, a plain object or a `Date` is known by what it holds. */
function textOf(key: object): string | undefined {
  const isData = Array.isArray(key) || hasMethod(key, 'getTime') || key.constructor?.name === 'Object';
  try {
    return isData ? JSON.stringify(key) : undefined;
  } catch {
    return undefined;
  }
}

import { ListTable, type CreateTable, type KeyTable } from '../../collections/key-table.js';
import { callbackError } from '../../errors/guard.js';
import type { Named } from '../../errors/label.js';
import type { AnyWindow } from '../../events/event.js';
import type { Callback, Rule } from '../../options/rules.js';
import { KeyDoubts } from './doubts.js';
import { KeyMap } from './key-map.js';

/** A function for each part of a key `K`, which is a tuple. It has the two halves of `KeySelectors`. */
type KeyFunctions<T, K> =
  | ({ readonly [Part in keyof K]: (value: T) => K[Part] } & readonly unknown[])
  | readonly [(value: T) => never, ...((value: T) => never)[]];

/** The `keyBy` of an operator that takes any value: a function, or one for each part of the key. */
export type KeyOfValue<T, K> = ((value: T) => K) | KeyFunctions<T, K>;

/** A checked `keyBy`: how a key is read, and how keys compare. */
export interface Keying {
  /** A window gives it an event's content and the event, and a delay the value. */
  readonly keyOf: Callback;
  readonly createTable: CreateTable;
  /** With one selector: the arrays that its tables compare by their parts. */
  readonly listKeys?: WeakSet<object>;
  /** With a list: its length. */
  readonly partCount?: number;
  /** Each policy that has it only ever sees one key, and needs no table. */
  readonly isOneKey?: boolean;
}

/** What a policy file's `keyBy` gives for a value that lacks the path, where such a value shares a key with no other. */
export const NO_KEY = /* @__PURE__ */ Symbol.for('rxjs-windowing.noKey');

/** Call it for a key that `keyOf` didn't give. If that is a list of parts, it then compares by them. */
export function adoptKey(keying: Keying | undefined, key: unknown): unknown {
  if (Array.isArray(key) && key.length) keying?.listKeys?.add(key);
  return key;
}

/** The keying whose key is the list of several others' keys. `createLevel` says how each of those compares. */
export function listKeying(parts: readonly Callback[], createLevel: CreateTable): Keying {
  return {
    partCount: parts.length,
    keyOf: (content, event) => parts.map((part) => part(content, event)),
    createTable: <V>(): KeyTable<V> => new ListTable<V>(parts.length, createLevel),
  };
}

const itself: Callback = (value) => value;

/** The keying of one selector. */
function keyingOf(select: Callback, name: string, owner: Named): Keying {
  const doubts = new KeyDoubts(owner, select !== itself);
  const listKeys = new WeakSet<object>();
  const keyOf: Callback = (content, event) => {
    let key: unknown;
    try {
      key = event === undefined ? select(content) : select(content, event);
    } catch (cause) {
      throw callbackError(name, cause);
    }
    if (typeof key !== 'object' || key === null) return key;
    if (isListKeyOf(event ?? content, key)) listKeys.add(key);
    else doubts.examine(key);
    return key;
  };
  return { keyOf, listKeys, createTable: () => new KeyMap(listKeys) };
}

/** The keying in which each value is its own key. */
export function keyingByValue(owner: Named): Keying {
  return keyingOf(itself, 'keyBy', owner);
}

/** A stage that takes an earlier window's list of parts as it is means the same key. */
function isListKeyOf(input: unknown, key: object): boolean {
  const window = input as Partial<AnyWindow> | null | undefined;
  return Array.isArray(key) && key.length > 0 && window?.key === key && window.revision !== undefined;
}

export const keyRule: Rule<Keying> = {
  expected: 'a function, or a list of functions',
  read(value, name, owner = {}) {
    const selectors = [value].flat();
    if (!selectors.length || selectors.some((selector) => typeof selector !== 'function')) return undefined;
    const keyings = selectors.map((selector) => keyingOf(selector as Callback, name, owner));
    const parts = keyings.map(({ keyOf }) => keyOf);
    return Array.isArray(value) ? listKeying(parts, () => new Map()) : keyings[0];
  },
};

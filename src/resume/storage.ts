import { hasMethod } from '../errors/show.js';
import { rule, type Rule } from '../options/rules.js';

/** Keeps text by name, synchronously or with Promises: `localStorage`, localForage, unstorage or `fileStorage(folder)`. */
export interface StateStorage {
  /** The text, or `null` or `undefined` if there is no such item. */
  getItem(name: string): unknown;
  setItem(name: string, text: string): unknown;
  removeItem(name: string): unknown;
}

/** Under this, a storage of ours has a method that locks an item. It is registered, so that both our builds know it. */
export const LOCK = /* @__PURE__ */ Symbol.for('rxjs-windowing.lock');

export interface LockingStorage extends StateStorage {
  /** Gives the function that unlocks the item, or throws an `ItemInUseError`. */
  [LOCK](name: string): () => void;
}

export const storageRule: Rule<StateStorage> = {
  .../* @__PURE__ */ rule('an object with getItem, setItem and removeItem, such as localStorage', (value) =>
    ['getItem', 'setItem', 'removeItem'].every((method) => hasMethod(value, method)),
  ),
  advice(value) {
    if (typeof value === 'string') return 'For a folder, write fileStorage(folder), from rxjs-windowing/node.';
    return value ? undefined : 'Where there is none, as in a server render, use the operator without resumable.';
  },
};

export const nameRule: Rule<string> = /* @__PURE__ */ rule(
  'the name of an item: a string that is not empty',
  (value) => typeof value === 'string' && value !== '',
);

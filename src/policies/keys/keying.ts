import { ListTable, type CreateTable, type KeyTable } from '../../collections/key-table.js';
import { callbackError } from '../../errors/guard.js';
import type { Named } from '../../errors/label.js';
import type { Callback, Rule } from '../../options/rules.js';
import { KeyDoubts } from './doubts.js';

/** A checked `keyBy`: how a key is read, and how keys compare. */
export interface Keying {
  /** A window gives it an event's content and the event, and a delay the value. */
  readonly keyOf: Callback;
  readonly createTable: CreateTable;
}

/** The keying whose key is the list of several others' keys. `createLevel` says how each of those compares. */
export function listKeying(parts: readonly Callback[], createLevel: CreateTable): Keying {
  return {
    keyOf: (content, event) => parts.map((part) => part(content, event)),
    createTable: <V>(): KeyTable<V> => new ListTable<V>(parts.length, createLevel),
  };
}

const createMap: CreateTable = () => new Map();

function checkedSelector(select: Callback, name: string, owner: Named): Callback {
  const doubts = new KeyDoubts(owner);
  return (content, event) => {
    let key: unknown;
    try {
      key = event === undefined ? select(content) : select(content, event);
    } catch (cause) {
      throw callbackError(name, cause);
    }
    if (typeof key === 'object' && key !== null) doubts.examine(key);
    return key;
  };
}

export const keyRule: Rule<Keying> = {
  expected: 'a function, or a list of functions',
  read(value, name, owner = {}) {
    const selectors = [value].flat();
    if (!selectors.length || selectors.some((selector) => typeof selector !== 'function')) return undefined;
    const parts = selectors.map((selector) => checkedSelector(selector as Callback, name, owner));
    return Array.isArray(value) ? listKeying(parts, createMap) : { keyOf: parts[0]!, createTable: createMap };
  },
};

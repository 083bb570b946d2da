// The functions that stand for a description's paths.
import type { CreateTable } from '../../collections/key-table.js';
import type { Named } from '../../errors/label.js';
import { isEvent } from '../../events/event.js';
import type { Callback } from '../../options/rules.js';
import { listKeying, type Keying } from '../../policies/keys/keying.js';
import type { PathUse } from '../../policies/policy-type.js';
import { warningReader } from '../path.js';
import { steadyKey, ValueTable } from './value-table.js';

/** The stage whose paths are read. */
export interface PathOwner extends Named {
  /** Its callbacks get any value, and not an event's content and the event. */
  readonly takesAnyValue: boolean;
}

/** Gives a callback of a content and its input the arguments that its owner calls it with. */
export function forOwner(owner: PathOwner, callback: Callback): Callback {
  return owner.takesAnyValue ? (input): unknown => callback(isEvent(input) ? input.content : input, input) : callback;
}

/** The function for `{ "field": path }`. */
export function fieldCallback(path: string, use: PathUse, owner: PathOwner): Callback {
  const read = warningReader(path, owner, use.ifMissing);
  return forOwner(owner, (content) => {
    const value = read(content);
    return value === undefined ? use.fallback : value;
  });
}

const createTable: CreateTable = () => new ValueTable();

/** With `readsWindowKey`, the input is a window that was keyed alike. One from before a change of policy may have no key. */
export function keyingOf(
  keyBy: string | readonly string[],
  use: PathUse,
  owner: PathOwner,
  readsWindowKey: boolean,
): Keying {
  const parts = [keyBy].flat().map((path): Callback => {
    const read = warningReader(path, owner, use.ifMissing);
    return (content) => steadyKey(read(content));
  });
  const isList = Array.isArray(keyBy);
  const keying = isList ? listKeying(parts, createTable) : { keyOf: parts[0]!, createTable };
  const fitsTable = (key: unknown): boolean => !isList || (Array.isArray(key) && key.length === parts.length);
  const isMissing = (key: unknown): boolean => (isList ? (key as unknown[]).includes(undefined) : key === undefined);

  let { keyOf } = keying;
  if (readsWindowKey) {
    keyOf = (content, input): unknown =>
      isEvent(input) && 'key' in input && fitsTable(input.key) ? input.key : keying.keyOf(content);
  }
  const { fallback } = use;
  const keyOrFallback: Callback = (content, input) => {
    const key = keyOf(content, input);
    return isMissing(key) ? fallback : key;
  };
  return { ...keying, keyOf: forOwner(owner, fallback !== undefined ? keyOrFallback : keyOf) };
}

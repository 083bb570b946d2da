// The functions that stand for a description's paths.
import type { CreateTable } from '../../collections/key-table.js';
import type { Named } from '../../errors/label.js';
import { isEvent } from '../../events/event.js';
import { extend } from '../../options/extend.js';
import type { Callback } from '../../options/rules.js';
import { listKeying, type Keying } from '../../policies/keys/keying.js';
import type { PathUse } from '../../policies/policy-type.js';
import { pathReader, warningReader, type Reader } from '../path.js';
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

function isMissing(value: unknown, { isNullMissing = false }: PathUse): boolean {
  return value === undefined || (isNullMissing && value === null);
}

/** The function for a path, or for `{ "field": path }`. */
export function fieldCallback(path: string, use: PathUse, owner: PathOwner): Callback {
  const read = warningReader(path, owner, use.ifMissing);
  return forOwner(owner, (content) => {
    const value = read(content);
    return isMissing(value, use) ? use.fallback : value;
  });
}

export type KeyPaths = string | readonly string[];

const createTable: CreateTable = () => new ValueTable();

/**
 * A path that the windows before were keyed by, alone or in a list, reads that from their key. Any other is left to
 * `read`.
 */
export function orWindowsKey(path: string, windowsKeyBy: KeyPaths | undefined, read: Reader): Callback {
  const index = [windowsKeyBy].flat().indexOf(path);
  if (index < 0) return read;
  return (content, input) => {
    // A window from before a change of policy may have no key, or another.
    if (!isEvent(input) || !('key' in input)) return read(content);
    return Array.isArray(windowsKeyBy) && Array.isArray(input.key) ? input.key[index] : input.key;
  };
}

/** What an aggregate reads. A path that the windows before were keyed by reads their key, unless their content has it too. */
export function measureReader(path: string, windowsKeyBy: KeyPaths | undefined, owner: Named): Callback {
  const read = warningReader(path, owner, 'adds no value to the aggregate');
  const readKey = orWindowsKey(path, windowsKeyBy, read);
  if (readKey === read) return read;
  const readContent = pathReader(path);
  return (content, input) => {
    const value = readContent(content);
    return value === undefined ? readKey(content, input) : value;
  };
}

export function keyingOf(keyBy: KeyPaths, windowsKeyBy: KeyPaths | undefined, use: PathUse, owner: PathOwner): Keying {
  const parts = [keyBy].flat().map((path) => {
    const read = warningReader(path, owner, use.ifMissing);
    return orWindowsKey(path, windowsKeyBy, (content) => steadyKey(read(content)));
  });
  const isList = Array.isArray(keyBy);
  const keying = isList ? listKeying(parts, createTable) : { keyOf: parts[0]!, createTable };
  const keyOrFallback: Callback = (content, input) => {
    const key = keying.keyOf(content, input);
    const lacksPart = isList ? (key as unknown[]).some((part) => isMissing(part, use)) : isMissing(key, use);
    return lacksPart ? use.fallback : key;
  };
  return extend(keying, { keyOf: forOwner(owner, use.fallback === undefined ? keying.keyOf : keyOrFallback) });
}

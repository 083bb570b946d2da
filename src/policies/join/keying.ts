import { isRecord, type Callback, type Rule } from '../../options/rules.js';
import { keyRule, type Keying } from '../keys/keying.js';
import { LEFT } from './lane.js';

/** 0 for a selector that is no list. */
function countParts(selectors: unknown): number {
  return Array.isArray(selectors) ? selectors.length : 0;
}

/** Reads each input's events by its own keying. Both have keys of one shape, so the left's tables serve for both. */
function keyingBySide(left: Keying, right: Keying): Keying {
  const keyOf: Callback = (content, event, input) => {
    if (input === LEFT) return left.keyOf(content, event);
    const key = right.keyOf(content, event);
    if (Array.isArray(key) && right.listKeys?.has(key)) left.listKeys?.add(key);
    return key;
  };
  return { ...left, keyOf };
}

export const joinKeyRule: Rule<Keying> = {
  expected: 'a function, a list of functions, or { left, right } with one of those for each',
  read(value, name, owner) {
    if (!isRecord(value)) return keyRule.read(value, name, owner);
    const left = keyRule.read(value['left'], `${name}.left`, owner);
    const right = keyRule.read(value['right'], `${name}.right`, owner);
    const isWellFormed = Object.keys(value).length === 2 && countParts(value['left']) === countParts(value['right']);
    return left && right && isWellFormed ? keyingBySide(left, right) : undefined;
  },
  advice(value) {
    if (!isRecord(value)) return undefined;
    const missing = ['left', 'right'].filter((side) => value[side] === undefined);
    if (missing.length === 1)
      return `Its ${missing[0]} is missing. For one selector for both, give it as keyBy itself.`;
    return countParts(value['left']) !== countParts(value['right'])
      ? 'Keys of different shapes never match: give two functions, or two lists of one length.'
      : undefined;
  },
};

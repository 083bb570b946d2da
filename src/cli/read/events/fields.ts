import { pathReader } from '../../../config/path.js';
import { show } from '../../../errors/show.js';
import { refusal } from '../../../options/rules.js';
import { parseInstant } from '../../../time/instant.js';
import { BadInput } from '../../faults.js';
import type { Role } from '../../policy/needs.js';
import type { Reading } from '../options.js';
import type { TimeReader } from './times.js';

/** Gives a field's value as the policy should get it. */
type Check = (value: unknown, line: number) => unknown;

/**
 * Readies the fields that the policy reads. A fault is found here, where its line is known: the policy might
 * meet the event only after a delay.
 */
export function fieldChecker(reading: Reading, times: TimeReader): (content: unknown, line: number) => void {
  const checks: Record<Role, (path: string) => Check> = {
    number: (path) => numberCheck(path, reading),
    key: (path) => keyCheck(path, reading),
    instant: (path) => (value, line) => {
      const asWritten = parseInstant(value);
      const time = typeof value === 'number' && !Number.isNaN(asWritten) ? asWritten : times.read(value, path, line);
      return time === asWritten ? value : new Date(time).toISOString();
    },
    value: () => (value) => value,
  };
  const fields = [...reading.roles].map(([path, role]) => ({
    path,
    read: pathReader(path),
    check: checks[role](path),
  }));
  return (content, line) => {
    for (const { path, read, check } of fields) {
      const value = read(content);
      try {
        const checked = value === undefined ? value : check(value, line);
        if (checked !== value) replace(content, path, checked);
      } catch (fault) {
        // Leaving such events out is what a filter is for.
        if (!reading.isFilteredOut(content)) throw fault;
      }
    }
  };
}

function numberCheck(path: string, { dropsInvalid }: Reading): Check {
  return (value, line) => {
    if (typeof value === 'number' || value === null) return value;
    // The JSON reader keeps long integers as text.
    if (typeof value === 'string' && /^-?\d{16,300}$/.test(value)) return +value;
    if (dropsInvalid) return value;
    throw new BadInput(refusal(show(path), { expected: 'a number, since the policy computes with it' }, value), line);
  };
}

/** JSON states its types, so "7" and 7 stay two keys, as they would be live. That is seldom meant. */
function keyCheck(path: string, { warn }: Reading): Check {
  const types = new Set<string>();
  return (value, line) => {
    const isNumeral = typeof value === 'string' && /^(0|[1-9]\d{0,14})$/.test(value);
    if ((isNumeral || typeof value === 'number') && types.add(typeof value).size > 1) {
      warn(
        `key ${path}`,
        `${show(path)} has numbers both with and without quotes, and "7" is another key than 7.`,
        line,
      );
    }
    return typeof value === 'string' ? value.normalize() : value;
  };
}

/** Sets a field that `pathReader` has found. */
function replace(content: unknown, path: string, value: unknown): void {
  const dot = path.lastIndexOf('.');
  const [parent, name] = [dot > 0 ? pathReader(path.slice(0, dot))(content) : content, path.slice(dot + 1)];
  const has = (holder: unknown, key: string): holder is object => Object.hasOwn(holder ?? {}, key);
  if (has(parent, name)) Reflect.set(parent, name, value);
  else if (has(content, path)) Reflect.set(content, path, value);
}

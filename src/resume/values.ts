// Any state as text, by devalue. That is an ES module only, so the build puts a copy of it into this file's CommonJS form.
import { defaultParseOperations, DevalueError, parse, stringify } from 'devalue';
import { InputError } from '../errors/errors.js';
import { hasMethod, printable } from '../errors/show.js';

/** devalue refuses an object with an own `__proto__`. As a list of entries, that name is only text. */
const REDUCERS = {
  Entries: (value: unknown): unknown =>
    typeof value === 'object' &&
    value !== null &&
    Object.hasOwn(value, '__proto__') &&
    isPlain(value) &&
    Object.entries(value),
};
const REVIVERS = { Entries: (entries: [string, unknown][]): unknown => Object.fromEntries(entries) };

/** A few characters can claim a list with holes of any length, which it would take for ever to go through. */
const LONGEST_WITH_HOLES = 1_000_000;

function isTooSparse(value: object): boolean {
  return Array.isArray(value) && value.length > LONGEST_WITH_HOLES && Object.keys(value).length < value.length;
}

function createSparseArray(length: number): unknown[] {
  if (length > LONGEST_WITH_HOLES) throw new RangeError(`it claims a list of ${length}`);
  return defaultParseOperations.createSparseArray(length);
}

/** devalue would take a subclass of `Map` for a `Map`. Given as an object, it is refused as other instances are. */
function tagOf(value: object): string {
  if (isTooSparse(value)) return 'Object';
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  return tag === 'Object' || tag.endsWith(classOf(value)) ? tag : 'Object';
}

function isPlain(value: object): boolean {
  return Object.getPrototypeOf(value) === null || classOf(value) === 'Object';
}

function classOf(value: object): string {
  return (Object.getPrototypeOf(value) as object | null)?.constructor?.name || 'a class with no name';
}

/** Half of a surrogate pair would not survive UTF-8. */
const LONE_SURROGATE = /\p{Surrogate}/gu;

/** Throws an `InputError` for what can't be saved. `describePlace` words a path from the root, such as `.a[0].b`. */
export function valueToText(value: unknown, describePlace: (path: string) => string): string {
  try {
    const text = stringify(value, REDUCERS, { operations: { tagOf } });
    return text.replace(LONE_SURROGATE, (half) => `\\u${half.charCodeAt(0).toString(16)}`);
  } catch (cause) {
    const fault =
      cause instanceof DevalueError
        ? `${kindOf(cause.value)} can't be saved, and there is one ${describePlace(cause.path)}.`
        : `the state can't be saved: ${(cause as Partial<Error> | null)?.message}.`;
    const cure = 'Map it to plain data first. A Date, Map, Set or bigint will do too.';
    throw new InputError(printable(`${fault} ${cure}`), { cause });
  }
}

export function valueFromText(text: string): unknown {
  return parse(text, REVIVERS, { operations: { createSparseArray } });
}

function kindOf(value: unknown): string {
  if (typeof value !== 'object' || value === null) return `a ${typeof value}`;
  if (hasMethod(value, 'then')) return 'a Promise';
  if (isTooSparse(value)) return `a list with holes that is longer than ${LONGEST_WITH_HOLES}`;
  return classOf(value) === 'Object' ? 'an object with a symbol for a key' : `an instance of ${classOf(value)}`;
}

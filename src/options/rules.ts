import type { SchedulerLike } from 'rxjs';
import { InputError } from '../errors/errors.js';
import { guard } from '../errors/guard.js';
import type { Named } from '../errors/label.js';
import { hasMethod, show } from '../errors/show.js';

/** What an option accepts. */
export interface Rule<T> {
  /** Completes the sentence "x must be …". */
  readonly expected: string;
  /** The value as the code uses it, or `undefined` if it is refused. `name` is the option's, and `owner` has the option. */
  read(value: unknown, name: string, owner?: Named): T | undefined;
  /** A sentence for a refused value that is a known slip. */
  advice?(value: unknown): string | undefined;
}

export type Callback = (...args: unknown[]) => unknown;

/** A rule that takes a value as it is. */
export function rule<T>(expected: string, accepts: (value: unknown) => boolean): Rule<T> {
  return { expected, read: (value) => (accepts(value) ? (value as T) : undefined) };
}

export function oneOf<const T extends string>(...choices: T[]): Rule<T> {
  return rule(choices.map(show).join(' or '), (value) => choices.includes(value as T));
}

/** Takes a function, and guards it: what it throws is reported under the option's name. */
export const callback: Rule<Callback> = {
  expected: 'a function',
  read: (value, name) => (typeof value === 'function' ? guard(name, value as Callback) : undefined),
};

export function orCallback<T, F = Callback>(other: Rule<T>): Rule<T | F> {
  return {
    ...other,
    expected: `${other.expected}, or a function`,
    read: (value, name) => (callback.read(value, name) as F | undefined) ?? other.read(value, name),
  };
}

/** Whether a value is an object of names and values, and no array, `Date` or `Map`. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export const flag = /* @__PURE__ */ rule<boolean>('true or false', (value) => typeof value === 'boolean');
export const text = /* @__PURE__ */ rule<string>('a string', (value) => typeof value === 'string');
export const record = /* @__PURE__ */ rule<Record<string, unknown>>('an object', isRecord);
export const scheduler = /* @__PURE__ */ rule<SchedulerLike>('a scheduler', (value) => hasMethod(value, 'schedule'));

export const count = /* @__PURE__ */ rule<number>(
  'a whole number above 0',
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
);
/** A count, or `Infinity` for no limit. */
export const limit = /* @__PURE__ */ rule<number>(
  'a whole number above 0',
  (value) => (Number.isInteger(value) || value === Infinity) && (value as number) > 0,
);

/** The sentences for a value that a rule refused. */
export function refusal(name: string, by: Pick<Rule<unknown>, 'expected' | 'advice'>, value: unknown): string {
  const advice = hasMethod(value, 'then') ? 'Nothing here is awaited: resolve it first.' : by.advice?.(value);
  const fault = `${name} must be ${by.expected}; got ${show(value)}.`;
  return advice ? `${fault} ${advice}` : fault;
}

/** Reads a value that came with the stream, where a fault is bad input and not a bad option. */
export function readInput<T>(name: string, by: Rule<T>, value: unknown): T {
  const read = by.read(value, name);
  if (read === undefined) throw new InputError(refusal(name, by, value));
  return read;
}

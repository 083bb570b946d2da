import { InputError } from './errors.js';
import { messageOf, printable } from './show.js';

/** The error for what a user's callback threw, under the callback's name. */
export function callbackError(name: string, cause: unknown): InputError {
  return new InputError(`${name} threw: ${printable(messageOf(cause))}`, { cause });
}

/** Wraps a user's callback so that what it throws is reported under the callback's name. */
export function guard<A extends unknown[], R>(name: string, callback: (...args: A) => R): (...args: A) => R {
  return (...args) => {
    try {
      return callback(...args);
    } catch (cause) {
      throw callbackError(name, cause);
    }
  };
}

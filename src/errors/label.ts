import { acrossBuilds } from './builds.js';
import { InputError, LimitExceededError } from './errors.js';
import { printable } from './show.js';

/** Whatever errors and warnings are about: an operator or class, and the `id` that the user gave it. */
export interface Named {
  readonly name?: string;
  readonly id?: string;
}

/** Puts the name and id before a message. */
export function labelled({ name, id }: Named, message: string): string {
  if (!name) return message;
  return printable(id ? `${name} "${id}": ${message}` : `${name}: ${message}`);
}

const passedOn = /* @__PURE__ */ acrossBuilds('passedOn', /* @__PURE__ */ new WeakSet<Error>());

/** Marks an error as one that a user's stream gave, which gets no label even if its class is ours, and returns it. */
export function passOn(error: unknown): unknown {
  if (error instanceof Error) passedOn.add(error);
  return error;
}

/** One of our errors again, with its message labelled. Any other error is returned as it is. */
export function labelledError(owner: Named, error: unknown): unknown {
  if (!(error instanceof InputError || error instanceof LimitExceededError) || passedOn.has(error)) return error;
  // As the options, the old error hands on its `cause`, if it has one.
  return new (error.constructor as typeof InputError)(labelled(owner, error.message), error);
}

export function warn(owner: Named, message: string): void {
  console.warn(labelled(owner, message));
}

// `ifInvalid: 'drop'` is for an input that is refused. An `InputError` can also come after an input has been taken,
// from a window that it closes or from `onDrop`, and dropping the input would not cure that.
import { acrossBuilds } from './builds.js';
import { InputError } from './errors.js';

const notAboutTheInput = /* @__PURE__ */ acrossBuilds('notAboutTheInput', /* @__PURE__ */ new WeakSet<InputError>());

/** Marks an error as no fault of the input at hand, and returns it. */
export function excuseInput(error: unknown): unknown {
  if (error instanceof InputError) notAboutTheInput.add(error);
  return error;
}

export function refusesInput(error: unknown): error is InputError {
  return error instanceof InputError && !notAboutTheInput.has(error);
}

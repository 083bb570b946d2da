import { PolicyError } from '../errors/errors.js';
import { labelled } from '../errors/label.js';
import { refusal, type Rule } from './rules.js';

/** Checks one argument that isn't part of an options object, such as the `selector` of `sumOf`. */
export function checkArgument<T>(owner: string, name: string, rule: Rule<T>, value: unknown): T {
  const read = rule.read(value, name);
  if (read !== undefined) return read;
  const message = refusal(name, rule, value);
  throw new PolicyError(labelled({ name: owner }, message), [{ path: name, message }]);
}

import { PolicyError } from '../../errors/errors.js';
import type { Fields, PolicyDescription } from '../description.js';
import { entriesIn } from './by-name.js';
import { parsePolicy, type ParseOptions } from './parse.js';

/** Reads policies by name. Each stands alone: a fault stays with its name, and its paths start below that. */
export function parseNamed(policies: Fields, options?: ParseOptions): Map<string, PolicyDescription | PolicyError> {
  return new Map(entriesIn(policies).map(([name, given]) => [name, descriptionOrFault(given, options)]));
}

function descriptionOrFault(given: unknown, options: ParseOptions | undefined): PolicyDescription | PolicyError {
  try {
    return parsePolicy(given, options);
  } catch (error) {
    if (error instanceof PolicyError) return error;
    throw error;
  }
}

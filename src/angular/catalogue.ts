import { stagesOf, type PolicyDescription } from '../config/description.js';
import { canBeByName } from '../config/read/by-name.js';
import { parseNamed } from '../config/read/named-policies.js';
import { PolicyError, policyError } from '../errors/errors.js';
import { show } from '../errors/show.js';
import { refusal } from '../options/rules.js';

/** What is known of a policy. With both, the description is the last valid one and the fault came after it. */
export interface Entry {
  readonly description?: PolicyDescription;
  readonly fault?: Error;
}

/** The policies by name, as last loaded. A fault of its own concerns every name. */
export interface Catalogue {
  readonly entries: ReadonlyMap<string, Entry>;
  readonly fault?: Error;
}

/** Reads named descriptions. A fault stays with its name, which keeps the description that it had `before`. */
export function readCatalogue(value: unknown, before?: Catalogue): Catalogue {
  if (!canBeByName(value)) {
    const message = refusal('policies', { expected: 'an object with a policy under each name' }, value);
    return failed(policyError(`provideWindowing: ${message}`), before);
  }
  const entries = new Map<string, Entry>();
  for (const [name, policy] of parseNamed(value)) {
    if (policy instanceof PolicyError) {
      entries.set(name, { description: before?.entries.get(name)?.description, fault: faultIn(name, policy) });
    } else {
      entries.set(name, { description: withId(policy, name) });
    }
  }
  return { entries };
}

/** The catalogue after a load that gave nothing to read. */
export function failed(fault: Error, before?: Catalogue): Catalogue {
  return { entries: before?.entries ?? new Map(), fault };
}

export function lookUp({ entries, fault }: Catalogue, name: string): Entry {
  const entry = entries.get(name);
  if (fault) return { ...entry, fault };
  if (entry) return entry;
  const known = entries.size ? `Use one of: ${[...entries.keys()].map(show).join(', ')}.` : 'None is provided.';
  return { fault: policyError(`injectPolicy: no policy is named ${show(name)}. ${known}`) };
}

/** So that errors and warnings say which policy they are about. */
function withId(description: PolicyDescription, id: string): PolicyDescription {
  return stagesOf(description).map((stage) => ({ id, ...stage }));
}

/** A description's faults, with its name before each path. */
function faultIn(name: string, error: PolicyError): PolicyError {
  return new PolicyError(
    `provideWindowing: ${show(name)} is not valid. ${error.message}`,
    error.issues.map(({ path, message }) => ({ path: name + (/^[^[]/.test(path) ? '.' : '') + path, message })),
  );
}

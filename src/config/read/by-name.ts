// Tells policies by name, `{ "clicks": POLICY, "views": POLICY }`, from one policy.
import { hasMethod } from '../../errors/show.js';
import { isRecord } from '../../options/rules.js';
import { TYPE_NAMES } from '../../policies/types.js';
import type { Fields } from '../description.js';
import { FIELD_NAMES } from '../fields.js';
import { wordOf } from './names.js';

/** Whether a value can be read as policies by name, however wrong those are. A policy may be named "type". */
export function canBeByName(value: unknown): value is Fields {
  return isRecord(value) && !hasMethod(value, 'subscribe') && typeof value['type'] !== 'string';
}

/** Whether a value that may as well be one policy is meant as policies by name. One that only lacks its type is not. */
export function isByName(value: unknown): value is Fields {
  if (!canBeByName(value)) return false;
  const entries = entriesIn(value);
  const hasPolicy = entries.some(([, given]) => typesIn(given).some((type) => wordOf(type, TYPE_NAMES)));
  return hasPolicy || (entries.length > 0 && !entries.some(([name, given]) => looksLikeField(name, given)));
}

/** Each name, with what is written under it. */
export function entriesIn(policies: Fields): [name: string, given: unknown][] {
  return Object.entries(policies).filter(([name]) => name !== '$schema');
}

function looksLikeField(name: string, given: unknown): boolean {
  if (![given].flat().some(isRecord)) return true;
  return wordOf(name, FIELD_NAMES) !== undefined && !typesIn(given).length;
}

/** What an object, or each in a list, gives as its type. */
function typesIn(given: unknown): unknown[] {
  const fields = [given].flat().flatMap((stage) => (isRecord(stage) ? Object.entries(stage) : []));
  return fields.filter(([name, value]) => wordOf(name, ['type']) && !isRecord(value)).map(([, type]) => type);
}

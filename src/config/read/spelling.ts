// Turns a policy as people write it into its canonical form. What can't be made sense of is left as it was
// written, for the schema to refuse.
import type { Fault } from '../../options/check.js';
import { isRecord } from '../../options/rules.js';
import { parseDuration } from '../../time/duration.js';
import { parseInstant } from '../../time/instant.js';
import { formatDuration } from '../../time/format-duration.js';
import { TYPE_NAMES } from '../../policies/types.js';
import type { Fields, StageDescription } from '../description.js';
import { FIELD_NAMES, fieldsOf, OPS, type Field } from '../fields.js';
import { isOneAggregate } from '../schema.js';
import { synonymAdvice } from './advice.js';
import { isFiller, isZeroTime, nanosecondDoubt } from './go.js';
import { byRealName, unknownName, wordOf } from './names.js';

/** What a bare duration counts. `'unknown'` is milliseconds, unless it looks like nanoseconds. */
export type DurationUnit = 'ms' | 'ns' | 'unknown';

const BARE_DATE = /^(19|20)\d\d[01]\d[0-3]\d$/;

export function canonicalStage(
  type: StageDescription['type'],
  given: ReadonlyMap<string, unknown>,
  unit: DurationUnit,
  fault: Fault,
): Fields {
  const fields = fieldsOf(type);
  for (const [name, value] of given) {
    if (fields.has(name) || name === 'type' || name === '$schema') continue;
    if (!FIELD_NAMES.includes(name)) {
      fault(name, unknownName(name, [...fields.keys()]));
    } else if (!isFiller(type, name, numberOf(value))) {
      const owners = TYPE_NAMES.filter((other) => fieldsOf(other).has(name));
      const advice = synonymAdvice(name, [...fields.keys()]) ?? '';
      fault(name, `${name} is no option of the type ${type}, only of ${owners.join(', ')}. ${advice}`.trim());
    }
  }

  const stage: Record<string, unknown> = { type };
  for (const [name, field] of fields) {
    const value = given.get(name);
    if (value === undefined || (field.kind === 'instant' && isZeroTime(value))) continue;
    const amount = numberOf(value);
    const doubt =
      field.kind === 'duration' &&
      unit === 'unknown' &&
      typeof amount === 'number' &&
      nanosecondDoubt(name, amount, given);
    if (doubt) fault(name, doubt);
    if (field.kind === 'instant' && typeof value === 'string' && BARE_DATE.test(value)) {
      fault(name, `${name} ${value} is ambiguous: a date, or epoch ms. Write it with hyphens, as in "2026-01-05".`);
    }
    stage[name] = canonicalValue(name, field, value, unit, (path, message) => fault(`${name}.${path}`, message));
  }
  return stage;
}

function canonicalValue(
  name: string,
  { kind, rule, takesPath }: Field,
  value: unknown,
  unit: DurationUnit,
  fault: Fault,
): unknown {
  if (takesPath && isRecord(value)) return canonicalObject(value, ['field'], fault);
  const isRight = (candidate: unknown): boolean => rule.read(candidate, name) !== undefined;
  const amount = numberOf(value);
  switch (kind) {
    case 'duration': {
      const written = unit === 'ns' && typeof amount === 'number' ? amount / 1e6 : amount;
      if (!isRight(written)) return unit === 'ns' && Number.isFinite(amount) ? `${amount}ns` : amount;
      const milliseconds = parseDuration(written);
      // Beyond some 285,000 years, a number is too coarse to be spelled in units.
      return formatDuration(milliseconds > Number.MAX_SAFE_INTEGER ? Infinity : milliseconds);
    }
    case 'instant':
      if (Number.isInteger(parseInstant(amount))) return new Date(parseInstant(amount)).toISOString();
      return wordOf(value, ['now']) ?? value;
    case 'count':
      // JSON has no Infinity.
      return amount === Infinity ? 'Infinity' : (wordOf(value, ['Infinity']) ?? amount);
    case 'flag':
      return wordOf(value, ['true', 'yes', 'on']) ? true : wordOf(value, ['false', 'no', 'off']) ? false : value;
    case 'text':
    case 'date':
    case 'path':
      return textOf(value);
    case 'key':
      return Array.isArray(value) ? value.map(textOf) : textOf(value);
    case 'aggregate':
      return canonicalAggregates(value, fault);
    default:
      return wordOf(value, kind) ?? value;
  }
}

function canonicalAggregates(value: unknown, fault: Fault): unknown {
  const one = (part: unknown, report: Fault): unknown =>
    isRecord(part) ? canonicalObject(part, ['op', 'field'], report) : part;
  if (!isRecord(value) || isOneAggregate(value)) return one(value, fault);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([, part]) => part !== null && part !== undefined)
      .map(([name, part]) => [name, one(part, (path, message) => fault(`${name}.${path}`, message))]),
  );
}

/** `{ field }` or `{ op, field }`. */
function canonicalObject(value: Fields, known: readonly string[], fault: Fault): Fields {
  const given = byRealName(value, known, fault);
  for (const name of given.keys()) if (!known.includes(name)) fault(name, unknownName(name, known));
  const canonical = (name: string, part: unknown): unknown =>
    name === 'op' ? (wordOf(part, OPS) ?? part) : textOf(part);
  return Object.fromEntries(
    known.filter((name) => given.has(name)).map((name) => [name, canonical(name, given.get(name))]),
  );
}

/** A number in quotes as a number; anything else as it is. */
function numberOf(value: unknown): unknown {
  return typeof value === 'string' && /^\s*[+-]?\d+(\.\d+)?(e[+-]?\d+)?\s*$/i.test(value) ? Number(value) : value;
}

/** A name such as 42 may have been written without quotes. */
function textOf(value: unknown): unknown {
  return Number.isSafeInteger(value) ? String(value) : value;
}

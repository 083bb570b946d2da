// Turns a policy as people write it into its canonical form. What can't be made sense of is left as it was
// written, for the schema to refuse.
import type { Fault } from '../../options/check.js';
import { isRecord } from '../../options/rules.js';
import { parseDuration } from '../../time/duration.js';
import { parseInstant } from '../../time/instant.js';
import { formatDuration } from '../../time/format-duration.js';
import { TYPE_NAMES } from '../../policies/types.js';
import type { Fields, StageDescription } from '../description.js';
import { FIELD_NAMES, fieldsOf, type Field } from '../fields.js';
import { isOneAggregate, MEASURE_OPS, MEASURES, OPS, PARAMETERS } from '../ops.js';
import { synonymAdvice } from './advice.js';
import { canonicalCondition } from './condition.js';
import { isFiller, isZeroTime, nanosecondDoubt } from './go.js';
import { byRealName, unknownName, wordOf } from './names.js';
import { numberOf, textOf } from './scalars.js';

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
    stage[name] = canonicalValue(name, field, value, unit, fault);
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
  const faultWithin: Fault = (path, message) => fault(`${name}.${path}`, message);
  if (takesPath && isRecord(value)) return canonicalObject(knownFields(value, ['field'], faultWithin));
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
    case 'amount':
      return parameterOf(value);
    case 'flag':
      return wordOf(value, ['true', 'yes', 'on']) ? true : wordOf(value, ['false', 'no', 'off']) ? false : value;
    case 'text':
    case 'date':
    case 'path':
      return textOf(value);
    case 'key':
      return Array.isArray(value) ? value.map(textOf) : textOf(value);
    case 'aggregate':
      return canonicalAggregates(value, faultWithin);
    case 'condition':
      return isRecord(value) ? canonicalCondition(value, name, fault) : value;
    default:
      return wordOf(value, kind) ?? value;
  }
}

function canonicalAggregates(value: unknown, fault: Fault): unknown {
  const one = (part: unknown, report: Fault): unknown => (isRecord(part) ? canonicalAggregate(part, report) : part);
  if (!isRecord(value) || isOneAggregate(value)) return one(value, fault);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([, part]) => part !== null && part !== undefined)
      .map(([name, part]) => [name, one(part, (path, message) => fault(`${name}.${path}`, message))]),
  );
}

function canonicalAggregate(value: Fields, fault: Fault): Fields {
  const given = knownFields(value, ['op', 'field', ...PARAMETERS.map(({ name }) => name)], fault);
  const op = wordOf(given.get('op'), OPS);
  for (const owner of MEASURE_OPS) {
    const name = MEASURES[owner].parameter?.name;
    if (!op || op === owner || !name || !given.has(name)) continue;
    fault(name, `the op "${op}" takes no ${name}: only "${owner}" does.`);
    given.delete(name);
  }
  return canonicalObject(given);
}

/** Those of `known` that an object has, in that order. Any other is a fault. */
function knownFields(value: Fields, known: readonly string[], fault: Fault): Map<string, unknown> {
  const given = byRealName(value, known, fault);
  for (const name of given.keys()) if (!known.includes(name)) fault(name, unknownName(name, known));
  return new Map(known.filter((name) => given.has(name)).map((name) => [name, given.get(name)]));
}

/** `{ field }`, or an aggregate. */
function canonicalObject(given: ReadonlyMap<string, unknown>): Fields {
  const canonical = (name: string, part: unknown): unknown => {
    if (name === 'op') return wordOf(part, OPS) ?? part;
    if (name === 'field') return textOf(part);
    return Array.isArray(part) ? part.map(parameterOf) : parameterOf(part);
  };
  return Object.fromEntries([...given].map(([name, part]) => [name, canonical(name, part)]));
}

/** YAML lets 0.95 be written as .95, which reaches here as text. */
function parameterOf(value: unknown): unknown {
  return typeof value === 'string' && /^\.\d+$/.test(value) ? Number(value) : numberOf(value);
}

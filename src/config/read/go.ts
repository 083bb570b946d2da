// What it takes to read the files of Go's go-streaming.
import { GO_ZERO_TIME } from '../../events/from-json.js';
import { isRecord } from '../../options/rules.js';
import { parseDuration } from '../../time/duration.js';
import { parseInstant } from '../../time/instant.js';
import { formatDuration } from '../../time/format-duration.js';

export function isZeroTime(value: unknown): boolean {
  return !isRecord(value) && parseInstant(value) === GO_ZERO_TIME;
}

/** Whether Go writes this in a type that has no such field: a zero value, or the size and slide 1 of a selectNext. */
export function isFiller(type: string, name: string, value: unknown): boolean {
  const isImplied = type === 'selectNext' && (name === 'size' || name === 'slide') && value === 1;
  return isImplied || parseDuration(value) === 0 || isZeroTime(value);
}

/** The complaint about a bare duration that may be Go's nanoseconds, if it may be. Go always writes both `active` and `windowStart`. */
export function nanosecondDoubt(
  name: string,
  amount: number,
  fields: ReadonlyMap<string, unknown>,
): string | undefined {
  const looksLikeGo = Math.abs(amount) >= 1e9 || (fields.has('active') && fields.has('windowStart'));
  if (!looksLikeGo || amount === 0 || amount % 1e6 !== 0) return undefined;
  const [asMilliseconds, asNanoseconds] = [amount, amount / 1e6].map(formatDuration);
  return (
    `${name} ${amount} is ambiguous: ${asMilliseconds} as milliseconds, or ${asNanoseconds} as nanoseconds, which Go's JSON has. ` +
    `Write it with a unit, or read the file with durationUnit "ns" or "ms" (the command's --duration-unit).`
  );
}

import { hasMethod } from '../errors/show.js';
import { parseIso } from './iso.js';

/** Epoch milliseconds, a `Date`, or ISO 8601 text. Text without a zone is UTC on every machine. */
export type Instant = number | string | Date;

/** How far a `Date` reaches to each side of 1970. */
export const MAX_INSTANT = 8.64e15;

export function isTime(time: unknown): time is number {
  return typeof time === 'number' && Math.abs(time) <= MAX_INSTANT;
}

/** An instant in epoch milliseconds, or NaN if the value is none. */
export function parseInstant(value: unknown): number {
  if (isTime(value)) return value;
  // A Date is known by its method: fake timers and other realms bring their own class.
  const time = typeof value === 'string' ? parseIso(value) : hasMethod(value, 'getTime') && Number(value);
  return isTime(time) ? time : NaN;
}

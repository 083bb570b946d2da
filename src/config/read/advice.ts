// What people mean by the words of other libraries, where the nearest spelling would mislead.
import { adviseOnEarlyFlag } from '../../policies/early/options.js';
import { isCalendarLength } from '../../time/duration.js';

/** A pattern for what is written, and the names that it may stand for. */
const SYNONYMS = [
  [/tumbl|sliding|hopping/i, ['temporal']],
  [/^(window.?)?(size|length|duration)$/i, ['windowLength', 'size']],
  [/^(window.?)?(slide|shift|hop|step)$/i, ['windowShift', 'slide']],
  [/^(where|select)$/i, ['filter']],
  [/^(throttle|limiter|rate)$/i, ['rateLimit']],
  [/^(dedup(licate)?|distinct|unique)$/i, ['dedupe']],
  [/^(buffer|chunk|batch.?window)$/i, ['batch']],
  [/^(interval|period|every)$/i, ['per']],
  [/^(condition|if|when)$/i, ['where']],
  [/^(={1,3}|equals?)$/i, ['eq']],
  [/^(!==?|<>|neq|not.?equals?)$/i, ['ne']],
  [/^>$/, ['gt']],
  [/^(>=|ge|min)$/i, ['gte']],
  [/^<$/, ['lt']],
  [/^(<=|le|max)$/i, ['lte']],
  [/^and$/i, ['all']],
  [/^or$/i, ['any']],
] as const;

/** A pattern for an op that is written, and what to write. */
const OP_SLIPS = [
  [/^(median|percentile|p\d+)$/i, 'Use "quantile", with q from 0 to 1: the median is 0.5.'],
  [/^(count.?)?(distinct|unique)$/i, 'Did you mean "distinctCount"?'],
  [/^(avg|average)$/i, 'Did you mean "mean"?'],
] as const;

export function opAdvice(op: unknown): string | undefined {
  return typeof op === 'string' ? OP_SLIPS.find(([pattern]) => pattern.test(op))?.[1] : undefined;
}

/** Asks about the known name that a word stands for, if there is one. */
export function synonymAdvice(word: string, known: readonly string[]): string | undefined {
  const meant = SYNONYMS.find(([pattern]) => pattern.test(word))?.[1].find((name) => known.includes(name));
  return meant && `Did you mean "${meant}"?`;
}

/** What to add to the refusal of a duration. */
export function durationAdvice(name: string, value: unknown): string {
  if (name === 'emitEarly' && typeof value === 'boolean') return ` ${adviseOnEarlyFlag(value)}`;
  return isCalendarLength(value)
    ? ' Months and years vary in length: for such windows, use the type "calendar". A minute is "m".'
    : '';
}

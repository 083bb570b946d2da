// What people mean by the words of other libraries, where the nearest spelling would mislead.
import { isCalendarLength } from '../../time/duration.js';

/** A pattern for what is written, and the names that it may stand for. */
const SYNONYMS = [
  [/tumbl|sliding|hopping/i, ['temporal']],
  [/^(window.?)?(size|length|duration)$/i, ['windowLength', 'size']],
  [/^(window.?)?(slide|shift|hop|step)$/i, ['windowShift', 'slide']],
] as const;

/** Asks about the known name that a word stands for, if there is one. */
export function synonymAdvice(word: string, known: readonly string[]): string | undefined {
  const meant = SYNONYMS.find(([pattern]) => pattern.test(word))?.[1].find((name) => known.includes(name));
  return meant && `Did you mean "${meant}"?`;
}

/** What to add to the refusal of a duration. */
export function durationAdvice(value: unknown): string {
  return isCalendarLength(value)
    ? ' Months and years vary in length: for such windows, use the type "calendar". A minute is "m".'
    : '';
}

// What --time and --arrival name: one field, or as in Date,Time a date and a time of day.
import { pathReader, type Reader } from '../../../config/path.js';

export function partsOf(path: string): [date: string, time: string] | undefined {
  const [date, time, ...more] = path.split(',').map((part) => part.trim());
  return date && time && !more.length ? [date, time] : undefined;
}

/** Advice for a path such as year,month,day. */
export function tooManyParts(path: string): string | undefined {
  if (path.split(',').length <= 2) return undefined;
  return 'Only a date and a time of day can be joined, as in Date,Time. Put the date in one field.';
}

/** A field whose own name has the comma comes first. */
export function timePathReader(path: string): Reader {
  const read = pathReader(path);
  const readers = partsOf(path)?.map(pathReader);
  if (!readers) return read;
  return (content) => {
    const whole = read(content);
    const parts = readers.map((readPart) => readPart(content));
    if (whole !== undefined || parts.includes(undefined)) return whole;
    // Half a time is none.
    return parts.includes(null) || parts.includes('') ? null : parts.join(' ');
  };
}

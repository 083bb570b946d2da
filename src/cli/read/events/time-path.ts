// What --time and --arrival name: one field, or as in Date,Time a date and a time of day.
import { pathReader, type Reader } from '../../../config/path.js';

export function partsOf(path: string): [date: string, time: string] | undefined {
  const [date, time, ...more] = path.split(',').map((part) => part.trim());
  return date && time && !more.length ? [date, time] : undefined;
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

import { InputError } from '../errors/errors.js';
import { labelledError } from '../errors/label.js';
import { isRecord, readInput, record, text as textRule } from '../options/rules.js';
import { instant } from '../options/time-rules.js';
import { parseInstant } from '../time/instant.js';
import { stamped } from './create.js';
import { NO_META, type Event } from './event.js';

/** Go's zero `time.Time`, 0001-01-01T00:00:00Z, which means "not set". */
export const GO_ZERO_TIME = -62_135_596_800_000;

/** Reads our envelope, or that of Go's `go-streaming`. Any other JSON becomes the content of an event stamped now. */
export function eventFromJson(text: string): Event<unknown> {
  try {
    const value = parseJson(readInput('the text', textRule, text));
    return envelopeOf(value) ?? stamped(value, Date.now());
  } catch (error) {
    throw labelledError({ name: 'eventFromJson' }, error);
  }
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new InputError(`the text is not JSON: ${(cause as Error).message}`, { cause });
  }
}

/** The event that parsed JSON spells, or `undefined` if it is no envelope. An envelope with a bad stamp throws. */
export function envelopeOf(value: unknown): Event<unknown> | undefined {
  if (!isRecord(value)) return undefined;
  const { stamp, Stamp } = value;
  if (isRecord(stamp) && 'startTime' in stamp) {
    // The rest is kept, so that a window comes back as a window.
    return { ...value, ...restamped(value['content'], stamp['startTime'], stamp['endTime'], stamp['meta']) };
  }
  if (isRecord(Stamp) && 'start_time' in Stamp) {
    const end = parseInstant(Stamp['end_time']) === GO_ZERO_TIME ? undefined : Stamp['end_time'];
    return restamped(value['Content'], Stamp['start_time'], end, Stamp['meta'] ?? Stamp['Meta']);
  }
  return undefined;
}

function restamped(content: unknown, start: unknown, end: unknown, meta: unknown): Event<unknown> {
  return stamped(
    content,
    readInput("the stamp's start", instant, start),
    readInput("the stamp's end", instant, end ?? start),
    readInput("the stamp's meta", record, meta ?? NO_META),
  );
}

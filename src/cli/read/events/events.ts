import { show } from '../../../errors/show.js';
import { stamped } from '../../../events/create.js';
import type { Event } from '../../../events/event.js';
import { envelopeOf } from '../../../events/from-json.js';
import { suggest } from '../../../options/nearest.js';
import { isRecord } from '../../../options/rules.js';
import type { Batches } from '../batches.js';
import type { Format } from '../records/format.js';
import { recordsAdvice } from './wrapped.js';
import { BadRow, causeOf, UsageError } from '../../faults.js';
import { FieldConverter } from './fields.js';
import type { Reading, Row } from '../options.js';
import { settled } from '../settled.js';
import { partsOf, timePathReader, tooManyParts } from './time-path.js';
import { TimeReader } from './times.js';

/** An event of a recording. */
export interface Recorded {
  readonly line: number;
  readonly event: Event<unknown>;
  /** When it arrived, if not at its own time. */
  readonly arrival?: number;
}

/** Stamps each row with its time. A row that is an envelope keeps its stamp, unless it has the field of `--time`. */
export async function* eventsOf(rows: Batches<Row>, format: Format, reading: Reading): Batches<Recorded> {
  const { time, arrival, records, warn } = reading;
  const times = new TimeReader(reading);
  const fields = new FieldConverter(format, reading, times);
  const [findTime, findArrival] = [finder(time), finder(arrival)];
  const hasTime = (item: unknown): boolean => findTime(item) !== undefined;
  let count = 0;
  let first: Row | undefined;

  /** For a value in which no time was found. */
  function adviceOnWrapper(value: unknown): string {
    const advice = records === undefined && (recordsAdvice(value, hasTime) ?? recordsAdvice(value, isRecord));
    return advice ? ` ${advice}.` : '';
  }

  function timeAt(path: string, found: unknown, content: unknown, line: number): number {
    if (found !== undefined) return times.read(found, path, line);
    const advice = adviceOn(path, content) + (path === time ? adviceOnWrapper(content) : '');
    throw new BadRow(`the event has no ${show(path)}. ${advice}`, line);
  }

  function eventOf(row: Row, envelope: Event<unknown> | undefined): Event<unknown> {
    const { line, value } = row;
    if (time === undefined) {
      if (envelope) return envelope;
      const message = "the event has no stamp, so --time is needed: name the field of the events' times.";
      throw count
        ? new BadRow(message, line)
        : new UsageError(`${message} ${fieldsIn(value)}${adviceOnWrapper(value)}`);
    }
    const found = findTime(value);
    if (!envelope) return stamped(value, timeAt(time, found, value, line));
    if (found !== undefined)
      return stamped(envelope.content, times.read(found, time, line), undefined, envelope.stamp.meta);
    warn('stamp', `the event has no ${show(time)}. Each such event keeps the time of its stamp.`, line);
    return envelope;
  }

  yield* settled(rows, {
    learn({ line, value }): boolean {
      const showsOrder = times.learn(findTime(value), line) || times.learn(findArrival(value), line);
      return (format !== 'csv' && fields.learn(contentOf(value))) || showsOrder;
    },
    read(row, isLastChance): Recorded {
      const { line, value } = row;
      const event = eventOf(row, format === 'csv' ? undefined : envelopeIn(row));
      const arrivedAt = arrival === undefined ? undefined : timeAt(arrival, findArrival(value), event.content, line);
      const content = fields.ready(event.content, line, isLastChance);
      first ??= row;
      count++;
      return { line, event: content === event.content ? event : { ...event, content }, arrival: arrivedAt };
    },
  });

  // A wrapper may have a time of its own, and so pass for an event.
  const advice =
    count === 1 &&
    records === undefined &&
    recordsAdvice(first!.value, (item) => isRecord(item) && !item['stamp'] && hasTime(item));
  if (advice) warn('wrapper', `the whole file is read as one event. ${advice}.`, first!.line);
}

/** Reads a path in a row, or else in the content of an envelope: ours, or Go's. */
function finder(path: string | undefined): (value: unknown) => unknown {
  if (path === undefined) return () => undefined;
  const read = timePathReader(path);
  return (value) => {
    const found = read(value);
    return found === undefined ? read(contentOf(value)) : found;
  };
}

function contentOf(value: unknown): unknown {
  if (!isRecord(value)) return value;
  return value['stamp'] ? value['content'] : value['Stamp'] ? value['Content'] : value;
}

function envelopeIn({ line, value }: Row): Event<unknown> | undefined {
  try {
    return envelopeOf(value);
  } catch (error) {
    throw new BadRow(causeOf(error), line);
  }
}

function adviceOn(path: string, content: unknown): string {
  const onParts = tooManyParts(path);
  if (onParts) return `${onParts} ${fieldsIn(content)}`;
  const nested = nestedPath(path, content);
  if (nested) return `Did you mean ${show(nested)}?`;
  const advice = isRecord(content) && !partsOf(path) ? suggest(path, Object.keys(content)) : '';
  return advice.endsWith('?') ? advice : fieldsIn(content);
}

/** The path of a field of that name one level down, as in Elasticsearch's `_source`. */
function nestedPath(name: string, content: unknown): string | undefined {
  const fields = isRecord(content) ? Object.entries(content) : [];
  const [holder] = fields.find(([, part]) => isRecord(part) && Object.hasOwn(part, name)) ?? [];
  return holder && `${holder}.${name}`;
}

function fieldsIn(content: unknown): string {
  const names = isRecord(content) ? Object.keys(content).slice(0, 20) : [];
  return names.length ? `Its fields are ${names.map(show).join(', ')}.` : `It is ${show(content)}.`;
}

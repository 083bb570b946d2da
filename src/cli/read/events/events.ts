import { show } from '../../../errors/show.js';
import { stamped } from '../../../events/create.js';
import type { Event } from '../../../events/event.js';
import { envelopeOf } from '../../../events/from-json.js';
import { suggest } from '../../../options/nearest.js';
import { isRecord } from '../../../options/rules.js';
import { BadInput, causeOf, UsageError } from '../../faults.js';
import { fieldChecker } from './fields.js';
import type { Reading, Row } from '../options.js';
import { settled } from '../settled.js';
import { partsOf, timePathReader } from './time-path.js';
import { TimeReader } from './times.js';

/** An event of a recording. */
export interface Recorded {
  readonly line: number;
  readonly event: Event<unknown>;
  /** When it arrived, if not at its own time. */
  readonly arrival?: number;
}

/** Stamps each row with its time. A row that is an envelope keeps its stamp, unless it has the field of `--time`. */
export function eventsOf(rows: AsyncIterable<Row>, reading: Reading): AsyncIterable<Recorded> {
  const { time, arrival, warn } = reading;
  const times = new TimeReader(reading);
  const checkFields = fieldChecker(reading, times);
  const [findTime, findArrival] = [finder(time), finder(arrival)];
  let isFirst = true;

  function timeAt(path: string, found: unknown, content: unknown, line: number): number {
    if (found !== undefined) return times.read(found, path, line);
    throw new BadInput(`the event has no ${show(path)}. ${adviceOn(path, content)}`, line);
  }

  function eventOf(row: Row, envelope: Event<unknown> | undefined): Event<unknown> {
    const { line, value } = row;
    if (time === undefined) {
      if (envelope) return envelope;
      const message = "the event has no stamp, so --time is needed: name the field of the events' times.";
      throw isFirst ? new UsageError(`${message} ${fieldsIn(value)}`) : new BadInput(message, line);
    }
    const found = findTime(value);
    if (!envelope) return stamped(value, timeAt(time, found, value, line));
    if (found !== undefined)
      return stamped(envelope.content, times.read(found, time, line), undefined, envelope.stamp.meta);
    warn('stamp', `the event has no ${show(time)}. Each such event keeps the time of its stamp.`, line);
    return envelope;
  }

  return settled(rows, {
    learn: ({ line, value }) => times.learn(findTime(value), line) || times.learn(findArrival(value), line),
    read(row): Recorded {
      const { line, value } = row;
      const event = eventOf(row, envelopeIn(row));
      const arrivedAt = arrival === undefined ? undefined : timeAt(arrival, findArrival(value), event.content, line);
      checkFields(event.content, line);
      isFirst = false;
      return { line, event, arrival: arrivedAt };
    },
  });
}

/** Reads a path in a row, or else in the content of an envelope: ours, or Go's. */
function finder(path: string | undefined): (value: unknown) => unknown {
  if (path === undefined) return () => undefined;
  const read = timePathReader(path);
  return (value) => {
    const found = read(value);
    if (found !== undefined || !isRecord(value)) return found;
    return read(value['stamp'] ? value['content'] : value['Stamp'] && value['Content']);
  };
}

function envelopeIn({ line, value }: Row): Event<unknown> | undefined {
  try {
    return envelopeOf(value);
  } catch (error) {
    throw new BadInput(causeOf(error), line);
  }
}

function adviceOn(path: string, content: unknown): string {
  const advice = isRecord(content) && !partsOf(path) ? suggest(path, Object.keys(content)) : '';
  return advice.endsWith('?') ? advice : fieldsIn(content);
}

function fieldsIn(content: unknown): string {
  const names = isRecord(content) ? Object.keys(content).slice(0, 20) : [];
  return names.length ? `Its fields are ${names.map(show).join(', ')}.` : `It is ${show(content)}.`;
}

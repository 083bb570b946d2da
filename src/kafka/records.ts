// Records to events, and outputs to records.
import { isUtf8 } from 'node:buffer';
import { pathReader, type Reader } from '../config/path.js';
import { InputError } from '../errors/errors.js';
import { show } from '../errors/show.js';
import { stamped } from '../events/create.js';
import type { AnyEvent } from '../events/event.js';
import { envelopeOf, parseJson } from '../events/from-json.js';
import { Stamper } from '../events/stamping.js';
import type { DropReason } from '../options/common.js';
import { isRecord } from '../options/rules.js';
import type { Header, InRecord } from './client.js';
import type { KafkaSettings } from './options.js';

const MOST_FIELDS_NAMED = 20;

/** A record that is to be written. Without `partition`, its key decides. */
export interface OutRecord {
  readonly topic: string;
  readonly partition?: number;
  readonly key: Buffer | string | null;
  readonly value: Buffer | string | null;
  readonly headers?: readonly Header[];
}

/** Gives the function that reads a record's event, or throws an `InputError`. */
export function eventReader({ time, timeUnit }: KafkaSettings): (record: InRecord) => AnyEvent {
  const stamper = time && new Stamper({ name: 'runOnKafka', time, timeUnit });
  return (record) => {
    const value = parseJson(textOf(record));
    const envelope = envelopeOf(value);
    if (!stamper) return envelope ?? stamped(value, timestampOf(record));
    if (!envelope) return stamper.stamp(value, Date);
    return { ...envelope, stamp: { ...stamper.stamp(envelope.content, Date).stamp, meta: envelope.stamp.meta } };
  };
}

/** Reads the path of the option `time`, and throws an `InputError` for a value that lacks it. */
export function timeReader(path: string): Reader {
  const read = pathReader(path);
  return (value) => {
    const time = read(value);
    if (time !== undefined) return time;
    const names = isRecord(value) ? Object.keys(value).slice(0, MOST_FIELDS_NAMED) : [];
    const has = names.length ? `Its fields are ${names.map(show).join(', ')}.` : `It is ${show(value)}.`;
    throw new InputError(`the record has no ${show(path)}, which is the path given as time. ${has}`);
  };
}

function textOf({ value }: InRecord): string {
  if (!value) throw new InputError('the record has no value.');
  const text = value.toString();
  // That character stands in for bytes that are no UTF-8.
  if (text.includes('\uFFFD') && !isUtf8(value)) throw new InputError('the record is not text in UTF-8.');
  return text;
}

function timestampOf({ timestamp = -1 }: InRecord): number {
  if (timestamp < 0) throw new InputError('the record has no timestamp. Say with time where its value has one.');
  return timestamp;
}

/** A key as a record has it: text as it is, and any other as JSON. */
export function spell(key: unknown): string | null {
  return typeof key === 'string' ? key : (toJson(key) ?? null);
}

/** JSON has no `bigint`, so that is written as text. */
export function toJson(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
  }
}

/** What says why something is on the topic of drops. `origin` is there if it is a record of the input. */
export function dropHeaders(reason: DropReason, cause: Error | undefined, origin?: InRecord): Header[] {
  const headers: Header[] = [...(origin?.headers ?? []), { 'drop-reason': reason }];
  if (cause) headers.push({ 'drop-cause': cause.message });
  if (origin) headers.push({ 'drop-source': `${origin.topic}:${origin.partition}:${origin.offset}` });
  return headers;
}

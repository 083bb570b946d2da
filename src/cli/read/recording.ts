import { extname } from 'node:path';
import { decode } from './bytes/decode.js';
import { eventsOf, type Recorded } from './events/events.js';
import { jsonRows } from './records/json.js';
import type { Reading } from './options.js';
import { peek } from './peek.js';
import type { Source } from './bytes/source.js';
import { tableRows } from './records/table.js';

/** The events of a file, as they are read. A fault is thrown after all the events before it. */
export async function* readRecording(source: Source, reading: Reading): AsyncGenerator<Recorded> {
  const chunks = source.chunks();
  try {
    const [head, text] = await peek(decode(chunks, reading), (seen) => /\S/.test(seen.at(-1)!));
    const start = head.join('').trimStart();
    if (!start) return reading.warn('empty', 'it is empty.');
    const isJson = !reading.delimiter && looksLikeJson(extname(source.file).toLowerCase(), start);
    yield* eventsOf(isJson ? jsonRows(text) : tableRows(text, reading), reading);
  } finally {
    // An open pipe would keep the process alive.
    await chunks.return(undefined);
  }
}

function looksLikeJson(extension: string, start: string): boolean {
  return /^\.(json|jsonl|ndjson)$/.test(extension) || (!/^\.[ct]sv$/.test(extension) && /^[[{]/.test(start));
}

import type { Batches } from './batches.js';
import { decode } from './bytes/decode.js';
import { unpacked } from './bytes/gzip.js';
import type { Source } from './bytes/source.js';
import { eventsOf, type Recorded } from './events/events.js';
import type { Reading } from './options.js';
import { peek } from './peek.js';
import { findFormat } from './records/format.js';
import { jsonRows } from './records/json.js';
import { tableRows } from './records/table.js';

/** So many chunks of nothing but space are kept, in search of the text that shows the format. */
const MOST_BLANK_CHUNKS = 1000;

/** The events of a file, as they are read: bytes, text, records, events. A fault is thrown after all before it. */
export async function* readRecording(source: Source, reading: Reading): Batches<Recorded> {
  const chunks = source.chunks();
  try {
    const decoded = decode(unpacked(chunks), reading);
    const [head, text] = await peek(decoded, (seen) => /\S/.test(seen.at(-1)!) || seen.length === MOST_BLANK_CHUNKS);
    const start = head.at(-1)!.trimStart();
    if (!start && head.length < MOST_BLANK_CHUNKS) return reading.warn('empty', 'it is empty.');
    const [format, whole] = await findFormat(source.file, start, text, reading);
    const rows = format === 'csv' ? tableRows(whole, reading) : jsonRows(whole, format, reading);
    yield* eventsOf(rows, format, reading);
  } finally {
    // An open pipe would keep the process alive.
    await chunks.return(undefined);
  }
}

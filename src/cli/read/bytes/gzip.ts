import { createGunzip } from 'node:zlib';
import { BadInput } from '../../faults.js';
import { peek } from '../peek.js';

const CHUNK_SIZE = 64 * 1024;

/** A file's bytes, with gzip undone if they begin as gzip does. */
export async function* unpacked(chunks: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
  const [head, whole] = await peek(chunks, (seen) => Buffer.concat(seen).length >= 2);
  yield* Buffer.concat(head).toString('hex', 0, 2) === '1f8b' ? gunzipped(whole) : whole;
}

/** Zlib stops at zeros, with which tapes and block devices pad a member. More members may follow them. */
async function* gunzipped(chunks: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
  let start = await afterPadding(new Uint8Array(), chunks);
  while (start) {
    const unread = yield* membersFrom(start, chunks);
    start = unread && (await afterPadding(unread, chunks));
  }
}

/** The rest of the first chunk that has more than zeros, or `undefined` at the end. */
async function afterPadding(first: Uint8Array, chunks: AsyncGenerator<Uint8Array>): Promise<Uint8Array | undefined> {
  for (let chunk: Uint8Array | undefined = first; chunk; chunk = await nextOf(chunks)) {
    const at = chunk.findIndex((byte) => byte !== 0);
    if (at >= 0) return chunk.subarray(at);
  }
  return undefined;
}

async function nextOf(chunks: AsyncGenerator<Uint8Array>): Promise<Uint8Array | undefined> {
  const next = await chunks.next();
  return next.done ? undefined : next.value;
}

/**
 * Unpacks up to the end, or up to padding, and then gives the rest of that chunk.
 * Not `stream.pipeline`, which reads ahead, and so couldn't let go of an open pipe after a fault.
 */
async function* membersFrom(
  first: Uint8Array,
  chunks: AsyncGenerator<Uint8Array>,
): AsyncGenerator<Uint8Array, Uint8Array | undefined> {
  const gunzip = createGunzip({ chunkSize: CHUNK_SIZE });
  let wake = (): void => {};
  for (const event of ['readable', 'end', 'error']) gunzip.on(event, () => wake());

  /** It unpacks no faster than this is read, so a small file can't fill the memory. */
  async function* readUntil(isDone: () => boolean): AsyncGenerator<Uint8Array> {
    for (;;) {
      const bytes = gunzip.read() as Buffer | null;
      if (bytes) yield bytes;
      else if (gunzip.errored) throw damaged(gunzip.errored);
      else if (isDone()) return;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  }

  try {
    let given = 0;
    for (let chunk: Uint8Array | undefined = first; chunk; chunk = await nextOf(chunks)) {
      let isTaken = false;
      given += chunk.length;
      gunzip.write(chunk, () => {
        isTaken = true;
        wake();
      });
      yield* readUntil(() => isTaken);
      const unread = given - gunzip.bytesWritten;
      if (unread > 0) return chunk.subarray(-unread);
    }
    gunzip.end();
    yield* readUntil(() => gunzip.readableEnded);
    return undefined;
  } finally {
    gunzip.destroy();
  }
}

function damaged({ message }: Error): BadInput {
  const cause =
    message === 'incorrect header check'
      ? 'its gzip data is followed by bytes that are no gzip'
      : `its gzip data is damaged or cut short (${message})`;
  return new BadInput(`${cause}. Fetch or pack the file again.`);
}

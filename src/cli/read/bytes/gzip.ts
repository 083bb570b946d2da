import { createGunzip } from 'node:zlib';
import { BadInput, type Warn } from '../../faults.js';
import { peek } from '../peek.js';

const CHUNK_SIZE = 64 * 1024;

/** A file's bytes, with gzip undone if they begin as gzip does. */
export async function* unpacked(chunks: AsyncGenerator<Uint8Array>, warn: Warn): AsyncGenerator<Uint8Array> {
  const [head, whole] = await peek(chunks, (seen) => Buffer.concat(seen).length >= 2);
  yield* Buffer.concat(head).toString('hex', 0, 2) === '1f8b' ? gunzipped(whole, warn) : whole;
}

/** Not `stream.pipeline`, which reads ahead, and so couldn't let go of an open pipe after a fault. */
async function* gunzipped(chunks: AsyncIterable<Uint8Array>, warn: Warn): AsyncGenerator<Uint8Array> {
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
    for await (const chunk of chunks) {
      let isTaken = false;
      given += chunk.length;
      gunzip.write(chunk, () => {
        isTaken = true;
        wake();
      });
      yield* readUntil(() => isTaken);
      if (gunzip.bytesWritten < given) return warn('gzip', 'what follows the end of its gzip data is passed over.');
    }
    gunzip.end();
    yield* readUntil(() => gunzip.readableEnded);
  } finally {
    gunzip.destroy();
  }
}

function damaged({ message }: Error): BadInput {
  return new BadInput(`its gzip data is damaged or cut short (${message}). Fetch or pack the file again.`);
}

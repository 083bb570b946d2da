import { getHeapStatistics } from 'node:v8';
import { counted } from '../../errors/words.js';
import { BadInput } from '../faults.js';
import type { Recorded } from '../read/events/events.js';

const MB = 1024 * 1024;
/** What V8's limit includes for new objects, where nothing can stay. */
const NURSERY = 48 * MB;

/** The whole recording in time order, ties in the order of the file. It may take half the heap; the rest is the policy's. */
export async function* sorted(recording: AsyncIterable<readonly Recorded[]>): AsyncGenerator<readonly Recorded[]> {
  const limit = (getHeapStatistics().heap_size_limit - NURSERY) / 2;
  const all: Recorded[] = [];
  for await (const batch of recording) {
    for (const recorded of batch) all.push(recorded);
    if (batch.length && getHeapStatistics().used_heap_size > limit) throw tooLarge(all, limit);
  }
  yield all.sort((a, b) => a.event.stamp.startTime - b.event.stamp.startTime);
}

function tooLarge(held: readonly Recorded[], limit: number): BadInput {
  return new BadInput(
    `too large for --sort, which may take ${Math.round(limit / MB)} MB, half of Node's heap, and has filled that with ` +
      `${counted(held.length, 'event')}. Sort the file beforehand, or raise the heap with NODE_OPTIONS=--max-old-space-size=MB.`,
    held.at(-1)!.line,
  );
}

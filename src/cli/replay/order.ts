import { hasWatermark, isWindow, type StageDescription } from '../../config/description.js';
import { pathReader, type Reader } from '../../config/path.js';
import { show } from '../../errors/show.js';
import { DAY } from '../../time/duration.js';
import type { Recorded } from '../read/events/events.js';

/** No more keys than this are remembered, to see whether one comes back. */
const MOST_GROUPS = 10_000;
/** One step in so many may go the other way, and the order still counts as that. */
const TOLERANCE = 5;
/** Fewer late events than this are stragglers, in however small a file. */
const MANY = 10;

/** Watches the order of a file, to say why its events came late. */
export class OrderWatch {
  readonly #stages: readonly StageDescription[];
  /** The `keyBy` of the first stage with a watermark, if that reads the file. */
  readonly #keyPaths: readonly string[];
  readonly #keyReaders: readonly Reader[];
  #events = 0;
  #last = NaN;
  #earliest = Infinity;
  #latest = -Infinity;
  #lineOfLatest = 0;
  #secondLatest = -Infinity;
  #rises = 0;
  #falls = 0;
  /** The keys so far, for as long as the file may be grouped by them. */
  #groups: Set<unknown> | undefined;
  #group: unknown;
  #fallsInGroups = 0;

  constructor(stages: readonly StageDescription[]) {
    const reader = stages.find((stage) => hasWatermark(stage) || isWindow(stage));
    this.#stages = stages;
    this.#keyPaths = reader && 'keyBy' in reader ? [reader.keyBy ?? []].flat() : [];
    this.#keyReaders = this.#keyPaths.map(pathReader);
    this.#groups = this.#keyPaths.length ? new Set() : undefined;
  }

  async *watch(recording: AsyncIterable<readonly Recorded[]>): AsyncGenerator<readonly Recorded[]> {
    for await (const batch of recording) {
      for (const { event, line } of batch) {
        const time = event.stamp.startTime;
        if (time > this.#last) this.#rises++;
        if (time < this.#last) this.#falls++;
        if (this.#groups) this.#noteKey(this.#groups, event.content, time < this.#last);
        this.#noteExtremes(time, line);
        this.#last = time;
      }
      this.#events += batch.length;
      yield batch;
    }
  }

  /** `late` is how many events the policy dropped as late. */
  advice(late: number): string | undefined {
    const [rises, falls] = [this.#rises, this.#falls];
    // With no watermark nothing is late, but windows fill in the order of the file.
    const goesByArrival = !this.#stages.some(hasWatermark) && this.#stages.some(isWindow);
    const isNewestFirst = falls > rises * (TOLERANCE - 1);
    if (isNewestFirst && (late > 1 || (falls > 2 && (late || goesByArrival)))) {
      return 'The file is newest first. Use --sort to play it in time order.';
    }
    if (!late || !falls) return undefined;
    if (this.#hasStray()) {
      return (
        `Line ${this.#lineOfLatest} has the time ${new Date(this.#latest).toISOString()}, far ahead of all others, which makes ` +
        'the events after it late. Mend it, drop such times with maxFuture in the policy, or use --sort.'
      );
    }
    if (this.#groups && this.#groups.size * 2 <= this.#events) {
      const isEachInOrder = this.#fallsInGroups * TOLERANCE <= rises;
      const cure = isEachInOrder ? ', or give each key its own time with watermark: key' : '';
      return `The file is grouped by key (${this.#keyPaths.map(show).join(', ')}). Use --sort to play it in time order${cure}.`;
    }
    if (late < MANY || late * TOLERANCE < this.#events) return undefined;
    const shape =
      falls * TOLERANCE <= rises ? `${falls + 1} runs in time order, as when grouped by key` : 'no time order';
    return `The file has ${shape}. Use --sort to play it in time order.`;
  }

  /** Whether one event, not the last, leads the rest by over a day and by more than they span, with no maxFuture to drop it. */
  #hasStray(): boolean {
    const lead = this.#latest - this.#secondLatest;
    const isFarAhead = lead > Math.max(DAY, this.#secondLatest - this.#earliest);
    const isGuarded = this.#stages.some((stage) => 'maxFuture' in stage);
    return isFarAhead && this.#events > 2 && this.#last < this.#latest && !isGuarded;
  }

  #noteExtremes(time: number, line: number): void {
    if (time < this.#earliest) this.#earliest = time;
    if (time > this.#latest) {
      this.#secondLatest = this.#latest;
      this.#latest = time;
      this.#lineOfLatest = line;
    } else if (time > this.#secondLatest) {
      this.#secondLatest = time;
    }
  }

  #noteKey(groups: Set<unknown>, content: unknown, hasFallen: boolean): void {
    const parts = this.#keyReaders.map((read) => read(content));
    const key = parts.length === 1 && typeof parts[0] !== 'object' ? parts[0] : JSON.stringify(parts);
    if (groups.size && key === this.#group) {
      if (hasFallen) this.#fallsInGroups++;
    } else if (groups.has(key)) {
      this.#groups = undefined;
    } else if (groups.size < MOST_GROUPS) {
      groups.add(key);
    }
    this.#group = key;
  }
}

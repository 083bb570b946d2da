// Naive models of what is kept for a key beyond its open windows. Each looks at all events for every window.
import type { Event } from '../../../src/index.js';
import { inTimeOrder, timeOf, type Item } from '../scripts.js';

export interface GridCase {
  readonly windowLength: number;
  readonly windowShift: number;
  readonly maxOutOfOrder: number;
  readonly forgetAfter?: number;
  readonly emitEmpty?: boolean;
}

export interface ModelWindow {
  readonly key: string;
  readonly start: number;
  readonly end: number;
  readonly events: Event<Item>[];
  /** The key's last event before the window, if it is near enough to be looked back to. */
  readonly before: Event<Item> | undefined;
}

/** The windows of events that are at most `maxOutOfOrder` out of order, by key and then by end. */
export function keyedWindows(all: readonly Event<Item>[], options: GridCase): ModelWindow[] {
  const { windowLength, windowShift, maxOutOfOrder, forgetAfter = Infinity, emitEmpty } = options;
  const times = all.map(timeOf);
  const watermark = Math.max(...times) - maxOutOfOrder;
  const firstStart = Math.floor((Math.min(...times) - windowLength) / windowShift) * windowShift;
  return [...new Set(all.map(({ content }) => content.key))].sort().flatMap((key) => {
    const own = inTimeOrder(all.filter(({ content }) => content.key === key));
    const windows: ModelWindow[] = [];
    for (let start = firstStart; start <= Math.max(...times); start += windowShift) {
      const end = start + windowLength;
      const events = own.filter((event) => timeOf(event) >= start && timeOf(event) < end);
      const last = own.filter((event) => timeOf(event) < start).at(-1);
      const before = last && start - timeOf(last) < forgetAfter ? last : undefined;
      if (events.length || (emitEmpty && before && end <= watermark)) windows.push({ key, start, end, events, before });
    }
    return windows;
  });
}

export function increase({ events, before }: ModelWindow, valueOf: (item: Item) => number): number {
  const values = [...(before ? [before] : []), ...events].map(({ content }) => valueOf(content));
  return values.slice(1).reduce((sum, value, i) => sum + (value < values[i]! ? value : value - values[i]!), 0);
}

/** Millisecond by millisecond. */
export function timeWeightedMean(window: ModelWindow, valueOf: (item: Item) => number): number | null {
  const known: number[] = [];
  for (let time = window.start; time < window.end; time++) {
    const holding = window.events.filter((event) => timeOf(event) <= time).at(-1) ?? window.before;
    if (holding) known.push(valueOf(holding.content));
  }
  return known.length ? known.reduce((a, b) => a + b) / known.length : null;
}

/** The sessions of one key's events under `maxLength`. */
export function boundedSessions(events: readonly Event<Item>[], gap: number, maxLength: number) {
  const sessions: { start: number; end: number; events: Event<Item>[] }[] = [];
  for (const event of inTimeOrder(events)) {
    const time = timeOf(event);
    if (!sessions.length || time >= sessions.at(-1)!.end) sessions.push({ start: time, end: time, events: [] });
    const session = sessions.at(-1)!;
    session.events.push(event);
    session.end = Math.min(time + gap, session.start + maxLength);
  }
  return sessions;
}

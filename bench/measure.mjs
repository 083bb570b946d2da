// How the benchmarks measure. Each side of a comparison runs in the same process, on the same input.
import assert from 'node:assert/strict';
import { count, from, lastValueFrom, Subject } from 'rxjs';

/** A real date: epoch times are too large for V8's small integers, which makes them dearer than 0, 1, 2. */
export const START = Date.parse('2026-01-01T00:00:00Z');

/** Spreads 0, 1, 2, … evenly over `[0, range)`, the same way on every run. */
export const scatter = (i, range) => (Math.imul(i + 1, 0x9e3779b1) >>> 8) % range;

export const eventAt = (offset, content) => ({
  stamp: { startTime: START + offset, endTime: START + offset, meta: {} },
  content,
});

/** `length` events, by default a millisecond apart, with numbers below 1,000 as content. */
export function events(length, offsetOf = (i) => i, contentOf = (i) => scatter(i, 1000)) {
  return Array.from({ length }, (_, i) => eventAt(offsetOf(i), contentOf(i)));
}

export function heapBytes() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export function cpuNanoseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) * 1000;
}

/** Nanoseconds per input for each `[input, operator]`: the best of nine rounds, in which they take turns. */
export function race(...runs) {
  const best = runs.map(() => Infinity);
  for (let round = 0; round < 9; round++) {
    runs.forEach(([input, operator], side) => {
      let emitted = 0;
      const start = performance.now();
      from(input)
        .pipe(operator)
        .subscribe(() => emitted++);
      best[side] = Math.min(best[side], ((performance.now() - start) * 1e6) / input.length);
      assert.ok(emitted > 0);
    });
  }
  return best;
}

/** CPU nanoseconds and bytes per value, for `length` values that are all pending at once and then leave. */
export async function pending(operator, length, rounds) {
  const results = [];
  while (results.length < rounds) {
    const source = new Subject();
    const delivered = lastValueFrom(source.pipe(operator, count()));
    const empty = heapBytes();
    let time = -cpuNanoseconds();
    for (let i = 0; i < length; i++) source.next(i);
    time += cpuNanoseconds();
    const bytes = heapBytes() - empty;
    time -= cpuNanoseconds();
    source.complete();
    assert.equal(await delivered, length);
    results.push({ time: (time + cpuNanoseconds()) / length, bytes: bytes / length });
  }
  const median = results.map((result) => result.bytes).sort((a, b) => a - b)[rounds >> 1];
  return { time: Math.min(...results.map((result) => result.time)), bytes: median };
}

/** The bytes that an operator still holds after `length` inputs, with its source open. */
export function retained(operator, length, inputOf) {
  const source = new Subject();
  const subscription = source.pipe(operator).subscribe();
  const empty = heapBytes();
  for (let i = 0; i < length; i++) source.next(inputOf(i));
  const bytes = heapBytes() - empty;
  subscription.unsubscribe();
  return Math.max(bytes, 0);
}

const cell = (value) =>
  typeof value === 'number' ? value.toLocaleString('en-US', { maximumSignificantDigits: 3 }) : value;

/** Prints a Markdown table. */
export function table(title, header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`);
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}

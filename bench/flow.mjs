// Flow control beside what people use for it. Each comparison checks that both sides give the same outputs.
import Bottleneck from 'bottleneck';
import assert from 'node:assert/strict';
import pThrottle from 'p-throttle';
import * as rx from 'rxjs';
import { batchWindow, contents, dedupe, rateLimit, toEvent } from 'rxjs-windowing';
import { cpuNanoseconds, events, heapBytes, race, retained, scatter, START, table } from './measure.mjs';

const HEADER = ['ours', 'beside', 'ours, per value', 'theirs, per value', 'theirs ÷ ours'];

// A limiter is made with its pace and the function to call. The two peers are used as they are, with no RxJS around them.
function ourLimiter({ limit, per }, call) {
  const source = new rx.Subject();
  source.pipe(rateLimit(limit, per)).subscribe(call);
  return { add: (value) => source.next(value), stop: () => source.complete() };
}

function pThrottleLimiter({ limit, per }, call) {
  return { add: pThrottle({ limit, interval: per })(call), stop() {} };
}

function bottleneckLimiter({ limit, per }, call) {
  const limiter = new Bottleneck({ reservoir: limit, reservoirRefreshAmount: limit, reservoirRefreshInterval: per });
  // Its own timer doesn't keep the process alive.
  const keepAlive = setInterval(() => {}, 60_000);
  return {
    add: limiter.wrap(call),
    stop() {
      clearInterval(keepAlive);
      return limiter.disconnect();
    },
  };
}

/** Sends a burst of which `waiting` values are over the limit. `whileWaiting` is told how many have yet to leave. */
async function burstThrough(createLimiter, { waiting, ...pace }, whileWaiting) {
  const length = pace.limit + waiting;
  const delivered = new Int32Array(length);
  let count = 0;
  let limiter;
  const done = new Promise((resolve) => {
    limiter = createLimiter(pace, (value) => {
      delivered[count++] = value;
      if (count === length) resolve();
    });
  });
  const start = cpuNanoseconds();
  for (let i = 0; i < length; i++) limiter.add(i);
  whileWaiting?.(length - count);
  await done;
  const time = cpuNanoseconds() - start;
  await limiter.stop();
  // Sorted, since p-throttle's timers may overtake one another.
  assert.ok(delivered.sort().every((value, i) => value === i));
  return time / length;
}

/** The least CPU nanoseconds per value of four bursts, and the bytes per waiting value in a fifth. */
async function measureLimiter(createLimiter, load) {
  let time = Infinity;
  for (let round = 0; round < 4; round++) time = Math.min(time, await burstThrough(createLimiter, load));
  // Apart from the timed bursts, since a forced collection leaves work for other threads.
  const empty = heapBytes();
  let bytes;
  await burstThrough(createLimiter, load, (waiting) => (bytes = (heapBytes() - empty) / waiting));
  return { time, bytes };
}

async function rateLimits() {
  const rows = [];
  for (const [name, theirLimiter, load] of [
    ['p-throttle', pThrottleLimiter, { waiting: 50_000, limit: 1000, per: 50 }],
    // It sets timers in series for each call, so 50,000 take minutes. It refills every 250 ms at best.
    ['bottleneck', bottleneckLimiter, { waiting: 2000, limit: 200, per: 250 }],
  ]) {
    const [a, b] = [await measureLimiter(ourLimiter, load), await measureLimiter(theirLimiter, load)];
    const ourName = `\`rateLimit\`, ${load.waiting.toLocaleString('en-US')} waiting`;
    rows.push([`${ourName}, CPU ns`, name, a.time, b.time, b.time / a.time]);
    rows.push([`${ourName}, bytes`, name, a.bytes, b.bytes, b.bytes / a.bytes]);
  }
  table('Rate limits', HEADER, rows);
}

function outputsOf(input, ...operators) {
  const outputs = [];
  rx.from(input)
    .pipe(...operators)
    .subscribe((output) => outputs.push(output));
  return outputs;
}

function timeRow(ourName, ours, theirName, theirs, input) {
  const [a, b] = race([input, ours], [input, theirs]);
  return [`${ourName}, ns`, theirName, a, b, b / a];
}

/** Bytes per input, for operators that still hold all of `input`. */
function memoryRow(ourName, ours, theirName, theirs, input) {
  const [a, b] = [ours, theirs].map((operator) => retained(operator, input.length, (i) => input[i]) / input.length);
  return [`${ourName}, bytes`, theirName, a, b, b / a];
}

function batches() {
  const input = events(200_000);
  const values = input.map((event) => event.content);
  const ours = (size) => batchWindow({ size, maxWait: 60_000 });
  const theirs = (size) => rx.bufferTime(60_000, null, size);
  const oursOnValues = rx.pipe(toEvent(), ours(100), contents());

  // bufferTime ends with an empty batch.
  const expected = (source, size) => outputsOf(source, theirs(size)).filter((batch) => batch.length);
  const eventsOf = rx.map((window) => window.content);
  for (const size of [10, 100]) assert.deepEqual(outputsOf(input, ours(size), eventsOf), expected(input, size));
  assert.deepEqual(outputsOf(values, oursOnValues), expected(values, 100));

  table('Batches by size and time', HEADER, [
    timeRow('`batchWindow`, size 10', ours(10), '`bufferTime`', theirs(10), input),
    timeRow('`batchWindow`, size 100', ours(100), '`bufferTime`', theirs(100), input),
    timeRow('the same with `toEvent()` and `contents()`', oursOnValues, '`bufferTime`', theirs(100), values),
    memoryRow('`batchWindow`, an open batch', ours(1_000_000), '`bufferTime`', theirs(1_000_000), input),
  ]);
}

/** A scheduler whose clock the input sets, so that what expires doesn't depend on the machine's speed. */
class PlayedClock {
  offset = 0;

  now() {
    return START + this.offset;
  }

  schedule() {
    assert.fail('Nothing waits, so no timer is needed.');
  }
}

function repeats() {
  const SPAN = 10_000;
  const idOf = (message) => message.id;
  // A message a millisecond. Half are repeats, each within the span of its first, so that a flush forgets none too soon.
  const input = Array.from({ length: 200_000 }, (_, i) => ({
    offset: i,
    id: `message-${Math.floor(i / SPAN)}-${scatter(i, SPAN / 2)}`,
  }));
  const clock = new PlayedClock();
  const flushes = new rx.Subject();
  const play = rx.tap(({ offset }) => {
    clock.offset = offset;
    if (offset % SPAN === 0) flushes.next();
  });
  const keeping = [dedupe('1m', idOf), rx.distinct(idOf, rx.interval(60_000))];
  const expiring = [dedupe({ within: SPAN, keyBy: idOf, scheduler: clock }), rx.distinct(idOf, flushes)].map(
    (operator) => rx.pipe(play, operator),
  );
  for (const [ours, theirs] of [keeping, expiring]) assert.deepEqual(outputsOf(input, ours), outputsOf(input, theirs));

  const theirName = '`distinct` with a flush';
  table('Repeats', HEADER, [
    timeRow('`dedupe`, no key expires', keeping[0], theirName, keeping[1], input),
    timeRow('`dedupe`, keys expire on a played clock', expiring[0], theirName, expiring[1], input),
    memoryRow('`dedupe`, a remembered key', keeping[0], theirName, keeping[1], outputsOf(input, keeping[1])),
  ]);
}

function keysThatExpire() {
  const clock = new PlayedClock();
  const keyAt = (i) => {
    clock.offset = i;
    return i;
  };
  const rows = [
    ['`dedupe`', dedupe({ within: 1000, scheduler: clock })],
    ['`rateLimit` with `keyBy`', rateLimit({ limit: 1, per: 1000, keyBy: (key) => key, scheduler: clock })],
  ].map(([name, operator]) => [name, ...[100_000, 1_000_000].map((keys) => retained(operator, keys, keyAt) / 1000)]);
  table('Keys that come and go, 1,000 at a time', ['kB held afterwards', '100,000 keys', '1,000,000 keys'], rows);
}

export async function flow() {
  await rateLimits();
  batches();
  repeats();
  keysThatExpire();
}

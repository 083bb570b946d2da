// Tasks per second on Redis, against bare BullMQ. Both sides use the same redis-server, which is started here.
import assert from 'node:assert/strict';
import { table } from './measure.mjs';
import { hasRedis, startRedis } from './redis-server.mjs';

const ROUNDS = 5;
const HOUR = 3_600_000;
const payload = { text: 'Your basket is waiting', items: 2 };

/** Each side opens a queue, and gives the same three calls on it. */
async function loadSides() {
  const { Queue, Worker } = await import('bullmq');
  const { createBullMqTaskQueue } = await import('rxjs-windowing/bullmq');

  function ours(name, connection) {
    const queue = createBullMqTaskQueue({ name, connection, timeout: '1m' });
    return {
      schedule: (id, delay) => queue.schedule(id, payload, { delay }),
      process: (handler, concurrency) => queue.process(handler, { concurrency }),
      close: () => queue.close(),
    };
  }

  function bare(name, connection) {
    const queue = new Queue(name, { connection });
    let worker;
    return {
      schedule: (id, delay) => queue.add('task', payload, { jobId: id, delay, removeOnComplete: true }),
      process: (handler, concurrency) => (worker = new Worker(name, handler, { connection, concurrency })),
      close: () => Promise.all([worker?.close(), queue.close()]),
    };
  }

  return [ours, bare];
}

/** Each of `callers` awaits one call before it makes the next. */
async function scheduleAll(queue, length, callers, delay) {
  let next = 0;
  const caller = async () => {
    while (next < length) await queue.schedule(`task-${next++}`, delay);
  };
  await Promise.all(Array.from({ length: callers }, caller));
}

/** Milliseconds to schedule. Closing counts, since it waits for the tidying that our calls put off. */
async function scheduling(queue, length, callers) {
  await queue.schedule('connect first', HOUR);
  const start = performance.now();
  await scheduleAll(queue, length, callers, HOUR);
  await queue.close();
  return performance.now() - start;
}

/** Milliseconds to work off tasks that are all due, from the first call of a handler that does nothing. */
async function running(queue, length, concurrency) {
  await scheduleAll(queue, length + 1, 100, 1);
  const times = [];
  await new Promise((resolve) =>
    queue.process(async () => {
      if (times.push(performance.now()) > length) resolve();
    }, concurrency),
  );
  await queue.close();
  assert.equal(times.length, length + 1);
  return times.at(-1) - times[0];
}

const JOBS = [
  ['`schedule`, one at a time', scheduling, 2000, 1],
  ['`schedule`, 100 at a time', scheduling, 5000, 100],
  ['`process`, concurrency 1', running, 2000, 1],
  ['`process`, concurrency 50', running, 5000, 50],
];

export async function tasks() {
  if (!hasRedis()) return console.log('\nSkipped the part "tasks": redis-server is not on the PATH.');
  const sides = await loadSides();
  const redis = await startRedis();
  const rows = [];
  try {
    for (const [title, measure, length, width] of JOBS) {
      const best = sides.map(() => 0);
      for (let round = 0; round < ROUNDS; round++) {
        for (const [side, open] of sides.entries()) {
          await redis.empty();
          const ms = await measure(open('bench', redis.connection), length, width);
          best[side] = Math.max(best[side], (length * 1000) / ms);
        }
      }
      rows.push([title, ...best, best[0] / best[1]]);
    }
  } finally {
    await redis.stop();
  }
  const title = `Tasks on Redis ${redis.version}, started for this on loopback, without persistence`;
  table(title, ['tasks per second', 'ours', 'bare BullMQ', 'ours ÷ BullMQ'], rows);
}

// What `resumable` costs: on a whole job, for each save and resume, and while idle. The storage is in memory.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import * as rx from 'rxjs';
import { allOf, countOf, maxOf, meanOf, temporalWindow, toEvent } from 'rxjs-windowing';
import { resumable } from 'rxjs-windowing/resume';
import { records } from './jobs.mjs';
import { START, table } from './measure.mjs';

const ROUNDS = 3;
/** The job is about this long without `resumable`, in ms: several times the default `saveEvery`. */
const JOB_TIME = 5000;
const IDLE_TIME = 3000;
const LAP = 200_000;

/** The window of the first job in jobs.mjs. */
const windows = (options) =>
  temporalWindow({
    windowLength: '10s',
    maxOutOfOrder: 200,
    keyBy: (record) => record.device,
    aggregate: allOf({ n: countOf(), mean: meanOf((r) => r.value), max: maxOf((r) => r.value) }),
    ...options,
  });

/** A storage of one item, which counts its writes. */
class CountingStorage {
  writes = 0;
  text = null;

  getItem() {
    return this.text;
  }

  setItem(_, text) {
    this.writes++;
    this.text = text;
  }

  removeItem() {
    this.text = null;
  }
}

const savedIn = (storage, operator) => resumable(operator, { storage, name: 'bench' });

function timed(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Plays `input` again and again, each lap later than the last: a run of seconds wouldn't fit in memory. */
function play(input, laps, operator) {
  const totals = { windows: 0, events: 0 };
  let lap = 0;
  const source = new rx.Observable((subscriber) => {
    for (; lap < laps; lap++) for (const record of input) subscriber.next(record);
    subscriber.complete();
  });
  const stamped = source.pipe(toEvent((record) => record.time + lap * LAP));
  const time = timed(() =>
    stamped.pipe(operator).subscribe(({ content }) => {
      totals.windows++;
      totals.events += content.n;
    }),
  );
  assert.equal(totals.events, laps * LAP);
  return { time, totals };
}

function wholeJob() {
  const input = records(LAP);
  // Both sides are warm before the length of a run is chosen.
  play(input, 5, savedIn(new CountingStorage(), windows()));
  const laps = Math.ceil((5 * JOB_TIME) / play(input, 5, windows()).time);
  const rounds = Array.from({ length: ROUNDS }, () => {
    const storage = new CountingStorage();
    const [plain, saved] = [windows(), savedIn(storage, windows())].map((operator) => play(input, laps, operator));
    assert.deepEqual(saved.totals, plain.totals);
    assert.ok(storage.writes > 0, 'the run is long enough for a save');
    return { plain: plain.time, saved: saved.time, saves: storage.writes };
  });
  const plain = Math.min(...rounds.map((round) => round.plain));
  const [{ saved, saves }] = rounds.sort((a, b) => a.saved - b.saved);
  const nanoseconds = (time) => (time * 1e6) / (laps * LAP);
  table(
    `A whole job with resumable, per record of ${(laps * LAP).toLocaleString('en-US')}`,
    ['job', 'without, ns', 'with, ns', 'with ÷ without (at most 1.2)', 'saves'],
    [['count, mean and max per device per 10 s', nanoseconds(plain), nanoseconds(saved), saved / plain, saves]],
  );
}

/** Each key has one open window. Unsubscribing saves, and subscribing resumes. */
function saveAndResume(keys) {
  const storage = new CountingStorage();
  const source = new rx.Subject();
  // No save but the one that is timed.
  const saved = resumable(windows(), { storage, name: 'bench', saveEvery: '1h' });
  const job = source.pipe(
    toEvent(() => START),
    saved,
  );
  const first = job.subscribe();
  for (let i = 0; i < keys; i++) source.next({ device: `device-${i}`, value: i / 1000 });
  const save = timed(() => first.unsubscribe());
  const bytes = Buffer.byteLength(storage.text);
  let resumed = 0;
  const resume = timed(() => job.subscribe(() => resumed++));
  source.complete();
  assert.equal(resumed, keys);
  return { bytes, save, resume };
}

function sizes() {
  const rows = [1000, 100_000].map((keys) => {
    const rounds = Array.from({ length: ROUNDS }, () => saveAndResume(keys));
    const [bytes, save, resume] = ['bytes', 'save', 'resume'].map((what) => Math.min(...rounds.map((r) => r[what])));
    return [keys, bytes / 1000, bytes / keys, save, resume];
  });
  table('Saved state', ['keys', 'text, kB', 'bytes per key', 'save, ms', 'resume, ms'], rows);
}

async function idle() {
  const cases = [
    ['no input yet', [], {}],
    ['open windows', records(1000), {}],
    ['open windows, and a timer for idleTimeout', records(1000), { idleTimeout: '1h' }],
  ];
  const count = async ([name, input, options]) => {
    const storage = new CountingStorage();
    const events = rx.concat(input, rx.NEVER).pipe(toEvent((record) => record.time));
    const subscription = events.pipe(savedIn(storage, windows(options))).subscribe();
    // Past the save that the input has made due.
    await sleep(1500);
    const before = storage.writes;
    await sleep(IDLE_TIME);
    const whileIdle = storage.writes - before;
    subscription.unsubscribe();
    return [name, before, whileIdle];
  };
  const header = ['operator with', 'writes for its input', `writes in ${IDLE_TIME / 1000} idle seconds`];
  table('An idle operator', header, await Promise.all(cases.map(count)));
}

export async function resume() {
  wholeJob();
  sizes();
  await idle();
}

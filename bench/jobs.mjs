// Whole jobs as users write them: from raw records that are out of order, through toEvent, to three results per device.
import assert from 'node:assert/strict';
import * as rx from 'rxjs';
import { allOf, countOf, maxOf, meanOf, temporalWindow, toEvent } from 'rxjs-windowing';
import { fromPolicy } from 'rxjs-windowing/config';
import { retained, scatter, START, table } from './measure.mjs';

const DISORDER = 200;
const DEVICES = Array.from({ length: 1000 }, (_, i) => `device-${i}`);

/** One a millisecond, each up to `DISORDER` behind. */
export function records(length, devices = DEVICES) {
  return Array.from({ length }, (_, i) => {
    const time = START + i - scatter(i * 7, DISORDER);
    const device = devices[scatter(i * i, devices.length)];
    return { time, text: new Date(time).toISOString(), device, value: scatter(i * 13, 100_000) / 1000 };
  });
}

export const perDevice = (timeOf, options) =>
  rx.pipe(
    toEvent(timeOf),
    temporalWindow({
      maxOutOfOrder: DISORDER,
      keyBy: (record) => record.device,
      aggregate: allOf({ n: countOf(), mean: meanOf((r) => r.value), max: maxOf((r) => r.value) }),
      ...options,
    }),
  );

const DESCRIPTION = {
  type: 'temporal',
  windowLength: '10s',
  maxOutOfOrder: DISORDER,
  keyBy: 'device',
  aggregate: { n: { op: 'count' }, mean: { op: 'mean', field: 'value' }, max: { op: 'max', field: 'value' } },
};

/** The same job from RxJS's own operators: a group for each window, which a watermark ends, and in that one for each device. */
const inPlainRxjs = (timeOf, length, shift) => (source) =>
  rx.defer(() => {
    const closers = new Map();
    const closerOf = ({ key: end }) => closers.set(end, new rx.Subject()).get(end);
    const closeUpTo = (watermark) => {
      for (const [end, closer] of closers) if (end <= watermark && closers.delete(end)) closer.next();
    };
    const inWindows = (record) => {
      const time = timeOf(record);
      closeUpTo(time - DISORDER);
      const firstEnd = (Math.floor(time / shift) + 1) * shift;
      return Array.from({ length: length / shift }, (_, i) => ({ end: firstEnd + i * shift, record }));
    };
    const sumUp = (device) =>
      device.pipe(
        rx.reduce(
          ({ n, sum, max }, { record }) => ({ n: n + 1, sum: sum + record.value, max: Math.max(max, record.value) }),
          { n: 0, sum: 0, max: -Infinity },
        ),
        rx.map(({ n, sum, max }) => ({ key: device.key, content: { n, mean: sum / n, max } })),
      );
    return source.pipe(
      length === shift ? rx.map((record) => inWindows(record)[0]) : rx.mergeMap(inWindows),
      rx.groupBy(({ end }) => end, { duration: closerOf }),
      rx.mergeMap(
        rx.pipe(
          rx.groupBy(({ record }) => record.device),
          rx.mergeMap(sumUp),
        ),
      ),
    );
  });

/** Nanoseconds per record for each operator, the best of some rounds. All must give the same windows. */
export function timeAlike(input, rounds, ...operators) {
  const best = operators.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    const results = operators.map((operator, side) => {
      const totals = { windows: 0, events: 0, maxima: 0 };
      const start = performance.now();
      rx.from(input)
        .pipe(operator)
        .subscribe(({ content, early }) => {
          if (early) return;
          totals.windows++;
          totals.events += content.n;
          totals.maxima += Math.round(content.max * 1000);
        });
      best[side] = Math.min(best[side], ((performance.now() - start) * 1e6) / input.length);
      return totals;
    });
    for (const totals of results) assert.deepEqual(totals, results[0]);
  }
  return best;
}

export function jobs() {
  const byNumber = (record) => record.time;
  const tumbling = inPlainRxjs(byNumber, 10_000, 10_000);
  const all = [
    ['count, mean and max per device per 10 s', perDevice(byNumber, { windowLength: '10s' }), tumbling],
    [
      'the same from live config',
      rx.pipe(toEvent(byNumber), fromPolicy(new rx.BehaviorSubject(DESCRIPTION))),
      tumbling,
    ],
    [
      'the same with times as ISO text',
      perDevice((record) => record.text, { windowLength: '10s' }),
      inPlainRxjs((record) => Date.parse(record.text), 10_000, 10_000),
    ],
    [
      'the last minute, every 5 s',
      perDevice(byNumber, { windowLength: '1m', windowShift: '5s' }),
      inPlainRxjs(byNumber, 60_000, 5000),
    ],
  ];
  const header = ['job', 'ours, ns', 'RxJS, ns', 'RxJS ÷ ours', 'ours, kB held', 'RxJS, kB held'];
  for (const [length, rounds] of [
    [205_000, 3],
    [2_055_000, 1],
  ]) {
    const input = records(length);
    const kilobytes = (operator) => retained(operator, length, (i) => input[i]) / 1000;
    const rows = all.map(([name, ours, theirs]) => {
      const [a, b] = timeAlike(input, rounds, ours, theirs);
      return [name, a, b, b / a, kilobytes(ours), kilobytes(theirs)];
    });
    table(`Whole jobs, per record of ${length.toLocaleString('en-US')}`, header, rows);
  }
}

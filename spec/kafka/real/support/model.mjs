// The input of the scenarios, and what one unbroken process makes of it, with no Kafka and no saved state.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const { BehaviorSubject, Subject } = require('rxjs');
const { toEvent } = require('../../../../dist/cjs/index.js');
const { fromPolicy } = require('../../../../dist/cjs/config/index.js');

export const PARTITIONS = [0, 1, 2];
const DEVICES = 9;

/** Without an aggregate, so that a record which is lost, doubled or moved shows in its window. */
export const WINDOWS = { type: 'temporal', windowLength: '10s', maxOutOfOrder: '1s', keyBy: 'device' };
export const COUNTS = { type: 'temporal', windowLength: '10s', keyBy: 'device', aggregate: { op: 'count' } };

/** Gives whole numbers below a bound. Every run has the same; `SEED=7` gives others. */
export function seeded(seed = Number(process.env.SEED ?? 2026)) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** A record of the input. */
export function reading(device, at, partition = 0, more = {}) {
  return { partition, key: device, value: { device, at, ...more } };
}

/** Endless readings, a little out of order but never late. */
export function* readings() {
  const random = seeded();
  for (let serial = 0; ; serial++) {
    const device = random(DEVICES);
    yield reading(`d${device}`, 1000 + serial * 200 - random(900), device % PARTITIONS.length, { serial });
  }
}

/** `policy` is a description or an operator. Among the records, `{ changeTo }` is a new description. */
export function unbroken(policy, records) {
  const outputs = [];
  for (const number of PARTITIONS) {
    const [values, descriptions] = [new Subject(), new BehaviorSubject(policy)];
    const operator = typeof policy === 'function' ? policy : fromPolicy(descriptions);
    const subscription = values
      .pipe(toEvent({ time: ({ at }) => at }), operator)
      .subscribe((output) => outputs.push(JSON.parse(JSON.stringify(output))));
    for (const { partition, value, changeTo } of records) {
      if (changeTo) descriptions.next(changeTo);
      else if (partition === number) values.next(value);
    }
    subscription.unsubscribe();
  }
  return outputs;
}

/** Only the order within a key is promised. */
export function byKey(outputs) {
  const groups = {};
  for (const output of outputs) (groups[output.key] ??= []).push(output);
  return groups;
}

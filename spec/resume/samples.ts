// How a sample of saved state is made, read and played. scripts/state-samples.mjs uses it too.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { event } from '../support/events.js';
import { Machine, Trial } from '../support/machine.js';
import { CASES } from './sample-cases.js';
import { MemoryStorage, start } from './support.js';

/** When it arrives by the clock, its time, and its content. */
type Input = readonly [arrival: number, time: number, key: string, value: number | null];

export interface Sample {
  readonly name: string;
  /** When it was saved and is resumed, by the clock. */
  readonly now: number;
  readonly text: string;
  readonly inputs: readonly Input[];
  /** Each with the time at which it leaves. */
  readonly outputs: readonly unknown[];
  readonly drops: readonly unknown[];
}

const SAVED_AT = 25;
const BEFORE: Input[] = [
  [1, 1, 'a', 3],
  [4, 4, 'b', 5],
  [8, 12, 'a', 1],
  [11, 7, 'a', 5],
  [17, 17, 'a', null],
  [20, 22, 'b', 8],
  [23, 19, 'a', 2],
];
const AFTER: Input[] = [
  [28, 9, 'b', 4],
  [29, 26, 'a', 2],
  [33, 31, 'b', 9],
  [60, 58, 'a', 6],
  [62, 64, 'b', 7],
];

export function readSamples(): Sample[] {
  const folder = join(__dirname, '../samples/state');
  const files = readdirSync(folder).filter((file) => file.endsWith('.json'));
  return files.sort().map((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')));
}

function feed<T extends Trial<never, unknown>>(trial: T, inputs: readonly Input[], until: number): T {
  for (const [arrival, time, key, value] of inputs) {
    trial.pass(arrival - trial.machine.now()).send(event({ key, value }, time) as never);
  }
  return trial.pass(until - trial.machine.now());
}

function finish(trial: Trial<never, unknown>, inputs: readonly Input[]) {
  const { values, times, drops, end } = feed(trial, inputs, 100).complete().pass(1000);
  return { outputs: values.map((value, index) => [times[index], value]), drops, end };
}

export function resumeSample({ name, now, inputs }: Sample, storage: MemoryStorage) {
  return finish(start(CASES[name]!, { storage, machine: new Machine(now) }) as never, inputs);
}

/** What must follow comes from an unbroken run of the operator alone, so no saver has a say in it. */
export function createSample(name: string): Sample {
  const storage = new MemoryStorage();
  feed(start(CASES[name]!, { storage }) as Trial<never, unknown>, BEFORE, SAVED_AT).subscription.unsubscribe();
  const unbroken = feed(new Trial(CASES[name]!) as Trial<never, unknown>, BEFORE, SAVED_AT);
  for (const list of [unbroken.values, unbroken.times, unbroken.drops]) list.length = 0;
  const { outputs, drops, end } = finish(unbroken, AFTER);
  if (end !== 'complete' || !storage.text) throw new Error(`${name} makes no sample: ${end}`);
  return { name, now: SAVED_AT, text: storage.text, inputs: AFTER, outputs, drops };
}

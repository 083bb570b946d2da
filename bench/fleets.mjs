// What a live screen and a fleet of devices cost: early windows, a watermark for each key, and keys that come and go.
import { Subject, VirtualTimeScheduler } from 'rxjs';
import { countOf, increaseOf, sessionWindow, temporalWindow } from 'rxjs-windowing';
import { perDevice, records, timeAlike } from './jobs.mjs';
import { eventAt, heapBytes, retained, table } from './measure.mjs';

const itself = (value) => value;
const job = (options) => perDevice((record) => record.time, { windowLength: '10s', ...options });
const VARIANTS = [
  ['as it is', {}],
  ["`watermark: 'key'`", { watermark: 'key' }],
  ["`watermark: 'key'` and `idleTimeout`", { watermark: 'key', idleTimeout: '1h' }],
  ["`emitEarly: '1s'`", { emitEarly: '1s' }],
];

function keyedJob() {
  const input = records(405_000);
  const times = timeAlike(input, 15, ...VARIANTS.map(([, options]) => job(options)));
  const rows = VARIANTS.map(([name, options], index) => [
    name,
    times[index],
    times[index] / times[0],
    retained(job(options), input.length, (i) => input[i]) / 1000,
  ]);
  table('The job per device, with one more option', ['', 'ns per record', '÷ as it is', 'kB held'], rows);
}

/** Each key has ten events in each window, however many keys there are. */
function manyKeys() {
  const timesWith = (keys) => {
    const devices = Array.from({ length: keys }, (_, i) => `device-${i}`);
    const operators = VARIANTS.map(([, options]) => job({ ...options, windowLength: keys * 10 }));
    return timeAlike(records(2_000_000, devices), 2, ...operators);
  };
  const [few, many] = [1000, 100_000].map(timesWith);
  const rows = VARIANTS.map(([name], index) => [name, few[index], many[index]]);
  table('The same, by the number of keys', ['ns per record', '1,000 keys', '100,000 keys'], rows);
}

/** The bytes that are held after each of `keys` has sent one event, a millisecond apart in event time and by the clock. */
function heldAfter(create, keys) {
  const scheduler = new VirtualTimeScheduler();
  const source = new Subject();
  const subscription = source.pipe(create({ keyBy: itself, forgetAfter: 300, scheduler })).subscribe();
  const empty = heapBytes();
  for (let i = 0; i < keys; i++) {
    scheduler.maxFrames = i;
    scheduler.flush();
    scheduler.frame = i;
    source.next(eventAt(i, i));
  }
  const bytes = heapBytes() - empty;
  subscription.unsubscribe();
  return Math.max(bytes, 0);
}

function forgetting() {
  const windows = (more) => (options) =>
    temporalWindow({ windowLength: 100, aggregate: countOf(), ...options, ...more });
  const rows = [
    ['`emitEmpty`', windows({ emitEmpty: true })],
    ['`increaseOf`', windows({ aggregate: increaseOf(itself) })],
    ["`watermark: 'key'`", windows({ watermark: 'key' })],
    ['the same for sessions', (options) => sessionWindow({ gap: 100, watermark: 'key', ...options })],
  ].map(([name, create]) => [name, ...[100_000, 1_000_000].map((keys) => heldAfter(create, keys) / 1000)]);
  table('Keys that come and go, with `forgetAfter`', ['kB held afterwards', '100,000 keys', '1,000,000 keys'], rows);
}

export function fleets() {
  keyedJob();
  manyKeys();
  forgetting();
}

import { from } from 'rxjs';
import {
  countingPolicy,
  DelayChannel,
  EventBuffer,
  temporalPolicy,
  TimeCache,
  TimedBuffer,
  type Event,
} from '../../src/index.js';
import { Machine } from './machine.js';
import { at, HOUR, membersOf, watch } from './support.js';

let scheduler: Machine;
beforeEach(() => void (scheduler = new Machine()));

describe('a late timer', () => {
  it('lets no later value overtake one that a reader of a DelayChannel was due to get', async () => {
    const channel = new DelayChannel<number>({ delay: 100, since: (time) => time, scheduler });
    const seen: number[] = [];
    from(channel).subscribe((value) => seen.push(value));
    await channel.send(0);
    scheduler.stayBusy(150);
    await channel.send(-50);
    expect(seen).toEqual([0, -50]);
  });

  it('lets no later event join a window of an EventBuffer whose maxWait is over', async () => {
    const buffer = new EventBuffer<number>({ policy: countingPolicy({ size: 5, maxWait: 100 }), scheduler });
    const window = buffer.takeWindow();
    await buffer.add(at(1));
    scheduler.stayBusy(150);
    await buffer.add(at(2));
    expect(membersOf(await window)).toEqual([1]);
  });

  it('costs a TimedBuffer no news of an expiry', () => {
    const buffer = new TimedBuffer<string>(100, { scheduler });
    const sizes: number[] = [];
    buffer.changed$.subscribe((size) => sizes.push(size));
    buffer.push('a');
    scheduler.stayBusy(150);
    buffer.push('b');
    expect(sizes).toEqual([1, 0, 1]);
  });
});

describe('after a sleep', () => {
  it('a send wakes a DelayChannel, also for the values that are not yet due', async () => {
    const channel = new DelayChannel<number>({ delay: (ms) => ms, scheduler });
    const seen: number[] = [];
    from(channel).subscribe((value) => seen.push(value));
    await Promise.all([channel.send(HOUR), channel.send(2 * HOUR + 5)]);
    scheduler.sleep(2 * HOUR);
    await channel.send(9 * HOUR);
    await scheduler.run(5);
    expect(seen).toEqual([HOUR, 2 * HOUR + 5]);
  });

  it('an add wakes an EventBuffer', async () => {
    const policy = temporalPolicy<number>({ windowLength: HOUR, watermark: 'clock' });
    const buffer = new EventBuffer<number>({ policy, scheduler });
    const window = watch(buffer.takeWindow());
    await buffer.add(at(0));
    scheduler.sleep(2 * HOUR);
    await buffer.add(at(2 * HOUR));
    await scheduler.run();
    expect(membersOf(window.value)).toEqual([0]);
  });

  it('a push wakes a TimedBuffer', async () => {
    const buffer = new TimedBuffer<string>(HOUR, { scheduler });
    const sizes: number[] = [];
    buffer.changed$.subscribe((size) => sizes.push(size));
    buffer.push('a');
    await scheduler.run(10);
    buffer.push('b');
    scheduler.sleep(HOUR - 5);
    buffer.push('c');
    await scheduler.run(5);
    expect(sizes).toEqual([1, 2, 1, 2, 1]);
  });

  it.each<[string, (cache: TimeCache<string, number>) => unknown]>([
    ['set', (cache) => cache.set('new', 1)],
    ['get', (cache) => cache.get('fresh')],
    ['delete', (cache) => cache.delete('none')],
    ['startTimer', (cache) => cache.startTimer()],
  ])('%s wakes the sweeps of a TimeCache', async (_, call) => {
    const cache = new TimeCache<string, number>({ ttl: 2 * HOUR, cleanupInterval: HOUR, scheduler });
    const expired: string[] = [];
    cache.events$.subscribe((event) => event.type === 'expired' && expired.push(...event.keys));
    cache.set('stale', 1);
    await scheduler.run(10);
    cache.set('fresh', 1);
    scheduler.sleep(2 * HOUR - 5);
    call(cache);
    await scheduler.run();
    expect(expired).toEqual(['stale']);
  });

  it('a TimeCache still reads the clock once for a set or a get', () => {
    const cache = new TimeCache<string, number>({ ttl: 9 * HOUR, scheduler });
    cache.set('a', 1);
    scheduler.sleep(HOUR);
    cache.set('a', 2);
    const now = jest.spyOn(scheduler, 'now');
    cache.set('a', 3);
    cache.get('a');
    expect(now).toHaveBeenCalledTimes(2);
  });
});

describe("an EventBuffer under the clock's watermark, when the clock is set back by an hour", () => {
  const START = 5 * HOUR;

  it.each([
    { reader: 'waits', pause: 0 },
    { reader: 'waits', pause: 2000 },
    { reader: 'comes late', pause: 0 },
    { reader: 'comes late', pause: 2000 },
  ])('starts again, for a reader who $reader and an add after $pause ms', async ({ reader, pause }) => {
    const scheduler = new Machine(START - 1000);
    const dropped: Event<number>[] = [];
    const policy = temporalPolicy<number>({ windowLength: 1000, watermark: 'clock' });
    const buffer = new EventBuffer<number>({ policy, scheduler, onDrop: (event) => dropped.push(event) });
    const read = () => watch(Promise.all([buffer.takeWindow(), buffer.takeWindow(), buffer.takeWindow()]));
    const early = reader === 'waits' ? read() : undefined;

    await buffer.add(at(START - 1000));
    await scheduler.run(1100);
    await buffer.add(at(START));
    scheduler.setClockBack(HOUR);
    await scheduler.run(pause);
    await buffer.add(at(scheduler.now()));
    await scheduler.run(1001);
    const windows = early ?? read();
    await scheduler.run();

    expect(windows.value?.map((window) => [membersOf(window), Boolean(window!.partial)])).toEqual([
      [[START - 1000], false],
      [[START], true],
      [[START - HOUR + 100 + pause], false],
    ]);
    expect(dropped).toEqual([]);
  });
});

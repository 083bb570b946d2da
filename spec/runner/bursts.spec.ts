// Costs are counted and never timed.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { ignoreElements, of, pipe, tap } from 'rxjs';
import { fromPolicy } from '../../src/config/index.js';
import { delayLine, pipeline, recent, selectNext, sessionWindow, sortByTime, temporalWindow } from '../../src/index.js';
import { at, event } from '../support/events.js';
import { Rig } from '../support/rig.js';

/** How many items the methods that move or copy an array go over during an action. */
function itemsMovedBy(action: () => void): number {
  let moved = 0;
  const originals = ['shift', 'unshift', 'splice', 'slice', 'concat'].map((name) => [name, Array.prototype[name]]);
  for (const [name, original] of originals) {
    Array.prototype[name] = function (...args) {
      const result = original.apply(this, args);
      moved += name === 'slice' || name === 'concat' ? result.length : this.length;
      return result;
    };
  }
  try {
    action();
  } finally {
    for (const [name, original] of originals) Array.prototype[name] = original;
  }
  return moved;
}

it.each([
  ['selectNext', (wiring) => selectNext(wiring)],
  ['delayLine', (wiring) => delayLine({ ...wiring, keyBy: ({ content }) => content })],
  ['sortByTime', (wiring) => sortByTime(wiring)],
  ['a pipeline', (wiring) => pipeline(delayLine(wiring), sortByTime(0), sortByTime({ watermark: 'previous' }))],
  ['changing config', (wiring) => fromPolicy(of({ type: 'selectNext' }), wiring)],
])('a burst that a subscriber pushes back into %s takes linear work', (_, create) => {
  const BURST = 3000;
  let isFirst = true;
  const pushBack = (): void => {
    if (!isFirst) return;
    isFirst = false;
    for (let time = 1; time <= BURST; time++) rig.source.next(at(time));
  };
  const rig = new Rig((wiring) => pipe(create(wiring), tap(pushBack)));
  expect(itemsMovedBy(() => rig.push(at(0)))).toBeLessThan(20 * BURST);
  expect(rig.values).toHaveLength(BURST + 1);
});

describe('behind a stray event from the future', () => {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc');
  class Device {}
  const byClock = { watermark: 'clock', keyBy: (device) => device };

  it.each([
    ['temporalWindow', (wiring) => temporalWindow({ ...wiring, ...byClock, windowLength: 5, allowedLateness: 5 })],
    ['sessionWindow', (wiring) => sessionWindow({ ...wiring, ...byClock, gap: 5 })],
    ['sortByTime', (wiring) => sortByTime({ ...wiring, watermark: 'clock', maxOutOfOrder: 5 })],
    ['recent', (wiring) => recent({ ...wiring, span: 5 })],
    ['delayLine', (wiring) => delayLine({ ...wiring, delay: 5, since: 'eventTime', overflow: 'dropOldest' })],
  ])('%s lets go of the events and keys that have left', async (_, create) => {
    const rig = new Rig((wiring) => pipe(create(wiring), ignoreElements())).push(event(new Device(), 1e13));
    const devices = Array.from({ length: 4000 }, (_, time) => {
      const device = new Device();
      rig.push(event(device, time)).wait(1);
      return new WeakRef(device);
    });
    // A WeakRef holds on to its target until the end of the task that made it.
    await new Promise((resolve) => setTimeout(resolve));
    collectGarbage();
    // Sessions remember the last 1,024 keys.
    expect(devices.filter((device) => device.deref()).length).toBeLessThan(1200);
    expect([rig.end, rig.drops]).toEqual([undefined, []]);
  });
});

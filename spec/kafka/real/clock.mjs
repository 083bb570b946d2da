// A partition's clock follows the records' timestamps in a backlog, and the system's at the end.
import assert from 'node:assert/strict';
import { COUNTS, reading } from './support/model.mjs';
import { until } from './support/until.mjs';

const HOUR = 3_600_000;
const YEAR = 365 * 24 * HOUR;
const IDLING = { ...COUNTS, idleTimeout: '5s' };

/** The start of a window. */
function anHourAgo() {
  return Math.floor((Date.now() - HOUR) / 10_000) * 10_000;
}

/** One a second, each written when it happened. */
function eachSecond(start, count) {
  return Array.from({ length: count }, (_, index) => start + index * 1000).map((at) => ({
    ...reading('a', at),
    timestamp: at,
  }));
}

async function countsOnceThereAre(scene, windows, key = 'a') {
  return until(`${windows} windows have closed`, async () => {
    const outputs = (await scene.outputs()).filter((output) => output.key === key);
    return outputs.length >= windows && outputs.map(({ content }) => content);
  });
}

export const clock = {
  async 'finds nothing late after downtime longer than idleTimeout'(scene) {
    const start = anHourAgo();
    await scene.open(eachSecond(start, 15));
    await scene.runThrough(IDLING, {}, { clockStandsAt: start + 14_500 });
    await scene.send(eachSecond(start + 15_000, 2985));
    const worker = scene.start(IDLING);
    await scene.caughtUp(worker);
    assert.deepEqual(await countsOnceThereAre(scene, 300), Array(300).fill(10));
    await worker.stop();
    assert.equal(worker.told.stats.drops, 0);
  },

  async 'closes the windows of a partition that goes quiet, while another is busy'(scene) {
    const now = Date.now();
    await scene.open([0, 0, 0].map(() => ({ ...reading('quiet', now, 1), timestamp: now })));
    scene.start({ ...COUNTS, windowLength: '1s', idleTimeout: '2s' });
    await until('the quiet window has closed', async () => {
      await scene.send([reading('busy', Date.now(), 0)]);
      return (await scene.outputs()).some(({ key }) => key === 'quiet');
    });
    assert.deepEqual(await countsOnceThereAre(scene, 1, 'quiet'), [3]);
  },

  async 'is not moved by a record stamped next year'(scene) {
    const records = eachSecond(anHourAgo(), 30);
    records[12].timestamp += YEAR;
    await scene.open(records);
    await scene.runThrough(IDLING);
    scene.start(IDLING);
    assert.deepEqual(await countsOnceThereAre(scene, 3), [10, 10, 10]);
  },

  async "drops by maxFuture a record stamped next year, where the stamp is the event's time"(scene) {
    const records = eachSecond(anHourAgo(), 30);
    records[12].timestamp += YEAR;
    await scene.open(records);
    const worker = scene.start({ ...IDLING, maxFuture: '1m' }, { time: undefined });
    assert.deepEqual(await countsOnceThereAre(scene, 3), [10, 9, 10]);
    await worker.stop();
    assert.equal(worker.told.stats.drops, 1);
  },
};

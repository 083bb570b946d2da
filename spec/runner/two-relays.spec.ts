// A pipeline can have a 'previous' behind 'key', and another behind one watermark. Both relays then watch the first stages.
import { countOf, pipeline, rateLimit, sessionWindow, temporalWindow } from '../../src/index.js';
import { event } from '../support/events.js';
import { Trial } from '../support/machine.js';

const keyBy = (_, input) => input.key ?? input.content;
/** One event, a pause, and then a long run. */
const times = [0, ...Array.from({ length: 30 }, (_, i) => 30 + i * 10)];

it.each([
  [
    'windows that wait in a rateLimit',
    (wiring) => [temporalWindow({ ...wiring, windowLength: 10, keyBy, watermark: 'key' }), rateLimit(1, 100)],
  ],
  ['a session that is open for long', (wiring) => [sessionWindow({ ...wiring, gap: 15, keyBy, watermark: 'key' })]],
])('makes nothing late: %s', (_, createFirstStages) => {
  const dropped = [];
  const onDrop = (window) => dropped.push(window);
  const trial = new Trial((wiring) =>
    pipeline(
      ...createFirstStages(wiring),
      temporalWindow({ windowLength: 100, keyBy, watermark: 'previous', aggregate: countOf(), onDrop }),
      temporalWindow({ windowLength: 1000, maxOutOfOrder: 1000, onDrop }),
      temporalWindow({ windowLength: 10_000, watermark: 'previous', onDrop }),
    ),
  );
  for (const time of [...times, 50_000, 60_000, 70_000, 80_000]) trial.send(event('a', time));
  trial.pass(10_000);
  expect(dropped).toEqual([]);
  expect(trial.values.length).toBeGreaterThan(0);
});

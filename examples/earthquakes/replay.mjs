// Replays a week of earthquakes into the windows of a policy file. See README.md.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { from, tap } from 'rxjs';
import { delayLine, toEvent } from 'rxjs-windowing';
import { fromPolicy, policyFromJson } from 'rxjs-windowing/config';
import { chartRow } from './chart.mjs';
import { readEarthquakes } from './read.mjs';

async function replay(policy, seconds) {
  const quakes = readEarthquakes();
  const first = quakes[0].time;
  const speed = (quakes.at(-1).time - first) / (seconds * 1000);
  const start = Date.now();
  const tally = { cameIn: 0, placed: 0, dropped: 0, windows: 0 };

  console.log(`Replaying a week of earthquakes (U.S. Geological Survey) in ${seconds} s. Times are UTC.\n`);
  await from(quakes)
    .pipe(
      toEvent((quake) => quake.time),
      delayLine({ since: () => start, delay: (event) => (event.stamp.startTime - first) / speed }),
      tap(() => tally.cameIn++),
      fromPolicy(policy, { onDrop: () => tally.dropped++ }),
    )
    .forEach((window) => {
      const count = countOf(window.content);
      tally.windows++;
      tally.placed += count;
      console.log(chartRow(window, count));
    });
  console.log(
    `\n${tally.cameIn} events came in, ${tally.placed} were placed in ${tally.windows} windows, ${tally.dropped} were dropped.`,
  );
}

/** Where windows overlap, an event counts in each of them. */
function countOf(content) {
  const count = Array.isArray(content) ? content.length : content?.count;
  if (typeof count === 'number') return count;
  throw new Error('The chart needs windows of events, or an aggregate named "count": { "count": { "op": "count" } }.');
}

try {
  const { values, positionals } = parseArgs({
    options: { seconds: { type: 'string', default: '4' } },
    allowPositionals: true,
  });
  const seconds = Number(values.seconds);
  if (!(seconds >= 0 && seconds < Infinity))
    throw new Error(`--seconds must be a number of 0 or more; got "${values.seconds}".`);
  await replay(policyFromJson(readFileSync(positionals[0] ?? new URL('policy.json', import.meta.url))), seconds);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}

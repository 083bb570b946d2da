import { readFileSync } from 'node:fs';

/** Each as `{ time, magnitude }`, oldest first. */
export function readEarthquakes() {
  const [, ...rows] = readFileSync(new URL('earthquakes.csv', import.meta.url), 'utf8')
    .trim()
    .split(/\r?\n/);
  return rows
    .map((row) => row.split(',').map(Number))
    .map(([time, magnitude]) => ({ time, magnitude }))
    .sort((a, b) => a.time - b.time);
}

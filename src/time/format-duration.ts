import { DAY } from './duration.js';

const UNITS = [
  ['d', DAY],
  ['h', 3_600_000],
  ['m', 60_000],
] as const;

/** The one spelling of a duration: `'1h30m'`, `'1.5s'`, `'250ms'`, `'0s'`. `parseDuration` reads it back. */
export function formatDuration(milliseconds: number): string {
  if (milliseconds === Infinity) return 'Infinity';
  let rest = +Math.abs(milliseconds).toFixed(6);
  if (!rest) return '0s';
  let text = milliseconds < 0 ? '-' : '';
  for (const [unit, length] of UNITS) {
    if (rest >= length) text += Math.floor(rest / length) + unit;
    rest = +(rest % length).toFixed(6);
  }
  return rest >= 1000 ? `${text}${+(rest / 1000).toFixed(9)}s` : rest ? `${text}${rest}ms` : text;
}

import { LimitExceededError } from '../../errors/errors.js';
import { warn, type Named } from '../../errors/label.js';
import type { Grid } from './grid.js';

const LONGEST_RUN = 1_000_000;
/** How many are emitted of a longer run that the clock or silence made. */
const NEWEST = 10_000;

const warned = /* @__PURE__ */ new WeakSet<Named>();

/**
 * Checks a key's run of empty windows, which end from `firstEnd` up to `mark`. One that is too long is an error if an
 * input made it, since that input is most likely wrong. If time made it, the machine has slept, and only the newest
 * windows are of use: it then returns the time after which those end.
 */
export function limitRun(
  firstEnd: number,
  mark: number,
  isByTime: boolean,
  grid: Grid,
  owner: Named,
): number | undefined {
  if (mark - firstEnd < LONGEST_RUN * grid.shift) return undefined;
  const run = `emitEmpty would give over ${LONGEST_RUN} windows, from ${firstEnd} to ${mark}.`;
  if (!isByTime) {
    throw new LimitExceededError(`${run} If a time is wrong, maxFuture drops it. Else use a later windowStart.`);
  }
  if (!warned.has(owner)) warn(owner, `${run} Only the newest ${NEWEST} leave.`);
  warned.add(owner);
  return mark - NEWEST * grid.shift;
}

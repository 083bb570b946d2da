import type { DropReason } from '../../options/common.js';
import { formatDuration } from '../../time/format-duration.js';
import type { Watermark } from './watermark.js';

/** Clocks that are merely imprecise differ by less than this. */
const CLOCK_SKEW = 60_000;

/** Why an event at `time` was dropped, and what would have kept it. `now` is the system clock's reading. */
export function explainDrop(
  time: number,
  reason: DropReason,
  { source, value, maxOutOfOrder }: Watermark,
  isSharedByKeys: boolean,
  now: number,
): string {
  if (reason === 'future') return `It was ${formatDuration(time - now)} ahead of the clock, which is over maxFuture.`;
  if (reason !== 'late') return '';
  const behind = `It was ${formatDuration(value - time)} behind the watermark.`;
  if (source === 'signals') return `${behind} Send watermarks later, or use maxOutOfOrder in their place.`;
  if (source === 'previous') return `${behind} Raise maxOutOfOrder in the stage that this one follows.`;

  const cure = `${behind} A maxOutOfOrder above ${formatDuration(value + maxOutOfOrder - time)} would wait for it.`;
  if (source === 'clock') return `${cure} Behind another time window, use pipeline() and watermark: 'previous'.`;
  if (value > now + CLOCK_SKEW && time <= now + CLOCK_SKEW) {
    return `${cure} An event from the future has moved the watermark: maxFuture drops such events.`;
  }
  const isFarBehind = value - time > CLOCK_SKEW;
  return isSharedByKeys && isFarBehind ? `${cure} If each key has its own clock, use watermark: 'key'.` : cure;
}

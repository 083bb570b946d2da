import { LimitExceededError } from '../../errors/errors.js';
import { warn, type Named } from '../../errors/label.js';
import type { WindowHost } from '../window/window.js';
import { contentOf, type SliceLane } from './lane.js';
import type { KeyMemory } from './memory.js';
import type { TemporalPolicy } from './temporal.js';

const LONGEST_RUN = 1_000_000;
/** How many are emitted of a longer run that the clock or silence made. */
const NEWEST = 10_000;

/** By their settings, which the policies of all keys share. */
const warned = /* @__PURE__ */ new WeakSet<Named>();

/** With `emitEmpty`: books and closes the windows that have no event. */
export class EmptyWindows {
  readonly #policy: TemporalPolicy;
  readonly #memory: KeyMemory;

  constructor(policy: TemporalPolicy, memory: KeyMemory) {
    this.#policy = policy;
    this.#memory = memory;
    if (memory.forgetAfter === Infinity) policy.watermark.silenceLimit = Infinity;
  }

  /** Books the first empty window after `time`, for the sake of an event at `eventTime`. */
  keepTicking(lane: SliceLane, eventTime: number, time: number): void {
    this.extendSilence(eventTime);
    this.#policy.bookClosing(lane, this.nextAfter(lane, time));
  }

  /** Lets silence take the watermark through the empty windows that an event at `time` reaches. */
  extendSilence(time: number): void {
    const { watermark } = this.#policy;
    watermark.silenceLimit = Math.max(watermark.silenceLimit, this.#memory.lastEndReachedBy(time));
  }

  /** The end of the first window after `time` that may leave empty; `Infinity` if there is none. */
  nextAfter(lane: SliceLane, time: number): number {
    const end = this.#policy.grid.endAfter(time);
    if (end <= this.#memory.reachBefore(lane, end)) return end;
    return lane.past!.skipped.find(({ windowEnd }) => windowEnd > end)?.windowEnd ?? Infinity;
  }

  /** Closes a lane's window that has no event, now that the watermark is at `mark`. */
  close(lane: SliceLane, end: number, mark: number, host: WindowHost): void {
    const policy = this.#policy;
    // A flush goes past the watermark. Neither it nor a watermark of `Infinity` adds empty windows.
    if (mark === Infinity) return policy.moveOn(lane, end, 'windowWithEvents');
    const span = this.#memory.enterWindow(lane, end);
    const reach = this.#memory.reachBefore(lane, end);
    if (end > reach) return policy.moveOn(lane, end, 'anyWindow');

    const runEnd = Math.min(mark, reach, (lane.firstOpenSlice?.bounds.firstEnd ?? Infinity) - 1);
    if (runEnd - end >= LONGEST_RUN * policy.grid.shift) {
      return policy.watermark.wasMovedByTime ? this.#skipToNewest(lane, end, runEnd) : this.#refuse(lane, end, runEnd);
    }
    policy.lateness?.noteLeft(lane, end);
    policy.moveOn(lane, end, 'anyWindow');
    policy.emit(lane.key, end, contentOf(undefined, end, policy.settings.aggregate, span), 0, host);
  }

  /** For a run that is too long and that time made: the machine has slept, and only the newest windows are of use. */
  #skipToNewest(lane: SliceLane, firstEnd: number, runEnd: number): void {
    const { grid, settings } = this.#policy;
    this.#policy.moveOn(lane, runEnd - NEWEST * grid.shift, 'anyWindow');
    if (warned.has(settings)) return;
    warned.add(settings);
    warn(settings, `${tooMany(firstEnd, runEnd)} Only the newest ${NEWEST} leave.`);
  }

  /** For one that an input made, which is most likely wrong. The lane moves on, for the flush that follows. */
  #refuse(lane: SliceLane, firstEnd: number, runEnd: number): never {
    this.#policy.moveOn(lane, firstEnd, 'anyWindow');
    throw new LimitExceededError(
      `${tooMany(firstEnd, runEnd)} If a time is wrong, maxFuture drops it. Else use a later windowStart.`,
    );
  }
}

function tooMany(firstEnd: number, runEnd: number): string {
  return `emitEmpty would give over ${LONGEST_RUN} windows, from ${firstEnd} to ${runEnd}.`;
}

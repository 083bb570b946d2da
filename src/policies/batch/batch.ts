import type { AnyEvent } from '../../events/event.js';
import type { Signals } from '../../options/common.js';
import { extend } from '../../options/extend.js';
import { CountingPolicy } from '../counting/counting.js';
import { CountingLane } from '../counting/lane.js';
import type { WindowHost } from '../window/window.js';
import { checkedWeight } from './limits.js';
import type { BatchSettings } from './options.js';

/** Counting windows that don't overlap, and that a weight, a predicate or a signal closes too. */
export class BatchPolicy extends CountingPolicy {
  override readonly type = 'batch';
  readonly flushOn: Signals<unknown> | undefined;
  readonly #limits: BatchSettings;

  constructor(settings: BatchSettings) {
    super(extend(settings, { size: settings.size ?? Infinity }));
    this.flushOn = settings.flushOn;
    this.#limits = settings;
  }

  flushNow(host: WindowHost): void {
    this.closeAll(false, host);
  }

  protected override place(open: CountingLane, event: AnyEvent, host: WindowHost): void {
    const { weightOf, maxWeight = Infinity, closeBefore, closeAfter } = this.#limits;
    const weight = weightOf ? checkedWeight(weightOf(event.content, event)) : 0;
    const isFirst = closeBefore?.(event.content, event) || open.load + weight > maxWeight;
    const isLast = closeAfter?.(event.content, event);

    const lane = isFirst && open.count > 0 ? this.#closeBefore(open, event, host) : this.addToRuns(open, event);
    lane.load += weight;
    this.countIn(lane, event, Boolean(isLast) || lane.load >= maxWeight, host);
  }

  /** Closes a lane's batch, and gives a new lane whose run begins with the event. */
  #closeBefore(open: CountingLane, event: AnyEvent, host: WindowHost): CountingLane {
    // First, since an event that the aggregate refuses must close nothing.
    const run = this.runOf(event);
    this.close(open, false, host);
    return this.beginRun(new CountingLane(open.key), run);
  }
}

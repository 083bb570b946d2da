import { hasMethod } from '../../errors/show.js';
import type { Fault } from '../../options/check.js';
import type { Signals } from '../../options/common.js';
import { rule } from '../../options/rules.js';
import { wait } from '../../options/time-rules.js';
import { parseDuration, type Duration } from '../../time/duration.js';
import type { Instant } from '../../time/instant.js';

/** How an operator knows that event time has passed. The watermark W says "no event before W is expected". */
export interface WatermarkOptions {
  /**
   * `'events'` (the default): the highest time seen, less `maxOutOfOrder`.
   * `'clock'`: the scheduler's time, less `maxOutOfOrder`.
   * `'previous'`: in a `pipeline`, as far as the stage before has come. Or a stream of watermarks.
   */
  readonly watermark?: 'events' | 'clock' | 'previous' | Signals<Instant>;
  /** How far behind an event may be. Default: 0. */
  readonly maxOutOfOrder?: Duration;
  /** With `'events'`: after this long without input, the watermark also gains the time since the last arrival. */
  readonly idleTimeout?: Duration;
  /** An event stamped more than this ahead of the clock is dropped, and doesn't move the watermark. */
  readonly maxFuture?: Duration;
}

export interface WatermarkSettings {
  readonly watermark?: 'events' | 'clock' | 'previous' | Signals<unknown>;
  readonly maxOutOfOrder?: number;
  readonly idleTimeout?: number;
  readonly maxFuture?: number;
}

export const watermarkRules = {
  maxOutOfOrder: wait,
  watermark: /* @__PURE__ */ rule<WatermarkSettings['watermark']>(
    '"events" or "clock" or "previous", or an Observable',
    (value) => value === 'events' || value === 'clock' || value === 'previous' || hasMethod(value, 'subscribe'),
  ),
  idleTimeout: wait,
  maxFuture: wait,
};

export function watermarkConflicts(settings: WatermarkSettings, fault: Fault): void {
  const { watermark = 'events', maxOutOfOrder, idleTimeout } = settings;
  const cure = watermark === 'previous' ? ' Give it to the stage that "previous" follows.' : '';
  if (idleTimeout !== undefined && watermark !== 'events') {
    fault('idleTimeout', `idleTimeout needs the watermark "events".${cure}`);
  }
  if (parseDuration(maxOutOfOrder) > 0 && watermark !== 'events' && watermark !== 'clock') {
    fault('maxOutOfOrder', `maxOutOfOrder needs the watermark "events" or "clock".${cure}`);
  }
}

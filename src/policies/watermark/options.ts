import { hasMethod } from '../../errors/show.js';
import type { Fault } from '../../options/check.js';
import type { Signals } from '../../options/common.js';
import { rule } from '../../options/rules.js';
import { timeout, wait } from '../../options/time-rules.js';
import { parseDuration, type Duration } from '../../time/duration.js';
import { formatDuration } from '../../time/format-duration.js';
import type { Instant } from '../../time/instant.js';

/** How an operator knows that event time has passed. The watermark W says "no event before W is expected". */
export interface WatermarkOptions {
  /**
   * `'events'` (the default): the highest time seen, less `maxOutOfOrder`.
   * `'key'`: the same for each key by itself.
   * `'clock'`: the scheduler's time, less `maxOutOfOrder`.
   * `'previous'`: in a `pipeline`, as far as the stage before has come. Or a stream of watermarks.
   */
  readonly watermark?: 'events' | 'key' | 'clock' | 'previous' | Signals<Instant>;
  /** How far behind an event may be. Default: 0. */
  readonly maxOutOfOrder?: Duration;
  /** With `'events'` or `'key'`: after this long without input, the watermark also gains the time since the last arrival. */
  readonly idleTimeout?: Duration;
  /** An event stamped more than this ahead of the clock is dropped, and doesn't move the watermark. */
  readonly maxFuture?: Duration;
  /**
   * How long a key that holds nothing is remembered: in event time for its empty windows and the value that an aggregate
   * looks back to, and by the clock for its own watermark. Default: `'Infinity'`.
   */
  readonly forgetAfter?: Duration;
}

export interface WatermarkSettings {
  readonly watermark?: 'events' | 'key' | 'clock' | 'previous' | Signals<unknown>;
  readonly maxOutOfOrder?: number;
  readonly idleTimeout?: number;
  readonly maxFuture?: number;
  readonly forgetAfter?: number;
}

const WATERMARKS: readonly unknown[] = ['events', 'key', 'clock', 'previous'];

const isWatermark = (value: unknown): boolean => WATERMARKS.includes(value) || hasMethod(value, 'subscribe');

/** For an operator that has no keys. It lets `'key'` through, so that its conflicts can say why that won't do. */
export const keylessWatermarkRules = {
  maxOutOfOrder: wait,
  watermark: /* @__PURE__ */ rule<WatermarkSettings['watermark']>(
    '"events" or "clock" or "previous", or an Observable',
    isWatermark,
  ),
  idleTimeout: wait,
  maxFuture: wait,
};

export const watermarkRules = {
  ...keylessWatermarkRules,
  watermark: /* @__PURE__ */ rule<WatermarkSettings['watermark']>(
    '"events" or "key" or "clock" or "previous", or an Observable',
    isWatermark,
  ),
  forgetAfter: timeout,
};

export function watermarkConflicts(settings: WatermarkSettings & { readonly keyBy?: unknown }, fault: Fault): void {
  const { watermark = 'events', maxOutOfOrder, idleTimeout, keyBy } = settings;
  if (watermark === 'key' && !keyBy) {
    fault('watermark', 'watermark "key" needs keyBy, to say whose time an event tells. With one clock, use "events".');
  }
  const goesByEvents = watermark === 'events' || watermark === 'key';
  const cure = watermark === 'previous' ? ' Give it to the stage that "previous" follows.' : '';
  if (idleTimeout !== undefined && !goesByEvents) {
    fault('idleTimeout', `idleTimeout needs the watermark "events" or "key".${cure}`);
  }
  if (parseDuration(maxOutOfOrder) > 0 && !goesByEvents && watermark !== 'clock') {
    fault('maxOutOfOrder', `maxOutOfOrder needs the watermark "events", "key" or "clock".${cure}`);
  }
}

/** A warning if keys are forgotten, with their events, sooner than the option `name` says that those are needed. */
export function doubtAboutForgetting(settings: WatermarkSettings, name: string, needed: Duration): string | undefined {
  // A description has its durations as text.
  const forgetAfter = parseDuration(settings.forgetAfter ?? Infinity);
  const reach = parseDuration(needed);
  if (settings.watermark !== 'key' || forgetAfter >= reach) return undefined;
  const [length, cure] =
    reach < Infinity
      ? [formatDuration(reach), `Make forgetAfter at least ${formatDuration(reach)}.`]
      : ['no limit', `Give a ${name} of at most forgetAfter.`];
  return (
    `forgetAfter (${formatDuration(forgetAfter)}) is shorter than ${name} (${length}), ` +
    `so a key that goes silent loses events that a later one should find. ${cure}`
  );
}

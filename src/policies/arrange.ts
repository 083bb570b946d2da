// The options that are the same for every policy with a watermark, and are served by a policy around it.
import type { AnyWindow } from '../events/event.js';
import { extend } from '../options/extend.js';
import type { CorePolicy } from './core-policy.js';
import { EarlyPolicy } from './early/early.js';
import type { EarlySettings } from './early/options.js';
import { Unreported } from './early/unreported.js';
import type { KeyPolicy } from './per-key/lane.js';
import { PerKeyPolicy } from './per-key/per-key.js';
import type { Arrangement, EventTimeSettings } from './watermark/event-time-policy.js';

/** The policy that `create` makes, with `watermark: 'key'` and `emitEarly` as the settings say. */
export function arrange<S extends EventTimeSettings, In, Out>(
  settings: S & EarlySettings & Arrangement,
  create: (settings: S) => KeyPolicy<In, Out>,
): CorePolicy<In, Out> {
  const { watermark, followsKeys, emitEarly } = settings;
  const withWatermark = (given: S): CorePolicy<In, Out> =>
    watermark === 'key' || followsKeys ? new PerKeyPolicy(given, create) : create(given);
  if (emitEarly === undefined) return withWatermark(settings);
  const unreported = new Unreported();
  const windows = withWatermark(extend(settings, { unreported })) as CorePolicy<In, AnyWindow>;
  return new EarlyPolicy(windows, emitEarly, unreported) as CorePolicy<In, Out>;
}

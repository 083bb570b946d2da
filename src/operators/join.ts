import type { Observable } from 'rxjs';
import type { AnyEvent } from '../events/event.js';
import { checkArgument } from '../options/argument.js';
import { checkOptions, type OptionSpec } from '../options/check.js';
import { signals } from '../options/common.js';
import type { AnyJoined, JoinPolicy } from '../policies/join/join.js';
import type { JoinSettings } from '../policies/join/options.js';
import type { Arrival } from '../policies/multi/arrivals.js';
import { arrivalsOf } from './arrivals.js';
import { multiInputStage } from './multi-input-stage.js';
import { operatorFor } from './plan.js';

/** The Observable that runs a join. It checks the call's arguments here and now: two streams, and then the options. */
export function join<S extends JoinSettings>(
  spec: OptionSpec<S>,
  [left, right, ...options]: readonly unknown[],
  create: (settings: S) => JoinPolicy<S>,
): Observable<AnyJoined> {
  checkArgument(spec.name, 'left', signals, left);
  checkArgument(spec.name, 'right', signals, right);
  const stage = multiInputStage(checkOptions(spec, options), create, ['left', 'right']);
  return arrivalsOf([left, right] as Observable<AnyEvent>[]).pipe(operatorFor<Arrival, AnyJoined>({ stages: [stage] }));
}

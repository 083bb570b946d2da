import type { Reducer } from '../../aggregates/reducer.js';
import { InputError } from '../../errors/errors.js';
import { NO_META, type AnyEvent, type AnyWindow } from '../../events/event.js';
import type { CoreHost } from '../core-policy.js';
import type { GroupingSettings } from './options.js';

export type WindowHost = CoreHost<AnyEvent, AnyWindow>;

interface WindowParts {
  readonly key: unknown;
  readonly start: number;
  readonly end: number;
  readonly content: unknown;
  readonly partial: boolean;
  readonly revision: number;
}

/** Builds a window. It has a `key` only if there is a `keyBy`. */
export function createWindow({ keyBy }: GroupingSettings, parts: WindowParts): AnyWindow {
  const { key, start, end, content, partial, revision } = parts;
  const stamp = { startTime: start, endTime: end, meta: NO_META };
  return keyBy ? { stamp, content, key, partial, revision } : ({ stamp, content, partial, revision } as AnyWindow);
}

/** What an aggregate reads from an event. It changes nothing, so a policy calls it before it changes anything. */
export function pick(reducer: Reducer, event: AnyEvent, position: number): unknown {
  if ((event as AnyWindow).revision > 0) {
    throw new InputError('an aggregate would count a revision twice. Use no allowedLateness before it.');
  }
  return reducer.pick(event.content, event, position);
}

/** How windows that are over their capacity could hold less. */
export function savingRoom({ aggregate, keyBy }: GroupingSettings): string {
  if (!aggregate) return 'add an aggregate so that no events are kept';
  if (aggregate.weigh) return 'use shorter windows, since this aggregate keeps values';
  return keyBy ? 'use fewer keys' : 'use fewer open windows';
}

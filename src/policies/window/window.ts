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

/** Builds a window that is still open. */
export function createEarlyWindow(
  settings: GroupingSettings,
  key: unknown,
  start: number,
  end: number,
  content: unknown,
): AnyWindow {
  return Object.assign(createWindow(settings, { key, start, end, content, partial: true, revision: 0 }), EARLY);
}

const EARLY = { early: true } as const;

/** What an aggregate reads from an event. It changes nothing, so a policy calls it before it changes anything. */
export function pick(reducer: Reducer, event: AnyEvent, position: number): unknown {
  if ((event as AnyWindow).revision > 0) {
    throw new InputError('an aggregate would count a revision twice. Use no allowedLateness before it.');
  }
  return reducer.pick(event.content, event, position);
}

/** Goes on from other advice on capacity, where keys that hold no event are remembered. */
export const FORGETTING_SOONER = ', or let silent keys go sooner with forgetAfter';

/** How windows that are over their capacity could hold less. */
export function savingRoom({ aggregate, keyBy }: GroupingSettings): string {
  if (!aggregate) return 'add an aggregate so that no events are kept';
  if (aggregate.weigh) return 'use shorter windows (this aggregate keeps values)';
  return keyBy ? 'use fewer keys' : 'use fewer open windows';
}

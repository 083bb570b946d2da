import type { AnyEvent } from '../../events/event.js';
import { NO_KEYS, type Saver } from '../saving/saver.js';
import type { RecentPolicy } from './recent.js';

/** It has no keys: each change emits all its events, so saving them all costs no more. */
export function recentSaver(policy: RecentPolicy): Saver<{ readonly events: readonly AnyEvent[] }> {
  return {
    ...NO_KEYS,
    shared: () => ({ events: [...policy.events] }),
    restore({ shared }): void {
      policy.events = [...shared.events];
    },
  };
}

import { saveNumber, type SavedNumber, type Saver } from '../saving/saver.js';
import type { EarlyPolicy } from './early.js';

/** `inner` saves the policy whose windows they are, and with it which of them have changed. */
export function earlySaver(
  policy: EarlyPolicy<unknown>,
  inner: Saver,
): Saver<{ readonly inner: unknown; readonly dueAt: SavedNumber }> {
  return {
    keys: () => inner.keys(),
    changedKeys: () => inner.changedKeys(),
    shared: (time) => ({ inner: inner.shared(time), dueAt: saveNumber(policy.dueAt) }),
    restore({ shared, keys }, time): void {
      inner.restore({ shared: shared.inner, keys }, time);
      policy.dueAt = Number(shared.dueAt);
    },
  };
}

import { saveNumber, type SavedNumber, type Saver } from '../saving/saver.js';
import type { MultiInputPolicy } from './multi.js';

interface SavedInput {
  readonly mark: SavedNumber;
  /** How long it had left until it would count as silent. */
  readonly silentIn: SavedNumber;
  readonly isComplete: boolean;
}

interface Shared {
  readonly inner: unknown;
  readonly inputs: readonly SavedInput[];
  /** How long ago the inputs were last looked at. */
  readonly reviewedAgo: SavedNumber;
}

/** `inner` saves the policy that takes the inputs' events. */
export function multiSaver(policy: MultiInputPolicy<unknown>, inner: Saver): Saver<Shared> {
  return {
    keys: () => inner.keys(),
    changedKeys: () => inner.changedKeys(),
    shared(time): Shared {
      const now = time.now();
      return {
        inner: inner.shared(time),
        inputs: policy.inputs.map(({ mark, silentAt, isComplete }) => ({
          mark: saveNumber(mark),
          silentIn: saveNumber(silentAt - now),
          isComplete,
        })),
        reviewedAgo: saveNumber(now - policy.reviewedAt),
      };
    },
    restore({ shared, keys }, time): void {
      const now = time.now();
      inner.restore({ shared: shared.inner, keys }, time);
      policy.reviewedAt = now - Number(shared.reviewedAgo);
      shared.inputs.forEach(({ mark, silentIn, isComplete }, index) => {
        Object.assign(policy.inputs[index]!, { mark: Number(mark), silentAt: now + Number(silentIn), isComplete });
      });
    },
  };
}

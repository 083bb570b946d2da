import { laneSaver, restoreLanes, type SavedLane } from '../saving/lanes.js';
import type { Saver } from '../saving/saver.js';
import type { DedupePolicy } from './dedupe.js';

export function dedupeSaver({ store, seen }: DedupePolicy): Saver<null, SavedLane<{ readonly passedAt: number }>> {
  return {
    ...laneSaver(store, ({ passedAt }) => ({ passedAt })),
    shared: () => null,
    restore({ keys }): void {
      restoreLanes(store, keys, (key, { passedAt }) => ({ key, turn: 0, passedAt }));
      for (const seenKey of store.lanes()) seen.push(seenKey);
    },
  };
}

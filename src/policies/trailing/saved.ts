import { adoptKey } from '../keys/keying.js';
import { agendaSaver, savedTimes, type Watchable } from '../saving/agenda.js';
import { saveNumber, type SavedNumber, type Saver } from '../saving/saver.js';
import { restoreWatermark, saveWatermark, type SavedWatermark } from '../watermark/saved.js';
import { restoreMemberValue, saveMemberValue } from '../window/members.js';
import type { KeyedMember, TrailingPolicy } from './trailing.js';

interface Shared {
  readonly watermark: SavedWatermark;
  readonly wholeFrom: SavedNumber;
}

interface SavedMember {
  readonly key: unknown;
  /** Its event or partial result. */
  readonly held: unknown;
}

/**
 * Its keys are event times, each with its events in arrival order, so an event doesn't cost the whole history of its
 * key. Those up to the watermark have had their windows.
 */
export function trailingSaver(policy: TrailingPolicy): Saver<Shared, SavedMember[]> {
  const { aggregate, keyBy } = policy.settings;
  return {
    ...agendaSaver([allHeld(policy)], {
      save: (member) => ({ key: member.key, held: saveMemberValue(aggregate, member) }),
      isCancelled: () => false,
    }),
    shared: (time) => ({ watermark: saveWatermark(policy, time), wholeFrom: saveNumber(policy.wholeFrom) }),
    restore({ shared, keys }, clock): void {
      restoreWatermark(policy, shared.watermark, clock);
      policy.wholeFrom = Number(shared.wholeFrom);
      for (const [time, members] of savedTimes(keys)) {
        for (const { key, held } of members) {
          policy.addWaiting({ time, key: adoptKey(keyBy, key), value: restoreMemberValue(aggregate, held) });
        }
      }
      while (policy.waiting.hasDue(policy.watermark.value)) policy.admitNext();
    },
  };
}

/** Both agendas as one, in which the step from waiting to history is no change. */
function allHeld({ waiting, history }: TrailingPolicy): Watchable<KeyedMember> {
  return {
    entries: () => [...history.entries(), ...waiting.entries()],
    watch(watcher): void {
      for (const [time, member] of history.entries()) watcher.added(time, member);
      waiting.watch({ added: (time, member) => watcher.added(time, member), removed(): void {} });
      history.watch({ added(): void {}, removed: (time, member) => watcher.removed(time, member) });
    },
  };
}

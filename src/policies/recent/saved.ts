import { agendaSaver, savedTimes } from '../saving/agenda.js';
import { saveNumber, type SavedNumber, type Saver } from '../saving/saver.js';
import { restoreMemberValue, saveMemberValue } from '../window/members.js';
import type { RecentPolicy } from './recent.js';

/** Its keys are event times, each with its events, or their partial results, in arrival order. */
export function recentSaver(policy: RecentPolicy): Saver<{ readonly reportAt: SavedNumber }, unknown[]> {
  const { aggregate } = policy.settings;
  return {
    ...agendaSaver([policy.held], { save: (member) => saveMemberValue(aggregate, member), isCancelled: () => false }),
    shared: () => ({ reportAt: saveNumber(policy.reportAt) }),
    restore({ shared, keys }): void {
      policy.reportAt = Number(shared.reportAt);
      for (const [time, values] of savedTimes(keys)) {
        for (const saved of values) policy.add({ time, value: restoreMemberValue(aggregate, saved) });
      }
    },
  };
}

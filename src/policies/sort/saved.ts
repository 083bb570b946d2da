import type { AnyEvent } from '../../events/event.js';
import { agendaSaver, savedTimes } from '../saving/agenda.js';
import type { Saver } from '../saving/saver.js';
import { restoreWatermark, saveWatermark, type SavedWatermark } from '../watermark/saved.js';
import type { SortPolicy } from './sort.js';

/** Its keys are event times, each with its events in arrival order. */
export function sortSaver(policy: SortPolicy): Saver<{ readonly watermark: SavedWatermark }, AnyEvent[]> {
  return {
    ...agendaSaver([policy.events], { save: (event) => event, isCancelled: () => false }),
    shared: (time) => ({ watermark: saveWatermark(policy, time) }),
    restore({ shared, keys }, time): void {
      restoreWatermark(policy, shared.watermark, time);
      for (const [eventTime, events] of savedTimes(keys)) {
        for (const event of events) policy.events.add(eventTime, event);
      }
    },
  };
}

import { laneSaver, restoreLanes, type SavedLane } from '../saving/lanes.js';
import { restoreTime, type Saver } from '../saving/saver.js';
import { RateLane } from './line.js';
import type { RateLimitPolicy, RateWaiter } from './rate-limit.js';

interface KeyState {
  /** When its values left, of those that may still count. */
  readonly departures: readonly number[];
  /** Oldest first, each with its number in the order of arrival. */
  readonly waiting: readonly (readonly [arrival: number, value: unknown])[];
}

export function rateLimitSaver(policy: RateLimitPolicy): Saver<null, SavedLane<KeyState>> {
  const { store } = policy;
  return {
    ...laneSaver(store, (lane): KeyState => ({
      departures: lane.departures.slice(),
      waiting: lane.waiting.slice().map((value, index) => [lane.arrivals.at(index)!, value]),
    })),
    shared: () => null,
    restore({ keys }): void {
      const departures: [RateLane, readonly number[]][] = [];
      const waiters: RateWaiter[] = [];
      restoreLanes(store, keys, (key, state) => {
        const lane = new RateLane(key);
        departures.push([lane, state.departures.map(restoreTime)]);
        for (const [arrival, value] of state.waiting) waiters.push({ value, lane, arrival: restoreTime(arrival) });
        return lane;
      });
      policy.restoreDepartures(departures);
      for (const waiter of waiters.sort((a, b) => a.arrival - b.arrival)) policy.hold(waiter);
      policy.lastArrival = waiters.at(-1)?.arrival ?? 0;
    },
  };
}

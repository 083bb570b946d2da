import { laneSaver, restoreLanes, type SavedLane } from '../saving/lanes.js';
import { restoreTime, type Saver } from '../saving/saver.js';
import { RateLane, type RateLimitPolicy, type RateWaiter } from './rate-limit.js';

interface KeyState {
  /** When its values left, of those that may still count. */
  readonly departures: readonly number[];
  /** Oldest first, each with its number in the order of arrival. */
  readonly waiting: readonly (readonly [turn: number, value: unknown])[];
}

export function rateLimitSaver(policy: RateLimitPolicy): Saver<null, SavedLane<KeyState>> {
  const { store } = policy;
  return {
    ...laneSaver(store, (lane): KeyState => ({
      departures: lane.departures.slice(),
      waiting: lane.waiting.slice().map(({ turn, value }) => [turn, value]),
    })),
    shared: () => null,
    restore({ keys }): void {
      const departures: [RateLane, readonly number[]][] = [];
      const waiters: RateWaiter[] = [];
      restoreLanes(store, keys, (key, state) => {
        const lane = new RateLane(key);
        departures.push([lane, state.departures.map(restoreTime)]);
        for (const [turn, value] of state.waiting)
          waiters.push({ value, lane, turn: restoreTime(turn), isCancelled: false });
        return lane;
      });
      policy.restoreDepartures(departures);
      for (const waiter of waiters.sort((a, b) => a.turn - b.turn)) policy.hold(waiter);
      store.lastTurn = Math.max(store.lastTurn, waiters.at(-1)?.turn ?? 0);
    },
  };
}

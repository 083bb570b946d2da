import { restorePartial, savePartial, weightOf, type Reducer } from '../../aggregates/reducer.js';
import type { AnyEvent } from '../../events/event.js';
import {
  laneSaver,
  restoreLanes,
  saveAppointment,
  type Rebook,
  type SavedAppointment,
  type SavedLane,
} from '../saving/lanes.js';
import { checkSound, type Saver } from '../saving/saver.js';
import type { CountingPolicy } from './counting.js';
import { CountingLane, type Run } from './lane.js';

interface KeyState {
  readonly count: number;
  readonly toSkip: number;
  readonly hasNews: boolean;
  readonly events: readonly AnyEvent[];
  /** Oldest first. All but the last have `slide` events. */
  readonly runs: readonly Run[];
  readonly timeout?: SavedAppointment;
  /** In a batch with `weightOf`: what its events weigh, unless that is 0. */
  readonly load?: number;
}

export function countingSaver(policy: CountingPolicy): Saver<{ readonly arrivals: number }, SavedLane<KeyState>> {
  return {
    ...laneSaver(policy.store, (lane) => saveLane(lane, policy.settings.aggregate)),
    shared: () => ({ arrivals: policy.arrivals }),
    restore({ shared, keys }): void {
      policy.arrivals = shared.arrivals;
      restoreLanes(policy.store, keys, (key, state, rebook) => restoreLane(policy, key, state, rebook));
    },
  };
}

function saveLane(lane: CountingLane, reducer: Reducer | undefined): KeyState {
  const { count, toSkip, hasNews, timeout } = lane;
  lane.isNewestShared = true;
  return {
    count,
    toSkip,
    hasNews,
    events: lane.events.slice(-count),
    runs: lane.runs().map((run) => ({ ...run, partial: reducer && savePartial(reducer, run.partial) })),
    timeout: timeout && saveAppointment(timeout),
    load: lane.load || undefined,
  };
}

function restoreLane(policy: CountingPolicy, key: unknown, state: KeyState, rebook: Rebook): CountingLane {
  const { size, slide = size, aggregate } = policy.settings;
  const { count, toSkip, hasNews, events, runs, timeout, load = 0 } = state;
  checkSound(Number.isInteger(count) && count >= (timeout ? 1 : 0), 'a count');
  const lane = Object.assign(new CountingLane(key), { count, toSkip, hasNews, load, events: [...events] });
  for (const run of runs) {
    const partial = aggregate && restorePartial(aggregate, run.partial);
    lane.beginRun({ ...run, partial }, slide, policy.join);
    if (aggregate) lane.addWeight(weightOf(aggregate, partial));
  }
  if (runs.length) lane.room = runs.length * slide - count;
  lane.isNewestShared = true;
  lane.timeout = timeout && rebook(policy.timeouts, timeout, lane);
  policy.store.held += toSkip > 0 ? 1 : aggregate ? lane.weight : count;
  return lane;
}

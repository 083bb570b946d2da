import type { AnyEvent } from '../../events/event.js';
import {
  laneSaver,
  restoreLanes,
  saveAppointment,
  type Rebook,
  type SavedAppointment,
  type SavedLane,
} from '../saving/lanes.js';
import type { Saver } from '../saving/saver.js';
import { restoreWatermark, saveWatermark, type SavedWatermark } from '../watermark/saved.js';
import type { AsOfJoinPolicy } from './as-of.js';
import type { JoinPolicy } from './join.js';
import { Held, JoinLane, LEFT, RIGHT, type Side } from './lane.js';

interface SavedEvent {
  readonly event: AnyEvent;
  readonly isMatched: boolean;
  readonly expiry: SavedAppointment;
}

/** Each side in time order. */
interface KeyState {
  readonly left: readonly SavedEvent[];
  readonly right: readonly SavedEvent[];
}

type JoinSaver = Saver<{ readonly watermark: SavedWatermark }, SavedLane<KeyState>>;

export function joinSaver(policy: JoinPolicy): JoinSaver {
  return {
    ...laneSaver(policy.store, (lane) => ({ left: saveSide(lane, LEFT), right: saveSide(lane, RIGHT) })),
    shared: (time) => ({ watermark: saveWatermark(policy, time) }),
    restore({ shared, keys }, time): void {
      restoreWatermark(policy, shared.watermark, time);
      restoreLanes(policy.store, keys, (key, state, rebook) => restoreLane(policy, key, state, rebook));
    },
  };
}

/** Its replacements follow from its right events and the watermark, so they aren't saved. */
export function asOfJoinSaver(policy: AsOfJoinPolicy): JoinSaver {
  const saver = joinSaver(policy);
  return {
    ...saver,
    restore(saved, time): void {
      saver.restore(saved, time);
      for (const lane of policy.store.lanes()) {
        const ahead = lane.sides[RIGHT].nodes().filter(({ start }) => start > policy.watermark.value);
        for (const { start } of ahead) policy.replacements.add(start, lane);
      }
    },
  };
}

function saveSide(lane: JoinLane, side: Side): SavedEvent[] {
  return lane.sides[side]
    .nodes()
    .map(({ event, isMatched, expiry }) => ({ event, isMatched, expiry: saveAppointment(expiry) }));
}

function restoreLane(policy: JoinPolicy, key: unknown, state: KeyState, rebook: Rebook): JoinLane {
  const lane = new JoinLane(key);
  for (const side of [LEFT, RIGHT] as const) {
    const events = lane.sides[side];
    for (const { event, isMatched, expiry } of side === LEFT ? state.left : state.right) {
      const held = new Held(event);
      held.isMatched = isMatched;
      held.expiry = rebook(policy.expiries[side], expiry, lane);
      events.insertAfter(events.last, held);
      policy.store.held++;
    }
  }
  return lane;
}

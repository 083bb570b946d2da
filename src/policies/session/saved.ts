import {
  laneSaver,
  restoreLanes,
  saveAppointment,
  type Rebook,
  type SavedAppointment,
  type SavedLane,
} from '../saving/lanes.js';
import { saveNumber, type SavedNumber, type Saver } from '../saving/saver.js';
import { restoreWatermark, saveWatermark, type SavedWatermark } from '../watermark/saved.js';
import { Session, SessionLane } from './lane.js';
import type { SessionPolicy } from './session.js';

interface Shared {
  readonly watermark: SavedWatermark;
  readonly emittedEnd: SavedNumber;
  readonly wholeFrom: SavedNumber;
}

interface SavedSession {
  readonly start: number;
  readonly end: number;
  /** Its events or partial result. */
  readonly held: unknown;
  readonly closing: SavedAppointment;
}

interface KeyState {
  readonly sessions: readonly SavedSession[];
  readonly emittedEnd: SavedNumber;
  readonly rest?: SavedAppointment;
}

export function sessionSaver(policy: SessionPolicy): Saver<Shared, SavedLane<KeyState>> {
  return {
    ...laneSaver(policy.store, saveLane),
    shared: (time) => ({
      watermark: saveWatermark(policy, time),
      emittedEnd: saveNumber(policy.emittedEnd),
      wholeFrom: saveNumber(policy.wholeFrom),
    }),
    restore({ shared, keys }, time): void {
      restoreWatermark(policy, shared.watermark, time);
      policy.emittedEnd = Number(shared.emittedEnd);
      policy.wholeFrom = Number(shared.wholeFrom);
      restoreLanes(policy.store, keys, (key, state, rebook) => restoreLane(policy, key, state, rebook));
    },
  };
}

function saveLane(lane: SessionLane): KeyState {
  return {
    sessions: lane.nodes().map(({ start, end, bucket, closing }) => ({
      start,
      end,
      held: bucket.save(),
      closing: saveAppointment(closing),
    })),
    emittedEnd: saveNumber(lane.emittedEnd),
    rest: lane.rest && saveAppointment(lane.rest),
  };
}

function restoreLane(policy: SessionPolicy, key: unknown, state: KeyState, rebook: Rebook): SessionLane {
  const lane = new SessionLane(key);
  for (const { start, end, held, closing } of state.sessions) {
    const session = new Session(lane, start, end, policy.settings.aggregate);
    session.bucket.restore(held);
    session.closing = rebook(policy.closings, closing, session);
    lane.insertAfter(lane.last, session);
    policy.store.held += session.bucket.weight();
  }
  lane.emittedEnd = Number(state.emittedEnd);
  lane.rest = state.rest && rebook(policy.resting, state.rest, lane);
  return lane;
}

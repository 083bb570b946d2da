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
import { SessionLane } from './lane.js';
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
  /** With `emitEarly`: it has changed since it last left. */
  readonly isUnreported?: boolean;
}

interface KeyState {
  readonly sessions: readonly SavedSession[];
  readonly emittedEnd: SavedNumber;
  readonly rest?: SavedAppointment;
  /** With `emitEarly`: its turn among the keys that have changed. */
  readonly changeTurn?: number;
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
    sessions: lane.nodes().map((session) => ({
      start: session.start,
      end: session.end,
      held: session.bucket.save(),
      closing: saveAppointment(session.closing),
      isUnreported: lane.unreported?.has(session) || undefined,
    })),
    emittedEnd: saveNumber(lane.emittedEnd),
    rest: lane.rest && saveAppointment(lane.rest),
    changeTurn: lane.changeTurn || undefined,
  };
}

function restoreLane(policy: SessionPolicy, key: unknown, state: KeyState, rebook: Rebook): SessionLane {
  const lane = new SessionLane(key);
  if (state.changeTurn) {
    lane.unreported = new Set();
    policy.unreported!.add(lane, policy, state.changeTurn);
  }
  for (const { start, end, held, closing, isUnreported } of state.sessions) {
    const session = policy.createSession(lane, start, end);
    session.bucket.restore(held);
    session.closing = rebook(policy.closings, closing, session);
    lane.insertAfter(lane.last, session);
    if (isUnreported) lane.unreported!.add(session);
    policy.store.held += session.bucket.weight();
  }
  lane.emittedEnd = Number(state.emittedEnd);
  lane.rest = state.rest && rebook(policy.resting, state.rest, lane);
  return lane;
}

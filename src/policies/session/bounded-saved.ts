import { restorePicked, savePicked, type Reducer } from '../../aggregates/reducer.js';
import {
  laneSaver,
  restoreLanes,
  saveAppointment,
  type Rebook,
  type SavedAppointment,
  type SavedLane,
} from '../saving/lanes.js';
import { checkSound, saveNumber, type SavedNumber, type Saver } from '../saving/saver.js';
import { restoreWatermark, saveWatermark, type SavedWatermark } from '../watermark/saved.js';
import { createBucket } from '../window/bucket.js';
import { BoundedLane, WaitingEvent } from './bounded-lane.js';
import type { BoundedSessionPolicy } from './bounded.js';

interface Shared {
  readonly watermark: SavedWatermark;
  readonly wholeFrom: SavedNumber;
}

interface KeyState {
  readonly session?: {
    readonly start: number;
    readonly end: number;
    /** Its events or partial result. */
    readonly held: unknown;
    readonly isUnreported: boolean;
  };
  /** The events behind it, or what the aggregate has read from each. */
  readonly waiting: readonly { readonly time: number; readonly picked: unknown; readonly reportedIn?: number }[];
  readonly closing: SavedAppointment;
  /** With `emitEarly`: its turn among the keys that have changed. */
  readonly changeTurn?: number;
}

export function boundedSessionSaver(policy: BoundedSessionPolicy): Saver<Shared, SavedLane<KeyState>> {
  return {
    ...laneSaver(policy.store, (lane) => saveLane(lane, policy.settings.aggregate)),
    shared: (time) => ({ watermark: saveWatermark(policy, time), wholeFrom: saveNumber(policy.wholeFrom) }),
    restore({ shared, keys }, time): void {
      restoreWatermark(policy, shared.watermark, time);
      policy.wholeFrom = Number(shared.wholeFrom);
      restoreLanes(policy.store, keys, (key, state, rebook) => restoreLane(policy, key, state, rebook));
    },
  };
}

function saveLane(lane: BoundedLane, aggregate: Reducer | undefined): KeyState {
  const { session } = lane;
  return {
    session: session && {
      start: session.start,
      end: session.end,
      held: session.bucket.save(),
      isUnreported: session.isUnreported,
    },
    waiting: lane.nodes().map(({ start, read, reportedIn }) => ({
      time: start,
      picked: aggregate ? savePicked(aggregate, read) : read,
      reportedIn,
    })),
    closing: saveAppointment(lane.closing!),
    changeTurn: lane.changeTurn || undefined,
  };
}

function restoreLane(policy: BoundedSessionPolicy, key: unknown, state: KeyState, rebook: Rebook): BoundedLane {
  const { aggregate } = policy.settings;
  const lane = new BoundedLane(key);
  if (state.session) {
    const { start, end, held, isUnreported } = state.session;
    lane.session = { start, end, isUnreported, bucket: createBucket(aggregate) };
    lane.session.bucket.restore(held);
    policy.store.held += lane.session.bucket.weight();
  }
  for (const { time, picked, reportedIn } of state.waiting) {
    checkSound(Number.isFinite(time), 'a time');
    const waiting = new WaitingEvent(time, aggregate ? restorePicked(aggregate, picked) : picked);
    waiting.reportedIn = reportedIn;
    lane.insertAfter(lane.last, waiting);
  }
  policy.store.held += state.waiting.length;
  lane.closing = rebook(policy.closings, state.closing, lane);
  if (state.changeTurn) policy.unreported!.add(lane, policy, state.changeTurn);
  return lane;
}

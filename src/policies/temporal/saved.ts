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
import { Slice, SliceLane } from './lane.js';
import type { TemporalPolicy } from './temporal.js';

interface Shared {
  readonly watermark: SavedWatermark;
  readonly windowStart?: number;
  readonly firstStart: SavedNumber;
  readonly wholeFrom: SavedNumber;
  /** With `emitEmpty`: the ends of the first window that left, and of the next to leave. */
  readonly empties?: readonly [SavedNumber, SavedNumber];
}

interface KeyState {
  /** Each slice's start, and its events or partial result. */
  readonly slices: readonly (readonly [start: number, held: unknown])[];
  /** The ends of the windows that are booked to close, the nearest last. */
  readonly closings: readonly SavedAppointment[];
  readonly expiry?: SavedAppointment;
  readonly revisions?: readonly (readonly [end: number, revision: number])[];
}

export function temporalSaver(policy: TemporalPolicy): Saver<Shared, SavedLane<KeyState>> {
  const { store, empties } = policy;
  return {
    ...laneSaver(store, saveLane),
    shared: (time) => ({
      watermark: saveWatermark(policy, time),
      windowStart: policy.windowStart,
      firstStart: saveNumber(policy.firstStart),
      wholeFrom: saveNumber(policy.wholeFrom),
      empties: empties && [saveNumber(empties.firstEnd), saveNumber(empties.nextEnd)],
    }),
    restore({ shared, keys }, time): void {
      restoreWatermark(policy, shared.watermark, time);
      policy.layGrid(shared.windowStart, Number(shared.firstStart));
      policy.wholeFrom = Number(shared.wholeFrom);
      if (empties) [empties.firstEnd, empties.nextEnd] = [Number(shared.empties![0]), Number(shared.empties![1])];
      restoreLanes(store, keys, (key, state, rebook) => restoreLane(policy, key, state, rebook));
    },
  };
}

function saveLane(lane: SliceLane): KeyState {
  const closings = lane.closing ? [...(lane.laterClosings ?? []), lane.closing] : [];
  return {
    slices: lane.nodes().map(({ start, bucket }) => [start, bucket.save()]),
    closings: closings.map(saveAppointment),
    expiry: lane.expiry && saveAppointment(lane.expiry),
    revisions: lane.revisions?.size ? [...lane.revisions] : undefined,
  };
}

function restoreLane(policy: TemporalPolicy, key: unknown, state: KeyState, rebook: Rebook): SliceLane {
  const lane = new SliceLane(key);
  for (const [start, held] of state.slices) {
    const slice = new Slice(policy.grid.sliceAt(start)!, policy.settings.aggregate);
    slice.bucket.restore(held);
    lane.insertAfter(lane.last, slice);
    policy.store.held += slice.bucket.weight();
  }
  lane.laterClosings = state.closings.map((saved) => rebook(policy.closings, saved, lane));
  lane.closing = lane.laterClosings.pop();
  lane.firstOpenSlice = lane.nodes().find(({ bounds }) => bounds.lastEnd >= (lane.closing?.time ?? Infinity));
  if (state.expiry) lane.expiry = rebook(policy.lateness!.expiries, state.expiry, lane);
  if (state.revisions) {
    lane.revisions = new Map(state.revisions);
    policy.lateness!.revised += lane.revisions.size;
  }
  return lane;
}

import { restorePartial, savePartial, type Reducer } from '../../aggregates/reducer.js';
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
import { Slice, SliceLane } from './lane.js';
import { LeftWindows, type Run } from './left-windows.js';
import type { LookBack } from './look-back.js';
import { Past, type SkippedTrace } from './past.js';
import type { TemporalPolicy } from './temporal.js';

interface Shared {
  readonly watermark: SavedWatermark;
  readonly windowStart?: number;
  readonly firstStart: SavedNumber;
  readonly wholeFrom: SavedNumber;
  /** With `allowedLateness`: the ends of the first and the last window that left under `emitEmpty`. */
  readonly leftEnds?: readonly [SavedNumber, SavedNumber];
}

interface KeyState {
  /** The time of an event in each slice, which with `forgetAfter` is its latest, and its events or partial result. */
  readonly slices: readonly (readonly [time: number, held: unknown])[];
  /** The ends of the windows that are booked to close, the nearest last. */
  readonly closings: readonly SavedAppointment[];
  readonly expiry?: SavedAppointment;
  readonly revisions?: readonly (readonly [end: number, revision: number])[];
  readonly past?: SavedPast;
  /** With `emitEarly`: its turn among the keys that have changed, and the starts of the slices that have. */
  readonly unreported?: readonly [turn: number, starts: readonly number[]];
}

interface SavedPast {
  readonly latest: SavedNumber;
  readonly carried?: unknown;
  readonly skipped: readonly SkippedTrace[];
  /** With `allowedLateness` and `emitEmpty`: the runs of its windows that have left. */
  readonly leftRuns: readonly Run[];
  readonly forgetting?: SavedAppointment;
}

export function temporalSaver(policy: TemporalPolicy): Saver<Shared, SavedLane<KeyState>> {
  const { store, lateness, closings } = policy;
  return {
    ...laneSaver(store, (lane) => saveLane(lane, policy.memory?.lookBack?.reducer)),
    shared: (time) => ({
      watermark: saveWatermark(policy, time),
      windowStart: policy.windowStart,
      firstStart: saveNumber(policy.firstStart),
      wholeFrom: saveNumber(policy.wholeFrom),
      leftEnds: lateness && [saveNumber(lateness.firstLeft), saveNumber(lateness.lastLeft)],
    }),
    restore({ shared, keys }, time): void {
      restoreWatermark(policy, shared.watermark, time);
      policy.layGrid(shared.windowStart, Number(shared.firstStart));
      policy.wholeFrom = Number(shared.wholeFrom);
      if (lateness)
        [lateness.firstLeft, lateness.lastLeft] = [Number(shared.leftEnds![0]), Number(shared.leftEnds![1])];
      // Its start may have made a lane for empty windows.
      store.sweep();
      while (closings.size) store.forget(closings.take().item);
      restoreLanes(store, keys, (key, state, rebook) => restoreLane(policy, key, state, rebook));
    },
  };
}

/** `reducer` is the aggregate, if it looks back. */
function saveLane(lane: SliceLane, reducer: Reducer | undefined): KeyState {
  const closings = lane.closing ? [...(lane.laterClosings ?? []), lane.closing] : [];
  return {
    slices: lane.nodes().map(({ latest, bucket }) => [latest, bucket.save()]),
    closings: closings.map(saveAppointment),
    expiry: lane.expiry && saveAppointment(lane.expiry),
    revisions: lane.revisions?.size ? [...lane.revisions] : undefined,
    past: lane.past && savePast(lane, reducer),
    unreported: lane.changeTurn ? [lane.changeTurn, lane.unreportedSlices().map(({ start }) => start)] : undefined,
  };
}

function savePast({ past, leftWindows, forgetting }: SliceLane, reducer: Reducer | undefined): SavedPast {
  const save = (carried: unknown): unknown => reducer && savePartial(reducer, carried);
  return {
    latest: saveNumber(past!.latest),
    carried: save(past!.carried),
    skipped: past!.skipped.map((trace) => ({ ...trace, carried: save(trace.carried) })),
    leftRuns: leftWindows?.runs.map((run) => ({ ...run })) ?? [],
    forgetting: forgetting && saveAppointment(forgetting),
  };
}

function restorePast(saved: SavedPast, lookBack: LookBack | undefined): Past {
  const restore = (carried: unknown): unknown => lookBack && restorePartial(lookBack.reducer, carried);
  const past = new Past(lookBack);
  past.latest = Number(saved.latest);
  past.carried = restore(saved.carried);
  past.skipped = saved.skipped.map((trace) => ({ ...trace, carried: restore(trace.carried) }));
  return past;
}

function restoreLane(policy: TemporalPolicy, key: unknown, state: KeyState, rebook: Rebook): SliceLane {
  const lane = new SliceLane(key);
  for (const [time, held] of state.slices) {
    checkSound(Number.isFinite(time), 'a time');
    const slice = new Slice(policy.grid.sliceAt(time)!, policy.settings.aggregate);
    slice.latest = time;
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
  if (state.past) {
    const memory = policy.memory!;
    lane.past = restorePast(state.past, memory.lookBack);
    if (state.past.leftRuns.length) lane.leftWindows = new LeftWindows(state.past.leftRuns.map((run) => ({ ...run })));
    lane.forgetting = state.past.forgetting && rebook(memory.forgettings, state.past.forgetting, lane);
    memory.reweigh(lane);
  }
  if (state.unreported) {
    const [turn, starts] = state.unreported;
    for (const slice of starts.map((start) => lane.floor(start))) {
      checkSound(slice !== undefined, 'a slice');
      lane.markUnreported(slice!);
    }
    policy.unreported!.add(lane, policy, turn);
  }
  return lane;
}

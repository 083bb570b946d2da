import { partialOf, type WindowSpan } from '../../aggregates/reducer.js';
import { Agenda } from '../../collections/agenda.js';
import type { AnyEvent } from '../../events/event.js';
import { isTime } from '../../time/instant.js';
import type { Appointment } from '../keys/store.js';
import type { KeyLegacy, Trace } from '../watermark/event-time.js';
import { pick } from '../window/window.js';
import { SliceLane, type Slice } from './lane.js';
import { LookBack } from './look-back.js';
import { Past } from './past.js';
import type { TemporalPolicy } from './temporal.js';

/**
 * Remembers keys that hold no event: for their empty windows, or for the value that an aggregate looks back to.
 * An event *reaches* the windows that start less than `forgetAfter` after it.
 */
export class KeyMemory {
  /** The lanes with no slice and no window to come, at the watermark from which they are of no more use. */
  readonly forgettings = new Agenda<Appointment<SliceLane>>({ isCancellable: true });
  readonly forgetAfter: number;
  /** There if the aggregate looks back. */
  readonly lookBack: LookBack | undefined;
  readonly #policy: TemporalPolicy;

  /** `undefined` if the options need no key remembered. */
  static of(policy: TemporalPolicy): KeyMemory | undefined {
    const { emitEmpty, aggregate } = policy.settings;
    return emitEmpty || aggregate?.carry ? new KeyMemory(policy) : undefined;
  }

  private constructor(policy: TemporalPolicy) {
    const { aggregate, forgetAfter = Infinity } = policy.settings;
    this.forgetAfter = forgetAfter;
    this.lookBack = aggregate?.carry && new LookBack(aggregate, forgetAfter, policy);
    this.#policy = policy;
  }

  /** Takes a lane into use, if it is not. */
  pastOf(lane: SliceLane): Past {
    if (!lane.past) this.#policy.store.add(lane);
    return (lane.past ??= new Past(this.lookBack));
  }

  /** Takes in an event that lies in no window. If this throws, nothing has changed. */
  addSkipped(lane: SliceLane, event: AnyEvent, time: number): void {
    const { grid } = this.#policy;
    const reducer = this.lookBack?.reducer;
    const partial = reducer && partialOf(reducer, pick(reducer, event, time));
    const past = this.pastOf(lane);
    past.addSkipped(grid.endAfter(time), time, partial);
    this.#settleSkipped(past);
  }

  /** Takes in a slice that the lane lets go of. */
  absorb(lane: SliceLane, slice: Slice): void {
    lane.past!.absorb(slice.latest, this.lookBack && slice.value());
  }

  /** Call it for each window of a lane as that closes. It gives what an aggregate looks back to. */
  enterWindow(lane: SliceLane, end: number): WindowSpan | undefined {
    const past = lane.past!;
    past.settleUpTo(end);
    return this.lookBack?.spanOf(past, end);
  }

  /** The end of the last window that an event at `time` reaches. */
  lastEndReachedBy(time: number): number {
    const limit = time + this.forgetAfter;
    if (isTime(limit)) return this.#policy.grid.lastEndStartingBefore(limit);
    return limit < 0 ? -Infinity : Infinity;
  }

  /** The same for the lane's latest event before the window that ends at `end`. That window is reached if it is no later. */
  reachBefore(lane: SliceLane, end: number): number {
    if (this.forgetAfter === Infinity) return Infinity;
    const slice = lane.floor(this.#policy.grid.startOf(end) - 1);
    return this.lastEndReachedBy(Math.max(lane.past!.before(end).latest, slice?.latest ?? -Infinity));
  }

  /** What a successor is told of the keys. */
  legacy(): KeyLegacy[] {
    return this.#policy.store
      .lanes()
      .map((lane) => ({ key: lane.key, latest: this.#latestOf(lane), traces: this.#tracesOf(lane) }));
  }

  /** Takes a lane into use for a key that the policy before a change remembered. */
  inherit({ key, latest, traces }: KeyLegacy): SliceLane {
    const { grid } = this.#policy;
    const lane = new SliceLane(key);
    const past = this.pastOf(lane);
    if (!traces?.length) past.latest = latest;
    // The events lie in none of our windows, as if they had been skipped.
    for (const trace of traces ?? []) past.addSkipped(grid.endAfter(trace.latest), trace.latest, trace.carried);
    this.#settleSkipped(past);
    return lane;
  }

  /** Call it after a change to a lane. It books when that is to be forgotten, or returns false if that time has come. */
  keepIfOfUse(lane: SliceLane): boolean {
    const { store, watermark } = this.#policy;
    const usefulUntil = lane.first || lane.closing ? Infinity : this.#usefulUntil(lane);
    if (usefulUntil < Infinity && usefulUntil <= watermark.value) return false;
    this.#cancelForgetting(lane);
    if (usefulUntil < Infinity) lane.forgetting = store.book(this.forgettings, usefulUntil, lane);
    this.reweigh(lane);
    return true;
  }

  reweigh(lane: SliceLane): void {
    const { store, settings } = this.#policy;
    const past = lane.past!;
    const weight = Math.max(past.skipped.length, settings.keyBy && !lane.first ? 1 : 0);
    store.held += weight - past.weight;
    past.weight = weight;
  }

  /** Lets go of all that it keeps of a lane. */
  forget(lane: SliceLane): void {
    this.#cancelForgetting(lane);
    this.#policy.store.held -= lane.past!.weight;
    lane.past = undefined;
    lane.leftWindows = undefined;
  }

  #settleSkipped(past: Past): void {
    const { grid, watermark } = this.#policy;
    if (Number.isFinite(watermark.value)) past.settleUpTo(grid.endAfter(watermark.value));
  }

  /** The time of the lane's latest event. */
  #latestOf(lane: SliceLane): number {
    const { latest, skipped } = lane.past!;
    return Math.max(latest, skipped.at(-1)?.latest ?? -Infinity, lane.last?.latest ?? -Infinity);
  }

  /** Each stretch of a lane's events by itself, since more may yet come between them. */
  #tracesOf(lane: SliceLane): Trace[] | undefined {
    const reducer = this.lookBack?.reducer;
    if (!reducer) return undefined;
    const past = lane.past!;
    const ofSlices = lane
      .nodes()
      .map(({ latest, bucket }) => ({ latest, carried: reducer.carry!(reducer.create(), bucket.peek()) }));
    return [past, ...past.skipped, ...ofSlices]
      .filter(({ latest }) => Number.isFinite(latest))
      .map(({ latest, carried }) => ({ latest, carried }))
      .sort((a, b) => a.latest - b.latest);
  }

  #usefulUntil(lane: SliceLane): number {
    const lastLookBack = this.lookBack ? this.lastEndReachedBy(this.#latestOf(lane)) : -Infinity;
    // A late event makes a revision of a window that left empty.
    const lastRevision = lane.leftWindows ? lane.leftWindows.nextEnd + this.#policy.lateness!.allowed : -Infinity;
    return Math.max(lastLookBack, lastRevision);
  }

  #cancelForgetting(lane: SliceLane): void {
    if (lane.forgetting) this.forgettings.cancel(lane.forgetting.time, lane.forgetting);
    lane.forgetting = undefined;
  }
}

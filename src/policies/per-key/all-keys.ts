import type { EventTime, Inheritance, KeyLegacy, Legacy } from '../watermark/event-time.js';
import { Watermark } from '../watermark/watermark.js';
import type { KeyLane } from './lane.js';
import type { PerKeyPolicy } from './per-key.js';

/** The keys' watermarks as a change of policy sees them: as one, whose ceilings hold for each. */
export class AllKeys<In, Out> implements EventTime {
  readonly watermark: Watermark;
  readonly restarts = 0;
  /** What a key that is new takes over, after a change of policy. */
  inheritanceOfNewKeys: Inheritance | undefined;
  readonly #policy: PerKeyPolicy<In, Out>;
  #inheritedKeys: [key: unknown, inheritance: Inheritance][] = [];
  /** Whether any key has been given a ceiling. */
  #hasAppliedCeilings = false;

  constructor(policy: PerKeyPolicy<In, Out>) {
    this.watermark = new Watermark(policy.settings);
    this.#policy = policy;
  }

  nextDue(): number {
    return Infinity;
  }

  /** A key that is new may be at any time. Nobody can wait for that, so it holds nothing back. */
  earliestJoinable(): number {
    return Infinity;
  }

  markFor(start: number): number {
    return start;
  }

  /** Gives a key the ceilings. Call it before a step of the key's policy. */
  applyCeilings(lane: KeyLane<In, Out>): void {
    const { eventCeiling, timeCeiling } = this.watermark;
    if (eventCeiling === Infinity && !this.#hasAppliedCeilings) return;
    Object.assign(lane.policy.eventTime.watermark, { eventCeiling, timeCeiling });
    this.#hasAppliedCeilings = true;
  }

  /** Once the ceilings are gone, each key goes as far as its events say. */
  advance(): void {
    if (this.watermark.eventCeiling < Infinity || !this.#hasAppliedCeilings) return;
    for (const lane of this.#policy.store.lanes()) {
      this.applyCeilings(lane);
      this.#policy.advanceKey(lane.key, lane.policy.eventTime.watermark.byEvents, false);
    }
    this.#hasAppliedCeilings = false;
  }

  /** No key goes by the clock. */
  restart(): void {}

  /** A successor with one watermark for all goes on from the key that is furthest behind. */
  legacy(): Legacy {
    const { store, clock } = this.#policy;
    const keys = store.lanes().map(({ key, policy }): Required<KeyLegacy> => {
      const { value, byEvents, silentSince, keys: remembered } = policy.eventTime.legacy();
      const byItsWatermark = policy.eventTime.watermark.byEvents + this.watermark.maxOutOfOrder;
      const latest = Number.isFinite(byItsWatermark) ? byItsWatermark : (remembered?.[0]?.latest ?? Infinity);
      return { key, latest, watermark: { value, byEvents, silentSince: silentSince + clock.lag } };
    });
    const value = keys.reduce((lowest, key) => Math.min(lowest, key.watermark.value), Infinity);
    return { value: keys.length ? value : -Infinity, byEvents: -Infinity, silentSince: Infinity, keys };
  }

  takeOver({ predecessor, latestGone }: Inheritance): void {
    const keys = predecessor?.keys ?? [];
    // Where each key had its own watermark by its events, one that is not among them had no open window.
    const knowsAllKeys = keys[0]?.watermark && this.watermark.source === 'events';
    if (!knowsAllKeys) this.inheritanceOfNewKeys = { latestGone };
    this.#inheritedKeys = keys.map(({ key, latest, watermark = predecessor! }) => [
      key,
      {
        predecessor: { ...watermark, keys: [{ key, latest }] },
        latestGone: knowsAllKeys ? Math.min(latest, latestGone) : latestGone,
      },
    ]);
  }

  /** The keys to begin with, and what the policy of each takes over. */
  takeInheritedKeys(): [key: unknown, inheritance: Inheritance][] {
    return this.#inheritedKeys.splice(0);
  }
}

import type { EventTime, Inheritance, KeyLegacy, Legacy, NewKeys } from '../watermark/event-time.js';
import { Watermark } from '../watermark/watermark.js';
import type { KeyLane } from './lane.js';
import type { PerKeyPolicy } from './per-key.js';

/** The keys' watermarks as a change of policy sees them: as one, whose ceilings hold for each. */
export class AllKeys<In, Out> implements EventTime {
  readonly watermark: Watermark;
  readonly restarts = 0;
  newKeys: NewKeys = { value: -Infinity, latestGone: -Infinity };
  /** Whether any key may have been given a ceiling, and so be behind its events. */
  hasAppliedCeilings = false;
  readonly #policy: PerKeyPolicy<In, Out>;
  #inheritedKeys: [key: unknown, inheritance: Inheritance][] = [];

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

  /** Whether a ceiling is in force, or a key may still have an old one. */
  get hasCeilings(): boolean {
    return this.watermark.eventCeiling < Infinity || this.hasAppliedCeilings;
  }

  /** Gives a key the ceilings. Call it before a step of the key's policy. */
  applyCeilings(lane: KeyLane<In, Out>): void {
    if (!this.hasCeilings) return;
    const { eventCeiling, timeCeiling } = this.watermark;
    Object.assign(lane.policy.eventTime.watermark, { eventCeiling, timeCeiling });
    this.hasAppliedCeilings = true;
  }

  /** Once the ceilings are gone, each key goes as far as its events say. */
  advance(): void {
    if (this.watermark.eventCeiling < Infinity || !this.hasAppliedCeilings) return;
    for (const lane of this.#policy.store.lanes()) {
      this.applyCeilings(lane);
      this.#policy.advanceKey(lane.key, lane.policy.eventTime.watermark.byEvents, false);
    }
    this.hasAppliedCeilings = false;
  }

  /** No key goes by the clock. */
  restart(): void {}

  /** A successor with one watermark for all goes on from the key that is furthest ahead, so that what was late stays so. */
  legacy(): Legacy {
    const keys = this.#policy.store.lanes().map((lane) => this.#legacyOf(lane));
    const furthest = keys.reduce(
      (ahead, { watermark }) => (watermark.value > ahead.value ? watermark : ahead),
      standingAt(this.newKeys.value),
    );
    return { ...furthest, keys, newKeys: this.newKeys };
  }

  takeOver({ predecessor, latestGone }: Inheritance): void {
    const keys = predecessor?.keys ?? [];
    // Where each key had its own watermark by its events, one that is not among them had no open window.
    const knowsAllKeys = keys[0]?.watermark !== undefined && this.watermark.source === 'events';
    // After one watermark for all, every key starts from that.
    const value = predecessor?.newKeys?.value ?? predecessor?.value ?? -Infinity;
    this.newKeys = knowsAllKeys ? predecessor!.newKeys! : { value, latestGone };
    this.#inheritedKeys = keys.map((legacy) => [
      legacy.key,
      inheritanceOf(legacy, predecessor!, knowsAllKeys ? Math.min(legacy.latest, latestGone) : latestGone),
    ]);
  }

  /** What the policy of a new key takes over; `undefined` until there has been a change of policy. */
  inheritanceOfNewKeys(): Inheritance | undefined {
    const { value, latestGone } = this.newKeys;
    return value === -Infinity && latestGone === -Infinity ? undefined : { predecessor: standingAt(value), latestGone };
  }

  /** The keys to begin with, and what the policy of each takes over. */
  takeInheritedKeys(): [key: unknown, inheritance: Inheritance][] {
    return this.#inheritedKeys.splice(0);
  }

  #legacyOf({ key, policy: { eventTime } }: KeyLane<In, Out>): KeyLegacy & { readonly watermark: Legacy } {
    const { value, byEvents, silentSince, keys } = eventTime.legacy();
    const remembered = keys?.[0];
    // A key that follows another stage has no watermark by its events, and only knows its latest if it remembers keys.
    const byItsWatermark = eventTime.watermark.byEvents + this.watermark.maxOutOfOrder;
    const latest = Number.isFinite(byItsWatermark) ? byItsWatermark : (remembered?.latest ?? Infinity);
    const watermark = {
      value,
      // What a stage before has flushed into it counts for nothing, but its silence must go on from somewhere.
      byEvents: byEvents > -Infinity ? byEvents : value,
      // That was on the silence clock, which its successor doesn't share.
      silentSince: silentSince + this.#policy.clock.lag,
    };
    return { key, latest, traces: remembered?.traces, watermark };
  }
}

/** A watermark that no event has moved, and so no silence will. */
function standingAt(value: number): Legacy {
  return { value, byEvents: -Infinity, silentSince: Infinity };
}

/** What the policy of a key that was remembered takes over: the key's own watermark, or else the one of all. */
function inheritanceOf(key: KeyLegacy, all: Legacy, latestGone: number): Inheritance {
  return { predecessor: { ...(key.watermark ?? all), keys: [key] }, latestGone };
}

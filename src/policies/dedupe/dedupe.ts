import { Queue } from '../../collections/queue.js';
import { isEarly, isEvent } from '../../events/event.js';
import type { CoreHost, CorePolicy } from '../core-policy.js';
import { keyingByValue, NO_KEY, type Keying } from '../keys/keying.js';
import { KeyedStore, type Lane } from '../keys/store.js';
import type { DedupeSettings } from './options.js';

/** A key whose value has passed. */
export interface SeenKey extends Lane {
  readonly passedAt: number;
}

/** Passes a value on, and skips those with its key for a while. It has no timer: each input sweeps out what has expired. */
export class DedupePolicy implements CorePolicy {
  readonly type = 'dedupe';
  readonly isTimed = false;
  readonly settings: DedupeSettings;
  readonly store: KeyedStore<SeenKey>;
  /** The store's lanes, oldest first. */
  readonly seen = new Queue<SeenKey>();
  readonly #keying: Keying;

  constructor(settings: DedupeSettings) {
    this.settings = settings;
    this.#keying = settings.keyBy ?? keyingByValue(settings);
    this.store = new KeyedStore(this.#keying);
  }

  size(): number {
    return this.seen.size;
  }

  rememberedSize(): number {
    return this.seen.size;
  }

  push(value: unknown, host: CoreHost<unknown, unknown>): void {
    if (isEarly(value) && isEvent(value)) return host.skip?.(value);
    const key = this.#keying.keyOf(value);
    if (key === NO_KEY) return host.emit(value);
    const now = host.now();
    this.#expireUpTo(now);
    if (this.store.find(key)) return host.skip?.(value);
    this.#remember(key, now);
    host.emit(value);
  }

  flush(): void {}

  inherit(predecessor: this, hasSameKeys: boolean): void {
    if (!hasSameKeys) return;
    for (const { key, passedAt } of predecessor.seen.slice()) this.#remember(key, passedAt);
  }

  adviseOnCapacity(): string {
    return 'use a shorter within: each key that is remembered counts';
  }

  /** It remembers keys, and holds no value. */
  reportStarts(): void {}

  #expireUpTo(now: number): void {
    const { seen, settings } = this;
    while (seen.size && seen.at(0)!.passedAt + settings.within <= now) this.store.forget(seen.shift());
  }

  #remember(key: unknown, passedAt: number): void {
    const seenKey = { key, turn: 0, passedAt };
    this.seen.push(seenKey);
    this.store.add(seenKey);
    this.store.changed(seenKey);
  }
}

import type { Observable } from 'rxjs';
import { BufferStoppedError } from '../../errors/errors.js';
import { checkOptions } from '../../options/check.js';
import { DEFAULT_CAPACITY } from '../../options/common.js';
import { finiteWait, timeout } from '../../options/time-rules.js';
import { Clock } from '../../time/clock.js';
import type { Duration } from '../../time/duration.js';
import { checkArgument } from '../../options/argument.js';
import { Entries, type Slot } from './entries.js';
import { Listeners, type TimeCacheEvent } from './events.js';
import { name, timeCacheSpec, type TimeCacheOptions } from './options.js';
import { backgroundScheduler, Sweeper } from './sweeper.js';

function checkPresent(what: 'key' | 'value', given: unknown): void {
  if (given === null || given === undefined) throw new TypeError(`${name}: a ${what} can't be ${given}.`);
}

/**
 * A map whose entries expire when they go unused. No read returns one that has expired. Keys compare as in a `Map`.
 *
 * @example
 * const sessions = new TimeCache<string, Session>({ ttl: '20m' });
 * sessions.set(id, session);
 * sessions.get(id); // and its 20 minutes start again
 */
export class TimeCache<K, V> implements Iterable<[K, V]> {
  readonly #entries = new Entries<K, V>();
  readonly #listeners = new Listeners<K, V>();
  /** The keys that listeners are being asked about. A listener that deletes one of them isn't asked again. */
  readonly #removing = new Set<K>();
  readonly #refreshOnAccess: boolean;
  readonly #capacity: number;
  readonly #clock: Clock;
  readonly #sweeper: Sweeper;
  #ttl: number;
  #disposed = false;

  /** Each change, before and after it is made. A listener may change the cache. It completes at `dispose()`. */
  readonly events$: Observable<TimeCacheEvent<K, V>> = this.#listeners.events.asObservable();

  constructor(ttl: Duration | TimeCacheOptions);
  constructor(...args: unknown[]) {
    const settings = checkOptions(timeCacheSpec, args);
    this.#ttl = settings.ttl;
    this.#refreshOnAccess = settings.refreshOnAccess ?? true;
    this.#capacity = settings.capacity ?? DEFAULT_CAPACITY;
    this.#clock = new Clock(settings.scheduler ?? backgroundScheduler);
    this.#sweeper = new Sweeper(this.#clock, settings.cleanupInterval ?? 60_000, () => this.clearExpired());
  }

  /** In milliseconds. A new one holds for the entries inside too, but brings none back that has expired. */
  get ttl(): number {
    return this.#ttl;
  }

  set ttl(ttl: Duration) {
    const next = checkArgument(name, 'ttl', timeout, ttl);
    this.#removeExpired(this.#beginChange());
    this.#ttl = next;
    this.#settle();
  }

  /** In milliseconds. A new one counts from now. */
  get cleanupInterval(): number {
    return this.#sweeper.interval;
  }

  set cleanupInterval(interval: Duration) {
    this.#configureTimer(this.#sweeper.isStarted, checkArgument(name, 'cleanupInterval', finiteWait, interval));
  }

  /** How many entries have not expired. */
  get size(): number {
    this.clearExpired();
    return this.#entries.slots.size;
  }

  get(key: K): V | undefined {
    const slot = this.#find(key);
    if (!slot) return undefined;
    const now = this.#clock.now();
    const value = this.#expire(slot, now) ? undefined : this.#access(slot, now);
    this.#sweeper.check(now);
    return value;
  }

  /** It never refreshes the entry. */
  has(key: K): boolean {
    return !!this.#findLive(key);
  }

  /** False if a listener cancelled it. */
  set(key: K, value: V): boolean {
    checkPresent('value', value);
    const now = this.#beginChange();
    // Without listeners no event is even made.
    if (this.#listeners.events.observed) return this.#setAloud(key, value);
    this.#store(this.#find(key), key, value, now);
    return true;
  }

  /** False if there was no such entry, or a listener cancelled it. */
  delete(key: K): boolean {
    this.#beginChange();
    const asked = this.#findLive(key);
    if (!asked || !this.#mayRemove(key, this.#entries.value(asked))) return false;
    const slot = this.#find(key);
    if (slot) {
      this.#listeners.post({ type: 'removed', key, value: this.#entries.value(slot), evicted: false });
      this.#entries.remove(slot);
    }
    this.#settle();
    return true;
  }

  /** Deletes each entry, so listeners may keep some. */
  clear(): void {
    if (!this.#listeners.events.observed) this.#entries.clear();
    for (const key of [...this.keys()]) this.delete(key);
    this.#settle();
  }

  /** Removes the entries that have expired, and returns how many they were. */
  clearExpired(): number {
    const count = this.#removeExpired(this.#beginChange());
    if (count) this.#settle();
    return count;
  }

  /** Undoes `stopTimer()`. A new cache has its timer started. */
  startTimer(): void {
    this.#configureTimer(!this.#disposed, this.cleanupInterval);
  }

  /** Stops the sweeps. Reads still check expiry. */
  stopTimer(): void {
    this.#configureTimer(false, this.cleanupInterval);
  }

  /** Lets go of the entries and the timer, and completes `events$`. After it, `set` throws `BufferStoppedError`. */
  dispose(): void {
    this.#disposed = true;
    this.#entries.clear();
    this.stopTimer();
    this.#listeners.end();
  }

  /** In the order that the keys were added. It refreshes nothing. */
  *entries(): IterableIterator<[K, V]> {
    this.clearExpired();
    for (const [key, slot] of this.#entries.slots) {
      if (!this.#hasExpired(slot, this.#clock.now())) yield [key, this.#entries.value(slot)];
    }
  }

  *keys(): IterableIterator<K> {
    for (const [key] of this) yield key;
  }

  *values(): IterableIterator<V> {
    for (const [, value] of this) yield value;
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }

  /** Sets the timer anew if it has stood still, and returns the time. A scheduler may sweep at once, so hold no slot. */
  #beginChange(): number {
    const now = this.#clock.now();
    this.#sweeper.check(now);
    return now;
  }

  #access(slot: Slot, now: number): V {
    if (this.#refreshOnAccess) this.#entries.touch(slot, now);
    return this.#entries.value(slot);
  }

  #find(key: K): Slot | undefined {
    checkPresent('key', key);
    return this.#entries.slots.get(key);
  }

  #findLive(key: K): Slot | undefined {
    const slot = this.#find(key);
    return slot && !this.#expire(slot, this.#clock.now()) ? slot : undefined;
  }

  #hasExpired(slot: Slot, now: number): boolean {
    return this.#entries.touched(slot) + this.#ttl <= now;
  }

  /** Removes one entry if it has expired, and says whether it had. */
  #expire(slot: Slot, now: number): boolean {
    if (!this.#hasExpired(slot, now)) return false;
    this.#listeners.post({ type: 'expired', keys: [this.#entries.key(slot)] });
    this.#entries.remove(slot);
    this.#settle();
    return true;
  }

  #removeExpired(now: number): number {
    const entries = this.#entries;
    const keys: K[] = [];
    for (let slot = entries.oldest(); slot && this.#hasExpired(slot, now); slot = entries.oldest()) {
      keys.push(entries.key(slot));
      entries.remove(slot);
    }
    if (keys.length) this.#listeners.post({ type: 'expired', keys });
    return keys.length;
  }

  #setAloud(key: K, value: V): boolean {
    if (!this.#maySet(key, value)) return false;
    // Looked up only now, since a listener may have changed anything.
    const slot = this.#find(key);
    const oldValue = slot ? this.#entries.value(slot) : undefined;
    const isUpdate = this.#store(slot, key, value, this.#clock.now());
    this.#listeners.post(
      isUpdate ? { type: 'updated', key, value, oldValue: oldValue! } : { type: 'added', key, value },
    );
    this.#listeners.send();
    return true;
  }

  /** Returns whether it updated an entry that had not expired. */
  #store(slot: Slot | undefined, key: K, value: V, now: number): boolean {
    const entries = this.#entries;
    if (slot && !this.#hasExpired(slot, now)) {
      entries.setValue(slot, value);
      entries.touch(slot, now);
      return true;
    }
    if (slot || entries.slots.size >= this.#capacity) this.#displaceOldest(key, value, now);
    else this.#add(key, value, now);
    return false;
  }

  #add(key: K, value: V, now: number): void {
    if (!this.#entries.slots.size) {
      if (this.#disposed) throw new BufferStoppedError(`${name}: can't set after dispose().`);
      this.#sweeper.need(this.#ttl < Infinity);
    }
    this.#entries.add(key, value, now);
  }

  /** Adds an entry in place of those that have expired, or if there are none, of the one that would be first to. */
  #displaceOldest(key: K, value: V, now: number): void {
    const entries = this.#entries;
    const oldest = entries.oldest();
    if (this.#hasExpired(oldest, now)) {
      this.#removeExpired(now);
      return entries.add(key, value, now);
    }
    if (this.#listeners.events.observed) {
      this.#listeners.post({ type: 'removed', key: entries.key(oldest), value: entries.value(oldest), evicted: true });
    }
    entries.replace(oldest, key, value, now);
  }

  #maySet(key: K, value: V): boolean {
    // An entry that has expired goes first, and a listener may put another in its place.
    const old = this.#findLive(key) ?? this.#find(key);
    return this.#listeners.allow(
      old ? { type: 'updating', key, value, oldValue: this.#entries.value(old) } : { type: 'adding', key, value },
    );
  }

  #mayRemove(key: K, value: V): boolean {
    if (!this.#listeners.events.observed || this.#removing.has(key)) return true;
    this.#removing.add(key);
    const allowed = this.#listeners.allow({ type: 'removing', key, value });
    this.#removing.delete(key);
    return allowed;
  }

  #configureTimer(isStarted: boolean, interval: number): void {
    const sweeper = this.#sweeper;
    const wasOn = sweeper.isOn;
    sweeper.configure(isStarted, interval);
    sweeper.check(this.#clock.now());
    if (sweeper.isOn !== wasOn) this.#listeners.post({ type: wasOn ? 'timerStopped' : 'timerStarted' });
    this.#listeners.send();
  }

  /** Ends a change: the timer runs only while something can expire, and the listeners are told. */
  #settle(): void {
    this.#sweeper.need(!!this.#entries.oldest() && this.#ttl < Infinity);
    this.#listeners.send();
  }
}

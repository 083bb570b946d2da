import type { KeyTable } from '../../collections/key-table.js';
import { hasTimes, isEarly, type AnyEvent, type AnyWindow } from '../../events/event.js';
import type { DropReason } from '../../options/common.js';
import { extend } from '../../options/extend.js';
import { addRoundingUp } from '../../time/rounding.js';
import { systemTime } from '../../time/time.js';
import type { CoreHost, CorePolicy, Starts } from '../core-policy.js';
import { drain } from '../flush.js';
import { adoptKey } from '../keys/keying.js';
import { KeyedStore } from '../keys/store.js';
import type { Arrangement, EventTimeSettings } from '../watermark/event-time-policy.js';
import type { EventTime, KeyTimes } from '../watermark/event-time.js';
import { FORGETTING_SOONER } from '../window/window.js';
import { AllKeys } from './all-keys.js';
import { checkFollowedKey } from './followed-key.js';
import { KeyTimers } from './key-timers.js';
import { KeyLane, type KeyPolicy } from './lane.js';
import { replayNotices, type Notice } from './notices.js';
import { SilenceClock } from './silence-clock.js';

/**
 * `watermark: 'key'`, and a `'previous'` behind that. Each key has a policy to itself, and so the watermark that it
 * would have alone. Their deadlines are on one agenda.
 */
export class PerKeyPolicy<In, Out, S extends EventTimeSettings = EventTimeSettings>
  implements CorePolicy<In, Out>, KeyTimes
{
  readonly type = 'perKey';
  readonly settings: S & Arrangement;
  readonly isTimed: boolean;
  readonly countsSilence: boolean;
  readonly store: KeyedStore<KeyLane<In, Out>>;
  readonly timers: KeyTimers<In, Out>;
  readonly clock = new SilenceClock();
  readonly eventTime: AllKeys<In, Out>;
  /** There only if the keys' policies have one. None of those holds the end back. */
  readonly end: CorePolicy<In, Out>['end'];
  /** A new key's policy is given them first. */
  notices: Notice<In>[] = [];
  /** What `windowStart: 'now'` stands for. */
  startedAt = 0;
  private readonly create: () => KeyPolicy<In, Out>;
  /** A policy of no key, which never holds anything. It answers for all keys' policies, and takes what has no key. */
  private readonly probe: KeyPolicy<In, Out>;
  /** The lane whose policy is taking a step, or took the last. The policies' `keyBy` gives its key, so the user's is called once. */
  private currentLane: KeyLane<In, Out> | undefined;
  /** The lanes that have had input in the step under way. */
  private readonly heard: KeyLane<In, Out>[] = [];
  private outerHost!: CoreHost<In, Out>;
  /** What the keys' policies are handed. */
  private readonly host: CoreHost<In, Out>;
  private readonly startWatchers: Starts[] = [];
  private isWatched = false;

  constructor(settings: S & Arrangement, create: (settings: S) => KeyPolicy<In, Out>) {
    // A stage that follows another has no silence of its own, and forgets a key when that one does.
    const forgetAfter = settings.followsKeys ? Infinity : (settings.forgetAfter ?? Infinity);
    const idleTimeout = Math.min(settings.idleTimeout ?? Infinity, forgetAfter);
    const keyBy = extend(settings.keyBy!, { isOneKey: true, keyOf: (): unknown => this.currentLane!.key });
    const settingsOfKey = extend(settings, { idleTimeout, keyBy });
    this.settings = settings;
    this.isTimed = this.countsSilence = idleTimeout < Infinity;
    this.store = new KeyedStore(settings.keyBy);
    this.eventTime = new AllKeys(this);
    this.create = (): KeyPolicy<In, Out> => create(settingsOfKey);
    this.probe = this.create();
    if (this.probe.end) {
      this.end = (cause, host): boolean => {
        this.#endKeys(host, (policy, keyHost) => policy.end!(cause, keyHost));
        return false;
      };
    }
    if (settings.unreported) settings.unreported.onTaken = (key): void => this.#noteChange(key);
    this.host = {
      now: (): number => this.clock.now(this.outerHost),
      setBack: (): number => this.clock.setBack(this.outerHost),
      emit: (output): void => this.outerHost.emit(output),
      drop: (input, reason): void => this.outerHost.drop(input, reason),
      skip: (input): void => this.outerHost.skip?.(input),
      startedAt: (): number => this.startedAt,
    };
    this.timers = new KeyTimers(this.store, this.host, forgetAfter);
  }

  get keyTimes(): KeyTimes {
    return this;
  }

  start(host: CoreHost<In, Out>): void {
    this.outerHost = host;
    this.startedAt = host.startedAt?.() ?? systemTime(host);
    for (const [key, inheritance] of this.eventTime.takeInheritedKeys()) {
      const lane = this.createLane(adoptKey(this.store.keying, key), inheritance);
      this.store.add(lane);
      this.#afterStep(lane);
    }
  }

  /** A lane whose policy has started. It is not in the store yet. */
  createLane(key: unknown, inheritance = this.eventTime.inheritanceOfNewKeys()): KeyLane<In, Out> {
    const lane = new KeyLane(key, this.create());
    if (inheritance) lane.policy.eventTime.takeOver(inheritance);
    lane.policy.start(this.host);
    for (const starts of this.startWatchers) lane.policy.reportStarts?.(starts);
    return lane;
  }

  size(): number {
    return this.store.held;
  }

  push(input: In, host: CoreHost<In, Out>): void {
    this.#enter(host);
    if (this.isTimed && this.timers.agenda.firstTime() < this.host.now()) this.#wakeKeys('beforeNow');
    const event = input as AnyEvent;
    if (!hasTimes(event?.stamp) || isEarly(event)) return this.#pushKeyless(input);
    const key = this.store.keyOf(event);
    if (this.settings.followsKeys) checkFollowedKey(key, event as AnyWindow);
    const lane = this.store.find(key);
    if (!lane) return this.#pushFirst(key, input);
    if (lane.shortcut?.covers(event.stamp.startTime) && !this.eventTime.hasCeilings) this.#takeShortcut(lane, event);
    else this.#pushToKnown(lane, input);
  }

  stepEnded(host: CoreHost<In, Out>): void {
    while (this.heard.length) this.heard.pop()!.policy.stepEnded(this.host);
    this.clock.resume(host);
  }

  deadline(): number {
    return addRoundingUp(this.timers.agenda.firstTime(), this.clock.lag);
  }

  wake(host: CoreHost<In, Out>): void {
    this.#enter(host);
    this.#wakeKeys('byNow');
  }

  flush(host: CoreHost<In, Out>): void {
    this.#endKeys(host, (policy, keyHost) => policy.flush(keyHost));
  }

  adviseOnCapacity(): string {
    const where = this.settings.followsKeys ? ' in the stage that this one follows' : '';
    return `${this.probe.adviseOnCapacity?.() ?? 'use fewer keys'}${FORGETTING_SOONER}${where}: each key that is remembered counts`;
  }

  explainDrop(input: In, reason: DropReason): string {
    return this.currentLane?.policy.explainDrop?.(input, reason, this.host) ?? '';
  }

  reportStarts(starts: Starts): void {
    this.startWatchers.push(starts);
    for (const lane of this.store.lanes()) lane.policy.reportStarts?.(starts);
  }

  createTable<V>(): KeyTable<V> {
    return this.store.keying!.createTable();
  }

  timeOf(key: unknown): EventTime | undefined {
    return this.#find(key)?.policy.eventTime;
  }

  watchKeys(onChange: (key: unknown) => void): void {
    this.isWatched = true;
    this.store.watch((lane) => onChange(lane.key));
  }

  advanceKey(key: unknown, mark: number, isByTime: boolean): void {
    const lane = this.#find(key)!;
    this.currentLane = lane;
    try {
      lane.policy.eventTime.advance(mark, isByTime, this.host as never);
    } finally {
      this.#afterStep(lane);
    }
  }

  rescheduleKey(key: unknown, isAwaited: boolean): void {
    const lane = this.#find(key);
    if (!lane) return;
    lane.isAwaited = isAwaited;
    if (this.timers.isForgettable(lane)) this.#forget(lane);
    else this.#afterStep(lane);
  }

  forgetKey(key: unknown): void {
    const lane = this.#find(key);
    if (lane?.policy.eventTime.isAtRest()) this.#forget(lane);
  }

  /** Takes a lane's size into the count. A key that holds nothing counts too. */
  reweigh(lane: KeyLane<In, Out>): void {
    const weight = Math.max(lane.policy.size(), 1);
    this.store.held += weight - lane.weight;
    lane.weight = weight;
  }

  /** Takes a last step of each key's policy. What they emit leaves in order of end, as under one watermark. */
  #endKeys(host: CoreHost<In, Out>, step: (policy: KeyPolicy<In, Out>, host: CoreHost<In, Out>) => void): void {
    this.#enter(host);
    const outputs: Out[] = [];
    const collecting = { ...this.host, emit: (output: Out): void => void outputs.push(output) };
    const lanes = this.store.lanes().reverse();
    try {
      drain(
        () => lanes.length > 0,
        () => {
          const lane = lanes.pop()!;
          this.#forget(lane);
          step(lane.policy, collecting);
        },
      );
    } finally {
      outputs.sort((a, b) => (a as AnyEvent).stamp.endTime - (b as AnyEvent).stamp.endTime);
      for (const output of outputs) host.emit(output);
    }
  }

  #enter(host: CoreHost<In, Out>): void {
    this.outerHost = host;
    if (this.isTimed) this.clock.stop(host);
  }

  #find(key: unknown): KeyLane<In, Out> | undefined {
    return this.store.find(this.settings.followsKeys ? adoptKey(this.store.keying, key) : key);
  }

  #noteChange(key: unknown): void {
    const lane = this.#find(key);
    if (!lane) return;
    // Its early windows are about to be taken, so its next event must mark its slice as changed again.
    lane.closeShortcut();
    this.store.changed(lane);
  }

  #pushTo(lane: KeyLane<In, Out>, input: In): void {
    this.currentLane = lane;
    this.eventTime.applyCeilings(lane);
    lane.policy.push(input, this.host);
  }

  #takeShortcut(lane: KeyLane<In, Out>, event: AnyEvent): void {
    const gained = lane.shortcut!.add(event, event.stamp.startTime);
    lane.weight += gained;
    this.store.held += gained;
    this.store.changed(lane);
  }

  #pushToKnown(lane: KeyLane<In, Out>, input: In): void {
    try {
      this.#pushTo(lane, input);
    } finally {
      this.#noteInput(lane);
    }
    // A watcher asks for the policy after each input, which would close the shortcut unused.
    if (!this.isWatched) lane.shortcut = lane.policy.createShortcut?.();
  }

  /** For a key that has no lane. */
  #pushFirst(key: unknown, input: In): void {
    const lane = this.createLane(key);
    replayNotices(this.notices, lane.policy, this.host);
    try {
      this.#pushTo(lane, input);
    } finally {
      // A key whose first event was refused is none.
      if (lane.hasTakenInput()) {
        this.store.add(lane);
        this.#noteInput(lane);
      }
    }
  }

  /** A notice goes to all keys. Anything else without a key's time is for any policy to skip or refuse. */
  #pushKeyless(input: In): void {
    if (!this.settings.isNotice?.(input)) return this.probe.push(input, this.host);
    this.notices.push([input, this.host.now()]);
    for (const lane of this.store.lanes()) {
      this.currentLane = lane;
      lane.policy.push(input, this.host);
      this.#noteInput(lane);
    }
  }

  #noteInput(lane: KeyLane<In, Out>): void {
    if (this.isTimed) this.heard.push(lane);
    this.#afterStep(lane);
  }

  /** Call it after each step of a key's policy. */
  #afterStep(lane: KeyLane<In, Out>): void {
    this.reweigh(lane);
    this.store.changed(lane);
    if (this.isTimed) this.timers.set(lane);
  }

  #wakeKeys(when: 'beforeNow' | 'byNow'): void {
    const { timers } = this;
    const woken: KeyLane<In, Out>[] = [];
    for (let lane = timers.takeDue(when); lane; lane = timers.takeDue(when)) {
      this.currentLane = lane;
      this.eventTime.applyCeilings(lane);
      try {
        lane.policy.wake(this.host);
        lane.policy.stepEnded(this.host);
      } finally {
        this.reweigh(lane);
      }
      woken.push(lane);
    }
    // Last, so that each key is woken once.
    for (const lane of woken) {
      // A later stage may want more of the key for what has just left.
      if (!this.isWatched && timers.isForgettable(lane)) this.#forget(lane);
      else this.#afterStep(lane);
    }
  }

  #forget(lane: KeyLane<In, Out>): void {
    this.timers.cancel(lane);
    this.store.held -= lane.weight;
    this.store.forget(lane);
  }
}

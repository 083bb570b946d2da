import { partialOf, weightOf } from '../../aggregates/reducer.js';
import { Agenda } from '../../collections/agenda.js';
import { excuseInput } from '../../errors/blame.js';
import { isEarly, stampOf, type AnyEvent, type AnyWindow } from '../../events/event.js';
import { extend } from '../../options/extend.js';
import type { CorePolicy, Starts } from '../core-policy.js';
import { drain } from '../flush.js';
import { KeyedStore, type Appointment } from '../keys/store.js';
import { createWindow, pick, savingRoom, type WindowHost } from '../window/window.js';
import { CountingLane, runJoiner, type JoinRuns, type Run } from './lane.js';
import type { CountingSettings, SelectNextSettings } from './options.js';

/**
 * Selects windows by how many events have arrived. Toward `capacity` count its events, or with an aggregate its runs
 * or the values that they keep, and each key that only counts the events to skip.
 */
export class CountingPolicy implements CorePolicy<AnyEvent, AnyWindow> {
  readonly type: string = 'counting';
  readonly isTimed: boolean;
  readonly settings: CountingSettings;
  readonly store: KeyedStore<CountingLane>;
  /** With `maxWait`: lanes, at the time when their window's wait is up. */
  readonly timeouts = new Agenda<Appointment<CountingLane>>({ isCancellable: true });
  readonly join: JoinRuns;
  /** How many events have been taken, which is the position of the next. */
  arrivals = 0;
  readonly #slide: number;

  constructor(settings: CountingSettings) {
    this.settings = settings;
    this.isTimed = settings.maxWait !== undefined;
    this.store = new KeyedStore(settings.keyBy);
    this.join = runJoiner(settings.aggregate);
    this.#slide = settings.slide ?? settings.size;
  }

  size(): number {
    return this.store.held;
  }

  push(event: AnyEvent, host: WindowHost): void {
    const { store } = this;
    // It throws for anything but an event.
    stampOf(event);
    if (isEarly(event)) return host.skip?.(event);
    if (this.isTimed) this.#closeOverdue(host);
    const key = store.keyOf(event);
    this.place(store.find(key) ?? new CountingLane(key), event, host);
  }

  deadline(): number {
    return this.timeouts.firstTime();
  }

  wake(host: WindowHost): void {
    const now = host.now();
    while (this.timeouts.hasDue(now)) this.close(this.timeouts.first().item, false, host);
  }

  flush(host: WindowHost): void {
    this.closeAll(true, host);
  }

  adviseOnCapacity(): string {
    return savingRoom(this.settings);
  }

  reportStarts(starts: Starts): void {
    this.store.reportStarts(starts, (lane) => lane.start());
  }

  /** Takes an event into its key's lane. If this throws, nothing has changed. */
  protected place(lane: CountingLane, event: AnyEvent, host: WindowHost): void {
    if (lane.toSkip > 0) this.#skip(lane, event, host);
    else this.countIn(this.addToRuns(lane, event), event, false, host);
  }

  /** The half of taking an event that may throw. `countIn` must follow. */
  protected addToRuns(lane: CountingLane, event: AnyEvent): CountingLane {
    if (lane.room === 0) return this.beginRun(lane, this.runOf(event));
    this.#extendRun(lane, event);
    return lane;
  }

  /** A run of one event. */
  protected runOf(event: AnyEvent): Run {
    const { aggregate } = this.settings;
    const partial = aggregate && partialOf(aggregate, pick(aggregate, event, this.arrivals));
    return { start: event.stamp.startTime, end: event.stamp.endTime, partial };
  }

  protected beginRun(lane: CountingLane, run: Run): CountingLane {
    const { aggregate } = this.settings;
    try {
      lane.beginRun(run, this.#slide, this.join);
    } catch (error) {
      // It joins earlier runs, which would fail again for every event to come.
      throw excuseInput(error);
    }
    if (aggregate) this.store.held += lane.addWeight(weightOf(aggregate, run.partial));
    return lane;
  }

  /** Counts an event that the lane's runs have, and closes the window if that is full or the event `isLast`. */
  protected countIn(lane: CountingLane, event: AnyEvent, isLast: boolean, host: WindowHost): void {
    const { store, settings } = this;
    if (!settings.aggregate) {
      lane.events.push(event);
      store.held++;
    }
    this.arrivals++;
    lane.room--;
    lane.count++;
    lane.hasNews = true;
    if (lane.count === 1) this.#open(lane, host);
    if (isLast || lane.count === settings.size) this.close(lane, false, host);
    else store.changed(lane);
  }

  /** Closes each key's oldest window, if it has an event that no window has carried. */
  protected closeAll(isCutShort: boolean, host: WindowHost): void {
    const unfinished = this.store.lanes().filter((lane) => lane.hasNews);
    unfinished.reverse();
    drain(
      () => unfinished.length > 0,
      () => this.close(unfinished.pop()!, isCutShort, host),
    );
  }

  /** A punctual timer would have closed these before now, so they take no more. */
  #closeOverdue(host: WindowHost): void {
    const now = host.now();
    while (this.timeouts.firstTime() < now) this.close(this.timeouts.first().item, false, host);
  }

  #skip(lane: CountingLane, event: AnyEvent, host: WindowHost): void {
    host.skip?.(event);
    lane.toSkip--;
    if (lane.toSkip > 0) return this.store.changed(lane);
    this.store.held--;
    this.store.forget(lane);
  }

  #extendRun(lane: CountingLane, event: AnyEvent): void {
    const { startTime, endTime } = event.stamp;
    const { aggregate } = this.settings;
    const run = lane.newestRun!;
    if (aggregate) {
      const picked = pick(aggregate, event, this.arrivals);
      const weight = weightOf(aggregate, run.partial);
      run.partial =
        lane.isNewestShared && aggregate.resultMayShare
          ? aggregate.combine(run.partial, partialOf(aggregate, picked))
          : aggregate.add(run.partial, picked);
      if (aggregate.weigh) this.store.held += lane.addWeight(weightOf(aggregate, run.partial) - weight);
    }
    if (startTime < run.start) run.start = startTime;
    if (endTime > run.end) run.end = endTime;
  }

  #open(lane: CountingLane, host: WindowHost): void {
    const { maxWait } = this.settings;
    this.store.add(lane);
    if (maxWait !== undefined) lane.timeout = this.store.book(this.timeouts, host.now() + maxWait, lane);
  }

  protected close(lane: CountingLane, isCutShort: boolean, host: WindowHost): void {
    const { aggregate } = this.settings;
    let window: AnyWindow;
    // The lane moves on whatever happens, so that an aggregate that throws costs only this window.
    try {
      try {
        const { start, end, partial } = lane.fold(this.join);
        const content = aggregate ? aggregate.result(partial) : this.#eventsOf(lane);
        window = createWindow(this.settings, { key: lane.key, start, end, content, partial: isCutShort, revision: 0 });
      } finally {
        this.#moveOn(lane);
      }
    } catch (error) {
      throw excuseInput(error);
    }
    host.emit(window);
  }

  #eventsOf({ events, count, olderRuns }: CountingLane): AnyEvent[] {
    // An array that no other window shares is handed over as it is.
    return olderRuns ? events.slice(-count) : events;
  }

  #moveOn(lane: CountingLane): void {
    const { store, settings } = this;
    const isFull = lane.count === settings.size;
    if (lane.timeout) this.timeouts.cancel(lane.timeout.time, lane.timeout);
    if (isFull && this.#slide < settings.size) {
      store.held += settings.aggregate
        ? lane.addWeight(-weightOf(settings.aggregate, lane.olderRuns!.first().partial))
        : -this.#slide;
      lane.slideTo(lane.count - this.#slide);
      return store.changed(lane);
    }
    store.held -= settings.aggregate ? lane.weight : lane.count;
    store.forget(lane);
    // A window that was cut short has no successor.
    if (isFull && this.#slide > settings.size) this.#beginSkipping(lane.key);
  }

  #beginSkipping(key: unknown): void {
    const lane = new CountingLane(key);
    lane.toSkip = this.#slide - this.settings.size;
    this.store.add(lane);
    this.store.held++;
    this.store.changed(lane);
  }
}

/** The policy of `selectNext`: windows of one event. */
export function createSelectNextPolicy(settings: SelectNextSettings): CountingPolicy {
  return new CountingPolicy(extend(settings, { size: 1 }));
}

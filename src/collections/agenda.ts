import { Timeline } from './timeline.js';

/** Is told what an agenda takes in and lets go of. */
export interface AgendaWatcher<T> {
  added(time: number, item: T): void;
  removed(time: number, item: T): void;
}

/** An item that can leave an agenda out of turn. */
export interface Cancellable {
  /** Only the agenda sets it. */
  isCancelled: boolean;
}

const isNotCancelled = (item: unknown): boolean => !(item as Cancellable).isCancelled;

/** A timeline that knows its exact size, and can be watched. Its first entry always stands, so asking for that is cheap. */
export class Agenda<T> {
  size = 0;
  readonly #timeline: Timeline<T>;
  #watchers: AgendaWatcher<T>[] | undefined;

  /** With `isCancellable`, its items must be `Cancellable`. */
  constructor({ isCancellable }: { readonly isCancellable: boolean }) {
    this.#timeline = new Timeline<T>(isCancellable ? isNotCancelled : undefined);
  }

  /** `Infinity` if the agenda is empty. */
  firstTime(): number {
    return this.#timeline.earliest;
  }

  hasDue(time: number): boolean {
    return this.#timeline.earliest <= time && this.size > 0;
  }

  /** There must be one. */
  first(): T {
    return this.#timeline.first();
  }

  /** In order. */
  entries(): [time: number, item: T][] {
    return this.#timeline.entries();
  }

  add(time: number, item: T): void {
    const hasLapsed = this.#timeline.size > this.size;
    this.#timeline.push(time, item, hasLapsed);
    this.size++;
    if (this.#watchers) for (const watcher of this.#watchers) watcher.added(time, item);
  }

  /** Removes the first item. There must be one. */
  take(): T {
    const time = this.#timeline.earliest;
    const item = this.#timeline.shift();
    this.#timeline.skipLapsed();
    this.#removed(time, item);
    return item;
  }

  /** The item must be on the agenda, at that time. */
  cancel(time: number, item: T & Cancellable): void {
    item.isCancelled = true;
    this.#removed(time, item);
    this.#timeline.skipLapsed();
  }

  /** Tells a watcher of the items that are there, and from then on of each change. */
  watch(watcher: AgendaWatcher<T>): void {
    for (const [time, item] of this.entries()) watcher.added(time, item);
    (this.#watchers ??= []).push(watcher);
  }

  #removed(time: number, item: T): void {
    this.size--;
    if (this.#watchers) for (const watcher of this.#watchers) watcher.removed(time, item);
  }
}

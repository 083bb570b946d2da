import { Heap } from './heap.js';
import { Queue } from './queue.js';

/** Used slots are cut off, and lapsed entries swept out, once they outnumber the rest by this many. */
const SLACK = 64;

/**
 * Items in order of time, ties in the order that they came. One that comes in order costs constant work and two
 * array slots. Only the time of one that overtakes goes to a heap.
 *
 * With `stands`, an entry can lapse. Nothing is searched for: a lapsed entry is skipped when its turn comes, and all
 * are swept out whenever the timeline has doubled, so they never pile up.
 */
export class Timeline<T> {
  /** It counts lapsed entries until they are skipped. */
  size = 0;
  /** The time of the first entry, lapsed or not; `Infinity` if there is none. Nothing is due before it. */
  earliest = Infinity;
  readonly #stands: ((item: T) => boolean) | undefined;
  #sweepAt = SLACK;
  /** The entries that came in order, from `#head` on. Not in a `Queue`: an array of numbers alone stores them unboxed. */
  #times: number[] = [];
  #items: (T | undefined)[] = [];
  #head = 0;
  /** The others, by time. Each is earlier than the last that came in order, so those are never the first to run out. */
  #overtakers: { readonly byTime: Map<number, Queue<T>>; readonly times: Heap } | undefined;

  constructor(stands?: (item: T) => boolean) {
    this.#stands = stands;
  }

  /** The time of the first entry that stands; `Infinity` if there is none. */
  firstTime(): number {
    this.skipLapsed();
    return this.earliest;
  }

  /** Lets go of the lapsed entries at the front. */
  skipLapsed(): void {
    while (this.#stands && this.size && !this.#stands(this.first())) this.shift();
  }

  hasDue(time: number): boolean {
    return this.earliest <= time && this.firstTime() <= time && this.size > 0;
  }

  /** There must be one. Where entries can lapse, call `firstTime()` or `hasDue()` first. */
  first(): T {
    const overtakers = this.#firstOvertakers();
    return (overtakers ? overtakers.at(0) : this.#items[this.#head]) as T;
  }

  /** Removes what `first()` gives. */
  shift(): T {
    this.size--;
    const overtakers = this.#firstOvertakers();
    const item = overtakers ? this.#shiftOvertaker(overtakers) : this.#shiftInOrder();
    this.earliest = this.size
      ? Math.min(this.#times[this.#head]!, this.#overtakers?.times.least() ?? Infinity)
      : Infinity;
    return item;
  }

  /** A caller who knows that no entry has lapsed can spare it the sweep. */
  push(time: number, item: T, mayHaveLapsed = true): void {
    if (mayHaveLapsed && this.#stands && this.size > this.#sweepAt) this.#sweep();
    this.#insert(time, item);
  }

  /** The entries that stand, in order. */
  entries(): [time: number, item: T][] {
    return this.#sweep();
  }

  /** Takes all entries out, puts back those that stand, and returns them. */
  #sweep(): [time: number, item: T][] {
    const entries: [number, T][] = [];
    while (this.hasDue(Infinity)) entries.push([this.firstTime(), this.shift()]);
    for (const [time, item] of entries) this.#insert(time, item);
    this.#sweepAt = entries.length * 2 + SLACK;
    return entries;
  }

  #insert(time: number, item: T): void {
    const isInOrder = this.size === 0 || time >= this.#times[this.#times.length - 1]!;
    this.size++;
    if (time < this.earliest) this.earliest = time;
    if (!isInOrder) return this.#overtakersAt(time).push(item);
    this.#times.push(time);
    this.#items.push(item);
  }

  #shiftInOrder(): T {
    // Many timelines hold one entry at a time, and then use the first slot again and again.
    if (this.#items.length === 1) {
      this.#times.pop();
      return this.#items.pop() as T;
    }
    const item = this.#items[this.#head] as T;
    this.#items[this.#head++] = undefined;
    if (this.#head > this.size + SLACK) {
      this.#times = this.#times.slice(this.#head);
      this.#items = this.#items.slice(this.#head);
      this.#head = 0;
    }
    return item;
  }

  #shiftOvertaker(overtakers: Queue<T>): T {
    if (overtakers.size === 1) {
      this.#overtakers!.byTime.delete(this.earliest);
      this.#overtakers!.times.removeLeast();
    }
    return overtakers.shift();
  }

  #overtakersAt(time: number): Queue<T> {
    const { byTime, times } = (this.#overtakers ??= { byTime: new Map(), times: new Heap() });
    let overtakers = byTime.get(time);
    if (!overtakers) {
      overtakers = new Queue();
      byTime.set(time, overtakers);
      times.push(time);
    }
    return overtakers;
  }

  // On a tie the item in order came first: once a time has gone to the heap, only later ones are in order.
  #firstOvertakers(): Queue<T> | undefined {
    return this.earliest < this.#times[this.#head]! ? this.#overtakers!.byTime.get(this.earliest) : undefined;
  }
}

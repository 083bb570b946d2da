// The saved form of values that wait for a time. Its keys are the times, so a change costs only those that it touches.
import type { Agenda } from '../../collections/agenda.js';
import { Queue } from '../../collections/queue.js';
import { restoreTime, saveNumber, type KeySaver, type SavedKey } from './saver.js';

interface ItemForm<T, Saved> {
  save(item: T): Saved;
  isCancelled(item: T): boolean;
}

/** An agenda, as far as saving goes. */
export type Watchable<T> = Pick<Agenda<T>, 'entries' | 'watch'>;

/** No two of the agendas may have the same time. */
export function agendaSaver<T, Saved>(agendas: readonly Watchable<T>[], form: ItemForm<T, Saved>): KeySaver<Saved[]> {
  let tracked: ItemsByTime<T, Saved> | undefined;
  return {
    keys(): SavedKey<Saved[]>[] {
      const byTime = new ItemsByTime(form);
      for (const [time, item] of agendas.flatMap((agenda) => agenda.entries())) byTime.added(time, item);
      return byTime.takeChanges();
    },
    changedKeys(): SavedKey<Saved[]>[] {
      if (!tracked) {
        tracked = new ItemsByTime(form);
        for (const agenda of agendas) agenda.watch(tracked);
      }
      return tracked.takeChanges();
    },
  };
}

/** The saved times with their items, earliest first. */
export function savedTimes<Saved>(keys: readonly SavedKey<Saved[]>[]): [time: number, items: Saved[]][] {
  return keys
    .map(({ key, state }): [number, Saved[]] => [restoreTime(key), state!])
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/** A copy of an agenda in which a time can be looked up. */
class ItemsByTime<T, Saved> {
  readonly #form: ItemForm<T, Saved>;
  /** Items that were cancelled stay until their time is next saved. */
  readonly #items = new Map<number, Queue<T>>();
  readonly #changed = new Set<number>();

  constructor(form: ItemForm<T, Saved>) {
    this.#form = form;
  }

  added(time: number, item: T): void {
    if (!this.#items.has(time)) this.#items.set(time, new Queue());
    this.#items.get(time)!.push(item);
    this.#changed.add(time);
  }

  removed(time: number, item: T): void {
    this.#changed.add(time);
    if (this.#form.isCancelled(item)) return;
    // Any other item leaves in its turn, so only cancelled ones can be before it.
    const items = this.#items.get(time)!;
    while (this.#form.isCancelled(items.at(0) as T)) items.shift();
    items.shift();
  }

  takeChanges(): SavedKey<Saved[]>[] {
    const changes = [...this.#changed].map((time): SavedKey<Saved[]> => {
      const standing = this.#items
        .get(time)!
        .slice()
        .filter((item) => !this.#form.isCancelled(item));
      this.#items.delete(time);
      for (const item of standing) this.added(time, item);
      const key = saveNumber(time);
      return standing.length ? { key, state: standing.map((item) => this.#form.save(item)) } : { key };
    });
    this.#changed.clear();
    return changes;
  }
}

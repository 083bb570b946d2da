import { acrossBuilds } from '../errors/builds.js';
import { InputError } from '../errors/errors.js';
import { messageOf, show } from '../errors/show.js';
import { itemInUse } from './errors.js';
import { lockItem, type Lock } from './locks.js';
import { andThen, orElse, type SoonerOrLater } from './sooner-or-later.js';
import type { StateStorage } from './storage.js';
import { headerOf, isOwnedBy, newOwner } from './text.js';

/** Is told what goes wrong once an item is open. */
export interface ItemFaults {
  writeFailed(error: unknown): void;
  /** Somebody else has written to it. It takes no more writes. */
  takenOver(error: Error): void;
}

const registry = /* @__PURE__ */ acrossBuilds('items', /* @__PURE__ */ new WeakMap<StateStorage, Map<string, Item>>());

/** The latest claim on each item of a storage, until that is closed. */
function itemsOf(storage: StateStorage): Map<string, Item> {
  if (!registry.has(storage)) registry.set(storage, new Map());
  return registry.get(storage)!;
}

/** Reads an item once this process has written all that it means to. */
export async function readSettled(storage: StateStorage, name: string): Promise<string | undefined> {
  await itemsOf(storage).get(name)?.settled();
  return read(storage, name);
}

function read(storage: StateStorage, name: string): SoonerOrLater<string | undefined> {
  const got = orElse(
    () => storage.getItem(name),
    (cause) => {
      throw new InputError(
        `resumable: the storage failed to read the item ${show(name)}, which is left as it is: ${messageOf(cause)}`,
        { cause },
      );
    },
  );
  return andThen(got, (text) => {
    if (text === null || text === undefined) return undefined;
    // Some storages parse what looks like JSON. That is no text of ours, and is refused as such.
    return typeof text === 'string' ? text : (JSON.stringify(text) ?? show(text));
  });
}

/** One subscription's claim on an item of a storage. Its writes happen one at a time, and only the latest matters. */
export class Item {
  /** The mark that its texts carry. */
  readonly owner = newOwner();
  /** Its subscription has not ended. */
  isLive = true;
  /** There once a write has found that somebody else uses it. */
  takeover: Error | undefined;
  readonly #storage: StateStorage;
  readonly #name: string;
  readonly #faults: ItemFaults;
  readonly #closed: Promise<void>;
  #markClosed!: () => void;
  #lock: Lock | undefined;
  /** That of the text which was there when it was opened. */
  #foundHeader: string | undefined;
  #writing: SoonerOrLater<void> = undefined;
  /** The latest write or removal, until it has begun. */
  #next: (() => unknown) | undefined;

  constructor(storage: StateStorage, name: string, faults: ItemFaults) {
    this.#storage = storage;
    this.#name = name;
    this.#faults = faults;
    this.#closed = new Promise((resolve) => (this.#markClosed = resolve));
  }

  /** Takes the item, once an ended subscription has finished with it, and gives its text. `close` must follow. */
  open(): SoonerOrLater<string | undefined> {
    const items = itemsOf(this.#storage);
    const earlier = items.get(this.#name);
    if (earlier?.isLive) throw itemInUse(this.#name, 'another subscription, which share() could serve too');
    items.set(this.#name, this);
    const locked = andThen(earlier?.settled(), () => lockItem(this.#storage, this.#name));
    const text = andThen(locked, (lock) => {
      this.#lock = lock;
      return read(this.#storage, this.#name);
    });
    return andThen(text, (found) => {
      this.#foundHeader = found && headerOf(found);
      return found;
    });
  }

  write(text: string): void {
    this.#change(() => this.#storage.setItem(this.#name, text));
  }

  remove(): void {
    this.#change(() => this.#storage.removeItem(this.#name));
  }

  #change(change: () => unknown): void {
    this.#next = change;
    this.#writing = andThen(this.#writing, () =>
      orElse(
        () => this.#writeNext(),
        (error) => this.#faults.writeFailed(error),
      ),
    );
  }

  /** Lets go of the item once all is written. */
  close(): SoonerOrLater<void> {
    this.isLive = false;
    const unlock = (): SoonerOrLater<void> =>
      orElse(
        () => this.#lock?.release(),
        (error) => this.#faults.writeFailed(error),
      );
    return andThen(andThen(this.#writing, unlock), () => {
      const items = itemsOf(this.#storage);
      if (items.get(this.#name) === this) items.delete(this.#name);
      this.#markClosed();
    });
  }

  /** Until its writes so far are done, or once its subscription has ended, until it is closed. */
  settled(): SoonerOrLater<void> {
    return this.isLive ? this.#writing : this.#closed;
  }

  #writeNext(): SoonerOrLater<void> {
    const change = this.#next;
    this.#next = undefined;
    if (!change || this.takeover) return;
    return andThen(this.#lock!.isExclusive ? undefined : read(this.#storage, this.#name), (present) => {
      if (present !== undefined && this.#isOfAnother(present)) return this.#giveWay();
      return andThen(change(), () => {});
    });
  }

  #isOfAnother(text: string): boolean {
    return !isOwnedBy(text, this.owner) && headerOf(text) !== this.#foundHeader;
  }

  #giveWay(): void {
    this.takeover = itemInUse(this.#name, 'somebody else, who has written to it');
    this.#faults.takenOver(this.takeover);
  }
}

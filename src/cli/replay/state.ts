import { resolve } from 'node:path';
import { storageInFiles } from '../../node/file-storage.js';
import { ItemInUseError } from '../../resume/errors.js';
import { Item } from '../../resume/item.js';
import { restore, whyUnusable } from '../../resume/load.js';
import { snapshotToText } from '../../resume/snapshot.js';
import { causeOf, located, StateError } from '../faults.js';
import type { Replay } from './replay.js';

/** The file of `--state`: an item of `resumable`, locked from `resume` until `close`. */
export class StateFile {
  readonly file: string;
  readonly #item: Item;
  #writeFault: unknown;

  constructor(file: string) {
    this.file = file;
    const noteFault = (error: unknown): void => void (this.#writeFault ??= error);
    const storage = storageInFiles(() => resolve(file));
    this.#item = new Item(storage, file, { writeFailed: noteFault, takenOver: noteFault });
  }

  /** If there is no such file yet, the replay starts afresh. */
  async resume(replay: Replay): Promise<void> {
    const text = await this.#open();
    try {
      if (text !== undefined) replay.resume((target) => restore(text, target));
    } catch (error) {
      throw this.#fault(`${whyUnusable(error)}. It is left as it is. To start afresh, remove it or name another file.`);
    }
  }

  async save(replay: Replay): Promise<void> {
    // With no state and no event, there is not even a time to save.
    if (!replay.hasStarted) return;
    try {
      this.#item.write(snapshotToText(replay.snapshot(), this.#item.owner));
      await this.#item.settled();
    } catch (error) {
      this.#writeFault ??= error;
    }
    if (this.#writeFault) throw this.#fault(`can't be saved, and is left as it was: ${reasonOf(this.#writeFault)}`);
  }

  async close(): Promise<void> {
    await this.#item.close();
  }

  async #open(): Promise<string | undefined> {
    try {
      return await this.#item.open();
    } catch (error) {
      throw this.#fault(reasonOf(error));
    }
  }

  #fault(message: string): StateError {
    return new StateError(located(this.file, undefined, message));
  }
}

function reasonOf(error: unknown): string {
  if (error instanceof ItemInUseError) return 'is in use by another run. Wait for that to end, or name another file.';
  const { cause } = error as Error;
  return causeOf((cause as NodeJS.ErrnoException | undefined)?.code ? cause : error);
}

import type { Time } from '../time/time.js';

const DEFAULT_SAVE_EVERY = 1000;
/** Without a further change, a storage that has failed is left alone for at least this long. */
const RETRY_AFTER = 1000;
/** For this long after the page is hidden, each change is saved at once: other handlers may follow, and no timer will. */
const LAST_CHANCE = 1000;

/** Says when the state is to be saved. Changes are counted in the runner's steps. */
export class SaveSchedule {
  /** On the scale of the clock; `Infinity` while nothing is to be saved. */
  dueAt = Infinity;
  readonly #saveEvery: number;
  readonly #time: Time;
  /** The step after which it was last saved, or that was tried. */
  #savedStep = 0;
  #hasLastWriteFailed = false;
  #lastChanceUntil = -Infinity;

  constructor(saveEvery: number | undefined, time: Time) {
    this.#saveEvery = saveEvery ?? DEFAULT_SAVE_EVERY;
    this.#time = time;
  }

  isSaved(step: number): boolean {
    return step === this.#savedStep && !this.#hasLastWriteFailed;
  }

  /** Whether `dueAt` is set for a change, so that further changes don't move it. */
  isChangePending(step: number): boolean {
    return step !== this.#savedStep && this.dueAt < Infinity;
  }

  /** Call it after steps. True if it is time to save. */
  isDue(step: number): boolean {
    if (this.isSaved(step)) return false;
    const now = this.#time.now();
    const wait = now < this.#lastChanceUntil ? 0 : this.#saveEvery;
    if (step !== this.#savedStep) this.dueAt = Math.min(this.dueAt, now + wait);
    return this.dueAt <= now;
  }

  saved(step: number): void {
    this.#savedStep = step;
    this.#hasLastWriteFailed = false;
    this.dueAt = Infinity;
  }

  failed(): void {
    this.#hasLastWriteFailed = true;
    this.dueAt = Math.min(this.dueAt, this.#time.now() + Math.max(this.#saveEvery, RETRY_AFTER));
  }

  pageHidden(): void {
    this.#lastChanceUntil = this.#time.now() + LAST_CHANCE;
  }
}

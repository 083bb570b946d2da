import type { Subject } from 'rxjs';
import { Queue } from '../../collections/queue.js';
import { createPump } from './pump.js';

/** Tells listeners of changes in the order that they were made, even those made by a listener. */
export class Announcer {
  readonly #backlog = new Queue<() => void>();

  /** Sends all that has been posted. Call it once the change is whole. */
  readonly send = createPump(() => {
    if (!this.#backlog.size) return false;
    this.#backlog.shift()();
    return true;
  });

  post<T>(to: Subject<T>, news: T): void {
    if (to.observed) this.#backlog.push(() => to.next(news));
  }

  postEnd<T>(to: Subject<T>): void {
    this.#backlog.push(() => to.complete());
  }
}

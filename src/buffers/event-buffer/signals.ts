import { Subscription } from 'rxjs';
import type { Signals } from '../../options/common.js';
import { name } from './options.js';

export interface SignalObserver {
  next(value: unknown): void;
  error(error: unknown): void;
  complete(): void;
}

/**
 * A subscription to a policy's `signals`, whichever library made them. It exists before `subscribe` is called, since a
 * signal may come from inside that call. Once it is closed it passes nothing on.
 */
export class SignalListener {
  readonly #subscription = new Subscription();
  readonly #observer: SignalObserver;

  constructor(observer: SignalObserver) {
    this.#observer = observer;
  }

  get isOpen(): boolean {
    return !this.#subscription.closed;
  }

  listenTo(signals: Signals<unknown>): void {
    const observer: SignalObserver = {
      next: (value) => {
        if (this.isOpen) this.#observer.next(value);
      },
      error: (error) => this.#end(() => this.#observer.error(error)),
      complete: () => this.#end(() => this.#observer.complete()),
    };
    try {
      this.#subscription.add(signals.subscribe(observer));
    } catch (error) {
      // Signals that end inside `subscribe` are torn down at once.
      if (this.isOpen) observer.error(error);
      else warnOfTeardown(error);
    }
  }

  close(): void {
    try {
      this.#subscription.unsubscribe();
    } catch (error) {
      warnOfTeardown(error);
    }
  }

  #end(tell: () => void): void {
    if (!this.isOpen) return;
    this.close();
    tell();
  }
}

/** Thrown on, the error would keep the caller of `stop()` from reading the last windows. */
function warnOfTeardown(error: unknown): void {
  console.warn(`${name}: the teardown of the policy's Observable threw. No window is lost.`, error);
}

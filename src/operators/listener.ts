import { Subscriber, type Observable } from 'rxjs';
import type { Ending } from '../runner/runner.js';

/**
 * Listens to a stream. It is a `Subscriber`, so that it exists before `subscribe` is called, and unsubscribing it
 * stops even a stream that emits from within that call.
 */
export abstract class Listener<T> extends Subscriber<T> {
  /** It must do nothing once the listener is `closed`. */
  abstract override next(value: T): void;
  protected abstract ended(ending: Ending): void;

  listenTo(stream: Observable<T>): void {
    if (this.closed) return;
    try {
      // RxJS returns the listener itself. Another library returns a subscription of its own.
      this.add(stream.subscribe(this));
    } catch (error) {
      this.error(error);
    }
  }

  override error(error: unknown): void {
    if (!this.closed) this.ended({ cause: 'error', error });
  }

  override complete(): void {
    if (!this.closed) this.ended({ cause: 'complete' });
  }
}

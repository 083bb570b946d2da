import { merge, Observable, type Subscriber } from 'rxjs';
import type { AnyEvent } from '../events/event.js';
import { tag, type Arrival } from '../policies/multi/arrivals.js';
import type { Ending } from '../runner/runner.js';
import { Listener } from './listener.js';

/** Several sources as one, for a policy with several inputs. It also tells when each is subscribed to, and completes. */
export function arrivalsOf(sources: readonly Observable<AnyEvent>[]): Observable<Arrival> {
  const arrivals = sources.map(
    (source, input) =>
      new Observable<Arrival>((subscriber) => {
        const listener = new TaggingListener(input, subscriber);
        subscriber.add(listener);
        subscriber.next({ input, notice: 'subscribed' });
        listener.listenTo(source);
      }),
  );
  return merge(...arrivals);
}

class TaggingListener extends Listener<AnyEvent> {
  readonly #input: number;
  readonly #subscriber: Subscriber<Arrival>;

  constructor(input: number, subscriber: Subscriber<Arrival>) {
    super();
    this.#input = input;
    this.#subscriber = subscriber;
  }

  next(event: AnyEvent): void {
    if (!this.closed) this.#subscriber.next(tag(this.#input, event));
  }

  protected ended(ending: Ending): void {
    try {
      this.unsubscribe();
    } finally {
      // A teardown that throws must not cost the end.
      this.#passOn(ending);
    }
  }

  #passOn(ending: Ending): void {
    if (ending.cause === 'error') return this.#subscriber.error(ending.error);
    this.#subscriber.next({ input: this.#input, notice: 'completed' });
    this.#subscriber.complete();
  }
}

import { Timeline } from '../../collections/timeline.js';

/** Where the end of a wait goes. */
export interface Reply<Result> {
  readonly signal: AbortSignal | undefined;
  readonly resolve: (result: Result) => void;
  readonly reject: (error: unknown) => void;
}

interface Waiter<Request, Result> extends Reply<Result> {
  readonly request: Request;
  served: boolean;
}

/** Calls that wait their turn. One that is aborted leaves the line, and the others keep their order. */
export class WaitingLine<Request extends object, Result> {
  readonly #line = new Timeline<Waiter<Request, Result>>((waiter) => !waiter.signal?.aborted);
  /** A signal has one listener however many calls share it: Node warns at eleven, and searches them one by one. */
  readonly #bySignal = new Map<AbortSignal, { waiters: Set<Waiter<Request, Result>>; listener: () => void }>();
  readonly #serve: () => void;

  /** `serve` is called whenever a call joins the line or gives up. */
  constructor(serve: () => void) {
    this.#serve = serve;
  }

  wait(request: Request, signal?: AbortSignal): Promise<Result> {
    return new Promise((resolve, reject) => this.join(request, { signal, resolve, reject }));
  }

  /** `wait` for a caller who must have the result in the very step that takes it, which a promise can't do. */
  join(request: Request, { signal, resolve, reject }: Reply<Result>): void {
    if (signal?.aborted) return reject(signal.reason);
    const waiter = { request, signal, resolve, reject, served: false };
    this.#line.push(0, waiter);
    this.#serve();
    if (waiter.served || !signal) return;
    // A callback of the user's may have aborted it meanwhile.
    if (signal.aborted) reject(signal.reason);
    else this.#watch(signal).add(waiter);
  }

  /** What the first call asks for, if any waits. */
  first(): Request | undefined {
    return this.#line.firstTime() < Infinity ? this.#line.first().request : undefined;
  }

  /** Ends the wait of the call that `first()` found, with what `work` returns or throws. */
  answer(work: () => Result): void {
    // It leaves the line before the work, so that no abort from a callback can come between the two.
    const waiter = this.#line.shift();
    waiter.served = true;
    if (waiter.signal) this.#unwatch(waiter.signal, waiter);
    try {
      waiter.resolve(work());
    } catch (error) {
      waiter.reject(error);
    }
  }

  /** Ends the wait of the call that `first()` found with an error. */
  refuse(error: unknown): void {
    this.answer(() => {
      throw error;
    });
  }

  #watch(signal: AbortSignal): Set<Waiter<Request, Result>> {
    const known = this.#bySignal.get(signal);
    if (known) return known.waiters;
    const waiters = new Set<Waiter<Request, Result>>();
    const listener = (): void => {
      for (const waiter of waiters) {
        this.#unwatch(signal, waiter);
        waiter.reject(signal.reason);
      }
      this.#serve();
    };
    this.#bySignal.set(signal, { waiters, listener });
    signal.addEventListener('abort', listener);
    return waiters;
  }

  #unwatch(signal: AbortSignal, waiter: Waiter<Request, Result>): void {
    const watch = this.#bySignal.get(signal);
    if (!watch?.waiters.delete(waiter) || watch.waiters.size) return;
    this.#bySignal.delete(signal);
    signal.removeEventListener('abort', watch.listener);
  }
}

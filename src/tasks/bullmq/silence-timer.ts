/** Timers fire before sockets are read. If it was this process that stood still, a reply may be there already. */
const READ_TIME = 20;

/** Gives up on a connection's replies once none has come for a while. So a long line that is moving doesn't fail. */
export class SilenceTimer {
  readonly #limit: number;
  readonly #onSilence: () => void;
  /** How to reject each reply that is awaited. */
  readonly #awaited = new Set<(error: Error) => void>();
  #heardAt = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(limit: number, onSilence: () => void) {
    this.#limit = limit;
    this.#onSilence = onSilence;
  }

  watch<R>(reply: Promise<R>): Promise<R> {
    // Not before the command has left, which `writeTogether` puts off to the same moment.
    if (!this.#awaited.size) process.nextTick(() => this.#wait(this.#limit));
    return new Promise<R>((resolve, reject) => {
      const stopWatching = (): void => {
        this.#heardAt = performance.now();
        this.#awaited.delete(reject);
        if (!this.#awaited.size) clearTimeout(this.#timer);
      };
      this.#awaited.add(reject);
      reply.then(stopWatching, stopWatching);
      reply.then(resolve, reject);
    });
  }

  error(): Error {
    return new Error(`no answer in ${this.#limit} ms`);
  }

  #wait(ms: number): void {
    clearTimeout(this.#timer);
    if (!this.#awaited.size) return;
    this.#timer = setTimeout(() => {
      this.#timer = setTimeout(() => this.#check(), READ_TIME);
    }, ms);
  }

  #check(): void {
    const left = this.#heardAt + this.#limit - performance.now();
    if (left > 0) return this.#wait(left);
    for (const reject of this.#awaited) reject(this.error());
    this.#awaited.clear();
    this.#onSilence();
  }
}

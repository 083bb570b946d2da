import { Queue } from '../../collections/queue.js';
import type { AnyEvent } from '../../events/event.js';
import { causeOf } from '../faults.js';
import { withoutControls, type OutputStream } from '../io.js';
import { JSON_LINES, type OutputFormat } from './format.js';

/** Lines are gathered up to this many characters, since a write for each would cost more than all else. */
const BLOCK = 64 * 1024;
/** So many outputs may wait to be turned into text before the policy has to. */
const MOST_WAITING = 1000;

/** Standard output takes no more. */
export class OutputError extends Error {
  readonly isReaderGone: boolean;

  constructor(cause: NodeJS.ErrnoException) {
    super(`can't write the output: ${causeOf(cause)}`);
    this.isReaderGone = cause.code === 'EPIPE' || cause.code === 'ECONNRESET';
  }
}

/** Standard output, written no faster than it is read. */
export class Output {
  format: OutputFormat = JSON_LINES;
  readonly #stream: OutputStream;
  readonly #beforeTerminalWrite: () => void;
  /** Turned into text only as the stream takes it: one step of a policy can emit a million windows. */
  readonly #values = new Queue<AnyEvent>();
  #text = '';
  /** Settles when the stream has taken all that it was given. */
  #written: Promise<void> | undefined;
  #idleWrite: NodeJS.Timeout | undefined;
  #failure: OutputError | undefined;

  constructor(stream: OutputStream, beforeTerminalWrite: () => void) {
    // Each write's callback gets the error too.
    this.#stream = stream.on('error', () => {});
    this.#beforeTerminalWrite = beforeTerminalWrite;
  }

  text(text: string): void {
    this.#text += text;
  }

  add(output: AnyEvent): void {
    this.#values.push(output);
  }

  get isFull(): boolean {
    return this.#values.size >= MOST_WAITING;
  }

  /** Resolves when there is room for more. What is left over is written as soon as the process waits for input. */
  async keepUp(): Promise<void> {
    while (this.#values.size && !this.#failure) {
      this.#text += this.format.add(this.#values.shift());
      if (this.#text.length >= BLOCK) await this.#write();
    }
    if (this.#written) await this.#written;
    if (this.#failure) throw this.#failure;
    this.#idleWrite ??= setTimeout(() => void this.#writeAll(), this.format.patience ?? 0);
  }

  /** Resolves when everything has been written. */
  async flush(): Promise<void> {
    await this.keepUp();
    await this.#writeAll();
    if (this.#failure) throw this.#failure;
  }

  /** `flush`, for a run that has gone well. */
  async end(): Promise<void> {
    await this.keepUp();
    this.#text += this.format.end?.() ?? '';
    await this.flush();
  }

  async #writeAll(): Promise<void> {
    clearTimeout(this.#idleWrite);
    this.#idleWrite = undefined;
    this.#text += this.format.release?.() ?? '';
    await (this.#text ? this.#write() : this.#written);
  }

  #write(): Promise<void> {
    const text = withoutControls(this.#text);
    this.#text = '';
    if (this.#stream.isTTY) this.#beforeTerminalWrite();
    const written: Promise<void> = new Promise<void>((resolve, reject) => {
      this.#stream.write(text, (error) => (error ? reject(error) : resolve()));
    })
      .catch((error: Error) => void (this.#failure ??= new OutputError(error)))
      .then(() => {
        if (this.#written === written) this.#written = undefined;
      });
    return (this.#written = written);
  }
}

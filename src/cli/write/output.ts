import { Timeline } from '../../collections/timeline.js';
import { causeOf } from '../faults.js';
import type { OutputStream } from '../io.js';

/** Lines are gathered up to this many characters, since a write for each would cost more than all else. */
const BLOCK = 64 * 1024;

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
  readonly #stream: OutputStream;
  readonly #beforeTerminalWrite: () => void;
  /** Turned into text only as the stream takes it: one step of a policy can emit a million windows. */
  readonly #values = new Timeline<unknown>();
  #text = '';
  /** Settles when the stream has taken all that it was given. */
  #written: Promise<void> | undefined;
  #idleWrite: NodeJS.Immediate | undefined;
  #failure: OutputError | undefined;

  constructor(stream: OutputStream, beforeTerminalWrite: () => void) {
    // Each write's callback gets the error too.
    this.#stream = stream.on('error', () => {});
    this.#beforeTerminalWrite = beforeTerminalWrite;
  }

  text(text: string): void {
    this.#text += text;
  }

  /** Queues a value for one line of JSON. */
  json(value: unknown): void {
    this.#values.push(0, value);
  }

  /** Resolves when there is room for more. What is left over is written as soon as the process waits for input. */
  async keepUp(): Promise<void> {
    while (this.#values.size && !this.#failure) {
      this.#text += `${JSON.stringify(this.#values.shift())}\n`;
      if (this.#text.length >= BLOCK) await this.#write();
    }
    if (this.#written) await this.#written;
    if (this.#failure) throw this.#failure;
    if (this.#text) this.#idleWrite ??= setImmediate(() => void this.#write());
  }

  /** Resolves when everything has been written. */
  async flush(): Promise<void> {
    await this.keepUp();
    if (this.#text) await this.#write();
    if (this.#failure) throw this.#failure;
  }

  #write(): Promise<void> {
    const text = this.#text;
    this.#text = '';
    clearImmediate(this.#idleWrite);
    this.#idleWrite = undefined;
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

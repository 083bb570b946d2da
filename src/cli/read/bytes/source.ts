import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { STDIN, type Io } from '../../io.js';

/** A file or standard input, and how much of it has been read. */
export class Source {
  readonly file: string;
  bytesRead = 0;
  readonly #io: Io;
  /** 0 for a pipe. */
  #size = 0;

  constructor(file: string, io: Io) {
    this.file = file;
    this.#io = io;
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    if (this.file !== STDIN) this.#size = (await stat(this.file)).size;
    const stream: AsyncIterable<Uint8Array> = this.file === STDIN ? this.#io.stdin : createReadStream(this.file);
    for await (const chunk of stream) {
      this.bytesRead += chunk.length;
      yield chunk;
    }
  }

  progress(): string {
    const amount = `${(this.bytesRead / 1e6).toFixed(1)} MB`;
    return this.bytesRead > this.#size ? amount : `${Math.floor((100 * this.bytesRead) / this.#size)}%, ${amount}`;
  }
}

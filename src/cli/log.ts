import { located, type Warn } from './faults.js';
import { withoutControls, type OutputStream } from './io.js';

/** A run that is over sooner shows no progress. */
const QUIET_START = 500;
const REFRESH = 200;
const ERASE = '\x1b[K';

/** Standard error: messages, and on a terminal one line of progress that they replace. */
export class Log {
  readonly #stream: OutputStream;
  #nextProgress = Date.now() + QUIET_START;
  #showsProgress = false;

  constructor(stream: OutputStream) {
    // If this stream fails, there is nowhere left to say so.
    this.#stream = stream.on('error', () => {});
  }

  line(text: string): void {
    this.clearProgress();
    this.#stream.write(`${withoutControls(text)}\n`);
  }

  warningsOf(file: string): Warn {
    const topics = new Set<string>();
    return (topic, message, line) => {
      if (!topics.has(topic)) this.line(located(file, line, `warning: ${message}`));
      topics.add(topic);
    };
  }

  progress(describe: () => string): void {
    if (!this.#stream.isTTY || Date.now() < this.#nextProgress) return;
    this.#nextProgress = Date.now() + REFRESH;
    this.#showsProgress = true;
    // It must not wrap, and the cursor goes back so that whatever comes next overwrites it.
    this.#stream.write(`${describe().slice(0, (this.#stream.columns || 80) - 1)}${ERASE}\r`);
  }

  clearProgress(): void {
    if (this.#showsProgress) this.#stream.write(ERASE);
    this.#showsProgress = false;
  }
}

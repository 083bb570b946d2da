/** Far more than an event has. `JSON.stringify` runs out of stack at a few thousand. */
export const MAX_DEPTH = 500;

const LINE_END = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const OPEN_BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_BRACKET = 0x5d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;

/** Finds where a value ends, across chunks, and leaves the rest of the syntax to `JSON.parse`. */
export class ValueScanner {
  /** How many line ends the value has had so far. */
  lineEnds = 0;
  #depth = 0;
  #inString = false;
  #isEscaped = false;
  #hasBegun = false;
  /** The last character outside strings that was no space. */
  #last = 0;

  get isTooDeep(): boolean {
    return this.#depth > MAX_DEPTH;
  }

  /** Whether it has stopped within a string or a bracket. */
  get isOpen(): boolean {
    return this.#inString || this.#depth > 0;
  }

  begin(): void {
    this.lineEnds = this.#depth = this.#last = 0;
    this.#inString = this.#isEscaped = this.#hasBegun = false;
  }

  /**
   * The index after the value's end, or -1 if it goes on. A bare value ends at a separator. One that was cut off ends
   * where it can't go on, and not at the end of the file.
   */
  scan(text: string, from: number): number {
    for (let at = from; at < text.length; at++) {
      if (this.#inString) {
        at = this.#scanString(text, at);
        if (this.#inString) return at < text.length ? at : -1;
        continue;
      }
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.#inString = true;
      } else if (code === OPEN_BRACE || code === OPEN_BRACKET) {
        const mayNest = this.#last === COLON || this.#last === COMMA || this.#last === OPEN_BRACKET;
        if (this.#depth && !mayNest) return at;
        if (++this.#depth > MAX_DEPTH) return at + 1;
      } else if (!this.#depth && this.#hasBegun && (code === LINE_END || code === COMMA || code === CLOSE_BRACKET)) {
        return at;
      } else if (code === CLOSE_BRACE || code === CLOSE_BRACKET) {
        if (--this.#depth <= 0) return at + 1;
      } else if (code === LINE_END) {
        this.lineEnds++;
      }
      if (code > SPACE) this.#last = code;
      this.#hasBegun = true;
    }
    return -1;
  }

  /** Goes to the closing quote, to a line end, which no string may have, or to the end of the text. */
  #scanString(text: string, from: number): number {
    let isEscaped = this.#isEscaped;
    let at = from;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === LINE_END) break;
      if (code === QUOTE && !isEscaped) {
        this.#inString = false;
        break;
      }
      isEscaped = !isEscaped && code === BACKSLASH;
    }
    this.#isEscaped = isEscaped;
    return at;
  }
}

import { BadInput } from '../../faults.js';
import { syntaxFaultLine } from './json-syntax.js';
import type { Row } from '../options.js';

/** Far more than an event has. `JSON.stringify` runs out of stack at a few thousand. */
const MAX_DEPTH = 500;
const MAY_HAVE_LONG_INTEGER = /(?:^|[\s:,[])-?\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** The values of JSON Lines or of a JSON array, one at a time. A value may span lines. */
export async function* jsonRows(chunks: AsyncIterable<string>): AsyncGenerator<Row> {
  const splitter = new Splitter();
  for await (const chunk of chunks) for (const row of splitter.split(chunk)) yield parsed(row);
  for (const row of splitter.end()) yield parsed(row);
}

function parsed({ line, value: text }: Row<string>): Row {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/( in JSON)? at position.*| is not valid JSON$/s, '');
    // A line that was cut off is at fault, and not the next, where the parser notices.
    const [own] = text.split('\n{', 1);
    throw new BadInput(`not valid JSON: ${cause.replace(/\s+/g, ' ')}.`, line + syntaxFaultLine(own!) - 1);
  }
  return { line, value: MAY_HAVE_LONG_INTEGER.test(text) ? JSON.parse(text.replace(STRING_OR_NUMBER, exact)) : value };
}

/** An integer that a double would round becomes text, or two ids could become one. */
function exact(token: string): string {
  return /^-?\d+$/.test(token) && !Number.isSafeInteger(+token) ? `"${token}"` : token;
}

/** Finds where each value begins and ends, and leaves the rest of the syntax to `JSON.parse`. */
class Splitter {
  #line = 1;
  /** The line of the outer array's bracket, while that is open. */
  #arrayLine: number | undefined;
  /** The line on which the value being read began, and its text from earlier chunks. */
  #valueLine: number | undefined;
  #text = '';
  #depth = 0;
  #inString = false;
  #isEscaped = false;
  /** The last character outside strings that was no space. */
  #last = '';

  *split(chunk: string): Generator<Row<string>> {
    let start = 0;
    for (let i = 0; i < chunk.length; i++) {
      const character = chunk[i]!;
      if (this.#valueLine !== undefined && this.#endsBefore(character)) yield this.#take(chunk.slice(start, i));
      if (this.#valueLine === undefined && this.#begins(character)) [this.#valueLine, start] = [this.#line, i];
      if (this.#valueLine !== undefined && this.#closes(character)) yield this.#take(chunk.slice(start, i + 1));
      if (character === '\n') this.#line++;
    }
    if (this.#valueLine !== undefined) this.#text += chunk.slice(start);
  }

  *end(): Generator<Row<string>> {
    if (this.#valueLine !== undefined) yield this.#take('');
    if (this.#arrayLine) throw new BadInput('the array that begins here is never closed.', this.#arrayLine);
  }

  /** Between values. */
  #begins(character: string): boolean {
    if (character === '[' && !this.#arrayLine) this.#arrayLine = this.#line;
    else if (character === ']' && this.#arrayLine) this.#arrayLine = undefined;
    // As a space, `\s` counts a byte-order mark, which files that were joined have in the middle.
    else return !/[\s,]/.test(character);
    return false;
  }

  /** A bare value ends at a separator. One that was cut off ends where it can't go on, not at the end of the file. */
  #endsBefore(character: string): boolean {
    if (this.#inString) return character === '\n';
    return this.#depth ? character === '{' && !':,['.includes(this.#last) : '\n,]'.includes(character);
  }

  #closes(character: string): boolean {
    if (this.#inString) {
      this.#inString = this.#isEscaped || character !== '"';
      this.#isEscaped = !this.#isEscaped && character === '\\';
      return false;
    }
    if (character > ' ') this.#last = character;
    if (character === '"') this.#inString = true;
    if ((character === '{' || character === '[') && ++this.#depth > MAX_DEPTH) {
      throw new BadInput(`nested deeper than ${MAX_DEPTH} levels.`, this.#line);
    }
    return (character === '}' || character === ']') && --this.#depth <= 0;
  }

  #take(tail: string): Row<string> {
    const row = { line: this.#valueLine!, value: this.#text + tail };
    this.#valueLine = undefined;
    this.#text = '';
    this.#depth = 0;
    this.#inString = this.#isEscaped = false;
    return row;
  }
}

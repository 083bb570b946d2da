import { BadInput, BadRow } from '../../faults.js';
import { batchesOf, FULL_BATCH, type Batch, type Batches, type Step } from '../batches.js';
import type { Reading, Row } from '../options.js';
import type { Format } from './format.js';
import { isWhole, lostInList, ownText, Recovery, type BadValue } from './json-recovery.js';
import { syntaxAdvice, syntaxFaultLine } from './json-syntax.js';
import { MAX_DEPTH, ValueScanner } from './json-value.js';
import { Wrapper } from './json-wrapper.js';
import { isTooLong, MAX_ROW_BYTES } from './limit.js';

const TOO_LONG = 'the event is longer than 16 MB. If it is a wrapper around the events, use --records PATH.';
const TOO_DEEP = `nested deeper than ${MAX_DEPTH} levels.`;
const MAY_HAVE_LONG_INTEGER = /(?:^|[\s:,[])-?\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** The values of JSON Lines, of a JSON array, or of the list at `--records`. A value may span lines. */
export function jsonRows(chunks: AsyncIterable<string>, format: Format, { records, warn }: Reading): Batches<Row> {
  return batchesOf(chunks, new JsonSplitter(format, records === undefined ? undefined : new Wrapper(records, warn)));
}

/** Cuts text into values. After a bad one it goes on with the next that is surely no part of it. */
class JsonSplitter implements Step<string, Row> {
  readonly #format: Format;
  readonly #wrapper: Wrapper | undefined;
  readonly #scanner = new ValueScanner();
  /** `'bracket'`: after a `[` that may open a list of events, or be the start of one. */
  #place: 'between' | 'bracket' | 'value' | 'refused value' | 'refused line' = 'between';
  /** Within a value, the line on which that began. */
  #line = 1;
  /** That of the line, as far as it has been read between values. */
  #indentation = 0;
  #isInIndentation = true;
  #isFirstOnLine = true;
  /** There while the rest of a broken value is passed over. */
  #recovery: Recovery | undefined;
  /** The line of the list's bracket, while that is open. */
  #listLine: number | undefined;
  /** The value's text from earlier chunks. */
  #text = '';
  /** What is left of a chunk when a batch is full. */
  #left: string | undefined;
  #hasEnded = false;

  constructor(format: Format, wrapper: Wrapper | undefined) {
    this.#format = format;
    this.#wrapper = wrapper;
  }

  take(chunk: string, out: Batch<Row>): void {
    this.#left = this.#split(chunk, out);
    while (this.#hasEnded && this.#left === undefined && this.#isInValue()) {
      this.#left = this.#split(this.#finish('', out), out);
    }
    if (!this.#hasEnded || this.#left !== undefined) return;
    if (this.#listLine) throw new BadInput('the array that begins here is never closed.', this.#listLine);
    this.#wrapper?.end();
  }

  end(out: Batch<Row>): void {
    this.#hasEnded = true;
    this.take('', out);
  }

  goOn(out: Batch<Row>): boolean {
    if (this.#left === undefined) return false;
    this.take(this.#left, out);
    return true;
  }

  /** Gives what is left, if it stops at a full batch. */
  #split(chunk: string, out: Batch<Row>): string | undefined {
    let text = chunk;
    for (let at = this.#toValue(text, 0, out); at < text.length; at = this.#toValue(text, at, out)) {
      const end = this.#scanner.scan(text, at);
      if (end < 0) return void this.#keep(text.slice(at), out);
      const unread = this.#finish(text.slice(at, end), out);
      if (unread) text = unread + text.slice(end);
      at = unread ? 0 : end;
      if (out.length >= FULL_BATCH) return text.slice(at);
    }
    return undefined;
  }

  #isInValue(): boolean {
    return this.#place === 'value' || this.#place === 'refused value';
  }

  /** Passes what lies between values, and gives the index at which the scanner is to go on. */
  #toValue(text: string, from: number, out: Batch<Row>): number {
    if (this.#isInValue()) return from;
    for (let at = from; at < text.length; at++) {
      const character = text[at]!;
      if (character === '\n') this.#endLine(out);
      else if (this.#isInIndentation && isSpace(character)) this.#indentation++;
      else if (this.#takeOnLine(character, out)) return at;
    }
    return text.length;
  }

  #endLine(out: Batch<Row>): void {
    if (!this.#recovery) this.#begins('\n', out);
    this.#line++;
    this.#indentation = 0;
    this.#isInIndentation = true;
  }

  /** Takes a character after a line's indentation. True if a value begins with it. */
  #takeOnLine(character: string, out: Batch<Row>): boolean {
    this.#isFirstOnLine = this.#isInIndentation;
    this.#isInIndentation = false;
    if (this.#isFirstOnLine && this.#recovery?.endsAt(character, this.#indentation, this.#line, out)) {
      this.#recovery = undefined;
    }
    if (!this.#recovery) return this.#begins(character, out);
    if (!isSpace(character)) this.#recovery.pass(character);
    return false;
  }

  #begins(character: string, out: Batch<Row>): boolean {
    if (this.#place === 'refused line' && character !== '\n') return false;
    if (this.#place === 'bracket' && isSpace(character)) return false;
    const isPlainArray = this.#place === 'bracket' && !'{[]\n'.includes(character);
    this.#place = 'between';
    if (isPlainArray) {
      this.#listLine = undefined;
      this.#begin('[');
    } else if (this.#wrapper && !this.#listLine) {
      if (this.#wrapper.opensList(character, this.#line, out)) this.#listLine = this.#line;
    } else if (character === '[' && !this.#listLine) {
      this.#listLine = this.#line;
      if (this.#format === 'jsonl') this.#place = 'bracket';
    } else if (character === ']' && this.#listLine) {
      this.#listLine = undefined;
    } else if (character === '{' || (character !== '\n' && !/[\s,]/.test(character))) {
      // As a space, `\s` counts a byte-order mark, which files that were joined have in the middle.
      this.#begin('');
    }
    return this.#isInValue();
  }

  /** `start` is what has gone by of the value. */
  #begin(start: string): void {
    this.#place = 'value';
    this.#text = start;
    this.#scanner.begin();
    if (start) this.#scanner.scan(start, 0);
  }

  #keep(part: string, out: Batch<Row>): void {
    if (this.#place === 'refused value') return;
    this.#text += part;
    if (this.#text.length <= MAX_ROW_BYTES) return;
    out.push(new BadRow(TOO_LONG, this.#line));
    this.#place = 'refused value';
    this.#text = '';
  }

  /** Ends the value. Gives what a bad one has taken in of those after it, which is to be read again. */
  #finish(tail: string, out: Batch<Row>): string {
    const [text, line, isRefused] = [this.#text + tail, this.#line, this.#place === 'refused value'];
    this.#place = 'between';
    this.#line += this.#scanner.lineEnds;
    // The rest of a list can't be told from the rest of such a value.
    if (this.#scanner.isTooDeep && this.#listLine) throw new BadInput(TOO_DEEP, line);
    if (isRefused && this.#listLine && this.#scanner.isOpen) throw lostInList(line);
    if (isRefused) return '';

    const indentation = this.#indentation;
    const row = this.#scanner.isTooDeep ? new BadRow(TOO_DEEP, line) : parsed(text, line, indentation);
    out.push(row);
    if (!(row instanceof BadRow)) return '';
    return this.#recover({ text, line, indentation, isFirstOnLine: this.#isFirstOnLine, isInList: !!this.#listLine });
  }

  /** Arranges to pass over the rest of a bad value. Gives the text that is to be read again. */
  #recover(bad: BadValue): string {
    if (isWhole(bad)) {
      if (!bad.isInList) this.#place = 'refused line';
      return '';
    }
    this.#recovery = new Recovery(bad);
    this.#line = bad.line;
    return bad.text;
  }
}

function isSpace(character: string): boolean {
  return character === ' ' || character === '\t';
}

function parsed(text: string, line: number, indentation: number): Row | BadRow {
  if (isTooLong(text)) return new BadRow(TOO_LONG, line);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/( in JSON)? at position.*| is not valid JSON$/s, '');
    // A line that was cut off is at fault, and not the next, where the parser notices.
    const own = ownText(text, indentation);
    const message = `not valid JSON: ${cause.replace(/\s+/g, ' ')}.${syntaxAdvice(own)}`;
    return new BadRow(message, line + syntaxFaultLine(own) - 1);
  }
  return { line, value: MAY_HAVE_LONG_INTEGER.test(text) ? JSON.parse(text.replace(STRING_OR_NUMBER, exact)) : value };
}

/** An integer that a double would round becomes text, or two ids could become one. */
function exact(token: string): string {
  return /^-?\d+$/.test(token) && !Number.isSafeInteger(+token) ? `"${token}"` : token;
}

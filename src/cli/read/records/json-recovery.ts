// Where reading goes on after a value that is no JSON. No part of it may become an event, and no row may go with it uncounted.
import { BadInput, BadRow } from '../../faults.js';
import type { Batch } from '../batches.js';

const LOST_IN_LIST =
  "the row that begins here is broken so that the rest of its list can't be told from it. Mend this row.";
const MAY_BE_PART = 'this line may be part of the broken value above it.';
/** What lies between two rows on one line. */
const ROW_GAP = /[}\]][ \t]*,[ \t]*[{[]/;
/** What may follow a string, even where a comma is missing. Anything else shows a stray quote, as in `"27" tv"`. */
const AFTER_STRING = /\s*(?:[:,}\]]|$)|\s+"/y;

export interface BadValue {
  readonly text: string;
  readonly line: number;
  /** That of the line on which it begins. */
  readonly indentation: number;
  readonly isFirstOnLine: boolean;
  readonly isInList: boolean;
}

/** A value's text, up to a line that is indented no further than its first and begins another value. */
export function ownText(text: string, indentation: number): string {
  for (const match of text.matchAll(/\n([ \t]*)[{[]/g)) {
    if (match[1]!.length <= indentation) return text.slice(0, match.index);
  }
  return text;
}

/** Whether its brackets show where it ends, as they do when its fault is a `NaN` or a comma too many. */
export function isWhole({ text, indentation }: BadValue): boolean {
  if (ownText(text, indentation) !== text) return false;
  const closers: string[] = [];
  let hasStrayQuote = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at]!;
    if (character === '"') {
      at = closingQuote(text, at);
      if (at >= text.length) return false;
      AFTER_STRING.lastIndex = at + 1;
      hasStrayQuote ||= !AFTER_STRING.test(text);
    } else if (character === '{' || character === '[') {
      closers.push(character === '{' ? '}' : ']');
    } else if ((character === '}' || character === ']') && closers.pop() !== character) {
      return false;
    }
  }
  // Between two stray quotes, whole rows pass for text.
  return closers.length === 0 && !(hasStrayQuote && ROW_GAP.test(text));
}

function closingQuote(text: string, open: number): number {
  let at = open + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at;
}

export function lostInList(line: number): BadInput {
  return new BadInput(LOST_IN_LIST, line);
}

/** Passes over a value that isn't whole, from its start to the line on which the indentation shows the next. */
export class Recovery {
  readonly #bad: BadValue;
  /** The last two characters of this line that were no space. */
  #recent = '';

  constructor(bad: BadValue) {
    if (bad.isInList && !bad.isFirstOnLine) throw lostInList(bad.line);
    this.#bad = bad;
  }

  /** Takes the first character of a later line that is no space. True if reading goes on with it. */
  endsAt(character: string, indentation: number, line: number, out: Batch<unknown>): boolean {
    this.#recent = '';
    if (this.#bad.isInList) return this.#endsInList(character, indentation);
    const isOpener = character === '{' || character === '[';
    const isDeeper = indentation > this.#bad.indentation;
    if (isOpener && !isDeeper) return true;
    const mayBeRow = isOpener || (!isDeeper && character !== '}' && character !== ']');
    if (mayBeRow) out.push(new BadRow(MAY_BE_PART, line));
    return false;
  }

  /** Takes each character that is passed over, other than spaces. */
  pass(character: string): void {
    if (!this.#bad.isInList) return;
    const recent = this.#recent + character;
    if (ROW_GAP.test(recent)) throw lostInList(this.#bad.line);
    this.#recent = recent.slice(-2);
  }

  #endsInList(character: string, indentation: number): boolean {
    const { text, line, indentation: own } = this.#bad;
    // A line that begins with a letter is the rest of a string that has a line end in it.
    if (indentation > own || /\p{L}/u.test(character)) return false;
    const ownCloser = text.startsWith('[') ? ']' : '}';
    if (indentation === own && character === ownCloser) return false;
    if (character === ']' || (indentation === own && (character === '{' || character === '['))) return true;
    throw lostInList(line);
  }
}

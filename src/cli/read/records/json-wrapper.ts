// What lies around the events in JSON such as { "data": { "rows": [ … ] } }.
import { MAX_PATH_LENGTH } from '../../../config/path.js';
import { show } from '../../../errors/show.js';
import { listed } from '../../../errors/words.js';
import { BadInput, BadRow, type Warn } from '../../faults.js';
import type { Batch } from '../batches.js';
import { MAX_DEPTH } from './json-value.js';

/** As a step of `--records`, it stands for every item of a list. */
export const ANY_INDEX = '*';

const MOST_LISTS_NAMED = 5;
/** An escape spells one character with six. */
const LONGEST_NAME = 6 * MAX_PATH_LENGTH;

/** An object or a list that is open, and the name or the index of what is being read in it. */
interface Level {
  readonly closer: '}' | ']';
  step: string | number | undefined;
}

/** Follows a wrapper up to the list of `--records`, and keeps none of it. A file may have several, one after another. */
export class Wrapper {
  readonly #path: string;
  readonly #steps: readonly string[];
  /** The steps with `*` for each index, which also lead to the list's siblings. */
  readonly #stepsToSiblings: readonly string[];
  readonly #warn: Warn;
  readonly #levels: Level[] = [];
  /** The start of the string that is being read, as it is written. */
  #string: string | undefined;
  #isEscaped = false;
  #firstLine = 1;
  #hasList = false;
  #earlierValueHadList = false;
  #otherLists = new Set<string>();

  constructor(path: string, warn: Warn) {
    this.#path = path;
    this.#steps = path.split('.');
    this.#stepsToSiblings = this.#steps.map((step) => (/^\d+$/.test(step) ? ANY_INDEX : step));
    this.#warn = warn;
  }

  /** Takes a character outside the list. True if that opens the list, whose closing bracket it then doesn't get. */
  opensList(character: string, line: number, out: Batch<unknown>): boolean {
    const level = this.#levels.at(-1);
    if (this.#string !== undefined) this.#takeInString(character, level!, line);
    else if (character === '{' || character === '[') return this.#open(character, line);
    else if (character === level?.closer) this.#close(out);
    else if (level ? character === '}' || character === ']' : /[^\s,]/.test(character))
      throw unexpected(character, line);
    else if (character === '"') this.#string = '';
    else if (character === ',' && level) level.step = level.closer === ']' ? Number(level.step) + 1 : undefined;
    return false;
  }

  end(): void {
    if (!this.#levels.length) return;
    throw new BadInput('the value that begins here is never closed. The file may be cut short.', this.#firstLine);
  }

  #takeInString(character: string, level: Level, line: number): void {
    if (character === '\n') throw unexpected(character, line);
    const isName = level.step === undefined;
    if (character === '"' && !this.#isEscaped) {
      if (isName) level.step = nameOf(this.#string!);
      this.#string = undefined;
    } else if (isName && this.#string!.length <= LONGEST_NAME) {
      this.#string += character;
    }
    this.#isEscaped = !this.#isEscaped && character === '\\';
  }

  #open(character: '{' | '[', line: number): boolean {
    if (!this.#levels.length) {
      this.#firstLine = line;
      this.#earlierValueHadList ||= this.#hasList;
      this.#hasList = false;
      this.#otherLists = new Set();
    }
    if (character === '[') {
      const path = this.#levels.map(({ step }) => step).join('.') || '.';
      if (path === this.#path || this.#isAt(this.#steps)) return (this.#hasList = true);
      if (this.#isAt(this.#stepsToSiblings)) this.#warnOfSibling(path, line);
      if (this.#otherLists.size < MOST_LISTS_NAMED) this.#otherLists.add(path);
    }
    if (this.#levels.length === MAX_DEPTH) throw new BadInput(`nested deeper than ${MAX_DEPTH} levels.`, line);
    this.#levels.push(character === '[' ? { closer: ']', step: 0 } : { closer: '}', step: undefined });
    return false;
  }

  #isAt(steps: readonly string[]): boolean {
    return (
      steps.length === this.#levels.length &&
      this.#levels.every(
        ({ step }, i) => steps[i] === String(step) || (steps[i] === ANY_INDEX && typeof step === 'number'),
      )
    );
  }

  #warnOfSibling(path: string, line: number): void {
    const cure = `To read all such lists, use --records ${show(this.#stepsToSiblings.join('.'))}.`;
    this.#warn('sibling lists', `the list at ${show(path)} is left out. ${cure}`, line);
  }

  #close(out: Batch<unknown>): void {
    this.#levels.pop();
    if (this.#levels.length || this.#hasList) return;
    const others = listed([...this.#otherLists].map(show));
    const withoutLists = this.#earlierValueHadList
      ? 'An earlier value has one, so this may be an error or an empty page.'
      : 'It has no list at all, so leave out --records.';
    const advice = others ? `It has lists at ${others}.` : withoutLists;
    out.push(new BadRow(`the value has no list at ${show(this.#path)} (--records). ${advice}`, this.#firstLine));
  }
}

function nameOf(written: string): string {
  try {
    return written.includes('\\') ? (JSON.parse(`"${written}"`) as string) : written;
  } catch {
    return written;
  }
}

function unexpected(character: string, line: number): BadInput {
  return new BadInput(`not valid JSON: ${show(character)} is out of place. --records reads JSON only.`, line);
}

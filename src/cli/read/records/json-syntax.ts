import { syntaxFaultOffset } from '../../../config/read/json-syntax.js';
import { lineEndsIn } from '../../../errors/words.js';

/** The line, from 1, on which a text stops being JSON. */
export function syntaxFaultLine(text: string): number {
  return 1 + lineEndsIn(text.slice(0, syntaxFaultOffset(text)));
}

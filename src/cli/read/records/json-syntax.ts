import { syntaxFaultOffset } from '../../../config/read/json-syntax.js';
import { lineEndsIn } from '../../../errors/words.js';

/** The line, from 1, on which a text stops being JSON. */
export function syntaxFaultLine(text: string): number {
  return text.includes('\n') ? 1 + lineEndsIn(text.slice(0, syntaxFaultOffset(text))) : 1;
}

/** A sentence to add, with the space before it, for the slip that V8's message doesn't name. */
export function syntaxAdvice(text: string): string {
  if (!/,\s*[}\]]/.test(text)) return '';
  const offset = syntaxFaultOffset(text);
  const isAfterComma = /[}\]]/.test(text.charAt(offset)) && text.slice(0, offset).trimEnd().endsWith(',');
  return isAfterComma ? ` Remove the comma before the "${text[offset]}".` : '';
}

import { policyError } from '../../errors/errors.js';
import type { PolicyDescription } from '../description.js';
import { syntaxFaultOffset } from './json-syntax.js';
import { durationUnitOf, parse, parsePolicy, type ParseOptions } from './parse.js';
import { positionIn, textOf, type PolicyFile } from './text.js';

/** What V8 gives for an unexpected token in place of a position. */
const QUOTATION = /, (\.{3})?".*is not valid JSON$/s;

/** Reads a JSON policy file. Throws a `PolicyError` whose `issues` list every fault. */
export function policyFromJson(file: PolicyFile, options?: ParseOptions): PolicyDescription {
  const unit = durationUnitOf('policyFromJson', options);
  return parse(valueOfJson(file), unit ?? 'unknown');
}

/** What a JSON policy file holds, before any check of its fields. */
export function valueOfJson(file: PolicyFile): unknown {
  const text = textOf(file);
  const value = parseJson(text);
  checkNames(text);
  return value;
}

/** A policy as canonical JSON, which reads back the same. */
export function policyToJson(description: PolicyDescription): string {
  return `${JSON.stringify(parsePolicy(description), null, 2)}\n`;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as Error).message
      .replace(/(?:in JSON )?at position (\d+).*/, (_, offset: string) => positionIn(text, +offset))
      .replace(/(?<=end of JSON input)$/, () => ` ${positionIn(text, text.trimEnd().length)}`)
      .replace(QUOTATION, () => ` ${positionIn(text, syntaxFaultOffset(text))}`)
      .replace(/\s+/g, ' ');
    throw policyError(`The policy file is not valid JSON: ${cause}`);
  }
}

/** Refuses a name that an object has twice: `JSON.parse` would keep the last without a word. The text is valid JSON. */
function checkNames(text: string): void {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: name, 2: colon, index } of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (token === '{') open.push(new Set());
    if (token === '}') open.pop();
    if (!colon) continue;
    const names = open.at(-1)!;
    if (names.has(name!)) throw policyError(`${name} is given twice, the second time ${positionIn(text, index)}.`);
    names.add(name!);
  }
}

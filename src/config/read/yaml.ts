// The only file that imports `yaml`, so a bundler leaves the package out for those who read JSON alone.
import { Lexer, parse as parseText, Parser, stringify, YAMLError, type SchemaOptions } from 'yaml';
import { policyError } from '../../errors/errors.js';
import type { PolicyDescription } from '../description.js';
import { checkExtent, MAX_DEPTH, MAX_ENTRIES, tooDeep, tooManyEntries } from './limits.js';
import { durationUnitOf, parse, parsePolicy, type ParseOptions } from './parse.js';
import { positionIn, textOf, type PolicyFile } from './text.js';
import { withTypedOperands } from './yaml-operands.js';

const MAX_ALIASES = 100;

/**
 * Every scalar is text, null and .inf aside, whatever the file's directives and tags ask for. The field decides what
 * is a number, so an id such as 007 stays as it is written.
 */
const AS_TEXT: SchemaOptions = { schema: 'failsafe', customTags: ['null', 'floatNaN'] };
const WITH_TYPES: SchemaOptions = { schema: 'core' };

/** Causes of a syntax error that an editor doesn't show. */
const INVISIBLE = [
  [/^ *\t/m, ' The file is indented with tabs: use spaces.'],
  [/(^ *|[:-])\u00A0/m, ' The file has no-break spaces, as text from a web page may: use plain ones.'],
] as const;

/** Reads a YAML policy file. Throws a `PolicyError` whose `issues` list every fault. */
export function policyFromYaml(file: PolicyFile, options?: ParseOptions): PolicyDescription {
  const unit = durationUnitOf('policyFromYaml', options);
  return parse(valueOfYaml(file), unit ?? 'unknown');
}

/** What a YAML policy file holds, before any check of its fields. */
export function valueOfYaml(file: PolicyFile): unknown {
  const text = textOf(file).replace(/\r\n?/g, '\n');
  checkShape(text);
  const asText = parseYaml(text, AS_TEXT);
  // An alias may lead back to itself.
  checkExtent(asText);
  let typed: unknown;
  return withTypedOperands(asText, () => (typed ??= parseYaml(text, WITH_TYPES)));
}

/** A policy as canonical YAML, which reads back the same. */
export function policyToYaml(description: PolicyDescription): string {
  return stringify(parsePolicy(description));
}

/** Stops at the first token that is past a limit, before anything is built. */
function checkShape(text: string): void {
  const parser = new Parser();
  let marks = 0;
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    // The stack also holds the document and the value being read.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep();
    // Each mark may cost an error, and the search for repeated names takes the square of their number.
    if (/^([-?:,\]}]$|[*&!%]|---|\.\.\.)/.test(token) && ++marks > 2 * MAX_ENTRIES) throw tooManyEntries();
  }
}

function parseYaml(text: string, scalars: SchemaOptions): unknown {
  try {
    return parseText(text, {
      ...scalars,
      merge: false,
      resolveKnownTags: false,
      stringKeys: true,
      maxAliasCount: MAX_ALIASES,
      logLevel: 'error',
      // It would quote the line of every error, which for one long line takes minutes.
      prettyErrors: false,
    });
  } catch (error) {
    throw policyError(complaintAbout(error as Error, text));
  }
}

function complaintAbout(error: Error, text: string): string {
  if (/alias count/i.test(error.message))
    return `The aliases of the policy file expand more than ${MAX_ALIASES} times.`;
  const complaint = `The policy file is not valid YAML: ${error.message.slice(0, 200)}`;
  if (!(error instanceof YAMLError)) return complaint;
  if (error.code === 'MULTIPLE_DOCS')
    return 'The policy file has several YAML documents. Write a pipeline as one list.';
  const advice = INVISIBLE.find(([pattern]) => pattern.test(text))?.[1] ?? '';
  return `${complaint} ${positionIn(text, error.pos[0])}.${advice}`;
}

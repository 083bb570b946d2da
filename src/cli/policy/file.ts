import { extname } from 'node:path';
import type { Fields, PolicyDescription } from '../../config/description.js';
import { isByName } from '../../config/read/by-name.js';
import { valueOfJson } from '../../config/read/json.js';
import { MAX_BYTES } from '../../config/read/limits.js';
import { parseNamed } from '../../config/read/named-policies.js';
import { parse, type ParseOptions } from '../../config/read/parse.js';
import { textOf } from '../../config/read/text.js';
import { valueOfYaml } from '../../config/read/yaml.js';
import { PolicyError, type PolicyIssue } from '../../errors/errors.js';
import { printable, show } from '../../errors/show.js';
import { suggest } from '../../options/nearest.js';
import { BadInput, faultIn, located } from '../faults.js';
import { nameOf, type Io } from '../io.js';
import { syntaxAdvice, syntaxFaultLine } from '../read/records/json-syntax.js';
import { Source } from '../read/bytes/source.js';
import { lineFinder } from './locate.js';

export interface PolicyFileOptions extends ParseOptions {
  /** Which policy is wanted, of a file of policies by name. */
  readonly policyName?: string;
}

/** What a file gives for a policy: its description, or else its faults. */
export interface Reading {
  /** There in a file of policies by name. */
  readonly name?: string;
  /** What a line about it begins with: the file, and for a named policy its line and name. */
  readonly title: string;
  readonly description?: PolicyDescription;
  /** Lines for standard error. */
  readonly faults: readonly string[];
}

type Fault = readonly [line: number | undefined, message: string];

/** The policy of a file, all of its policies by name, or the one that is wanted. A bad file gives one reading too. */
export async function readPolicyFile(file: string, options: PolicyFileOptions, io: Io): Promise<Reading[]> {
  const title = nameOf(file);
  let text: string | undefined;
  try {
    text = textOf(await bytesOf(new Source(file, io))).replace(/\r\n?/g, '\n');
    const value = isJson(file, text) ? valueOfJson(text) : valueOfYaml(text);
    if (isByName(value)) return readNamed(value, options, title, text);
    const description = parse(value, options.durationUnit ?? 'unknown');
    if (options.policyName === undefined) return [{ title, description, faults: [] }];
    throw new BadInput('holds one policy, and no policies by name. Leave out --name.');
  } catch (error) {
    if (text === undefined || !(error instanceof PolicyError)) return [{ title, faults: [faultIn(title, error)] }];
    return [{ title, faults: inOrder(title, faultsOfWhole(error, text)) }];
  }
}

/** Stops just past the limit, which is enough for the parser to refuse the file. */
async function bytesOf(source: Source): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source.chunks()) {
    chunks.push(chunk);
    if (source.bytesRead > MAX_BYTES) break;
  }
  return Buffer.concat(chunks);
}

function isJson(file: string, text: string): boolean {
  const extension = extname(file).toLowerCase();
  // YAML may begin with a brace too, but then hardly with a quoted name.
  return extension === '.json' || (!/^\.ya?ml$/.test(extension) && /^[\s[]*\{\s*"/.test(text));
}

function readNamed(value: Fields, options: PolicyFileOptions, file: string, text: string): Reading[] {
  const policies = parseNamed(value, { durationUnit: options.durationUnit });
  const lineOf = lineFinder(text);
  // An object puts names such as "404" first, wherever the file has them.
  const names = [...policies.keys()].sort((a, b) => (lineOf('', a) ?? 0) - (lineOf('', b) ?? 0));
  return wanted(names, options).map((name) => {
    const policy = policies.get(name)!;
    const title = located(file, lineOf('', name), show(name));
    if (!(policy instanceof PolicyError)) return { name, title, description: policy, faults: [] };
    const faults = policy.issues.map((issue): Fault => [lineOf(issue.path, name), `${show(name)}: ${wordsOf(issue)}`]);
    return { name, title, faults: inOrder(file, faults) };
  });
}

function wanted(names: string[], { policyName }: PolicyFileOptions): string[] {
  if (policyName === undefined) return names;
  if (names.includes(policyName)) return [policyName];
  throw new BadInput(`no policy is named ${show(policyName)}. ${printable(suggest(policyName, names))}`);
}

function faultsOfWhole({ issues }: PolicyError, text: string): Fault[] {
  const lineOf = lineFinder(text);
  return issues.map((issue) => (issue.path ? [lineOf(issue.path), wordsOf(issue)] : syntaxFault(wordsOf(issue), text)));
}

function syntaxFault(message: string, text: string): Fault {
  if (!message.includes('not valid JSON')) return [Number(/ at line (\d+)/.exec(message)?.[1]) || undefined, message];
  const advice = syntaxAdvice(text);
  return [syntaxFaultLine(text), advice ? message.replace(/\.?$/, '.') + advice : message];
}

function wordsOf({ path, message }: PolicyIssue): string {
  const full = message.startsWith(path) ? message : `${path}: ${message}`;
  return full.replace(/\s*\n\s*/g, ' ');
}

/** Each fault on one line of its own, in the order of the file. */
function inOrder(file: string, faults: Fault[]): string[] {
  return faults.sort(([a = 0], [b = 0]) => a - b).map(([line, message]) => located(file, line, message));
}

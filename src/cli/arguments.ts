import { parseArgs } from 'node:util';
import { path } from '../config/path.js';
import { show } from '../errors/show.js';
import { suggest } from '../options/nearest.js';
import { oneOf, refusal, type Rule } from '../options/rules.js';
import { calendarSpec } from '../policies/calendar/options.js';
import { UsageError } from './faults.js';
import { STDIN } from './io.js';
import type { PolicyFileOptions } from './policy/file.js';
import { encodingOf } from './read/decode.js';
import type { ReadOptions } from './read/options.js';

export interface CheckRequest extends PolicyFileOptions {
  readonly name: 'check';
  readonly files: readonly string[];
}

export interface RunRequest extends PolicyFileOptions, ReadOptions {
  readonly name: 'run';
  readonly policy: string;
  readonly events: string;
}

export type Request = CheckRequest | RunRequest | { readonly name: 'help' | 'version' };

const RULES: Readonly<Record<string, Rule<unknown>>> = {
  time: path,
  'time-unit': oneOf('ms', 's', 'us', 'ns', 'excel'),
  'time-zone': calendarSpec.rules.timeZone,
  arrival: path,
  'date-order': oneOf('dmy', 'mdy', 'ymd'),
  decimal: oneOf('point', 'comma'),
  delimiter: {
    expected: 'one character other than a quote, or "tab"',
    read: (value) => /^[^"\r\n]$/.exec(String(value).replace(/^(tab|\\t)$/, '\t'))?.[0],
  },
  encoding: {
    expected: 'the name of an encoding, such as "windows-1251"',
    read: (value) => encodingOf(String(value)),
  },
  'duration-unit': oneOf('ms', 'ns'),
  name: { expected: 'the name of a policy in the file', read: (value) => value },
};

const OPTIONS_OF_CHECK = ['duration-unit', 'name'];

const FLAGS = { help: { type: 'boolean', short: 'h' }, version: { type: 'boolean', short: 'v' } } as const;

/** What a command line asks for. Throws a `UsageError`. */
export function requestOf(args: readonly string[]): Request {
  const valued = Object.fromEntries(Object.keys(RULES).map((name) => [name, { type: 'string' } as const]));
  // Not strict: the messages are ours, with the nearest name and the right values.
  const { values, positionals, tokens } = parseArgs({
    args: [...args],
    options: { ...valued, ...FLAGS },
    strict: false,
    tokens: true,
  });
  const [name, ...files] = positionals;
  if (values.help || name === 'help') return { name: 'help' };
  if (values.version) return { name: 'version' };

  const options: Record<string, unknown> = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const value = valueOf(token.name, token.rawName, token.value);
    if (name === 'check' && !OPTIONS_OF_CHECK.includes(token.name)) {
      throw new UsageError(`${token.rawName} is an option of run, not of check.`);
    }
    options[fieldOf(token.name)] = value;
  }

  if (name === 'check') {
    if (!files.length) throw new UsageError('check needs a policy file: check FILE...');
    return { ...options, name, files };
  }
  if (name === 'run') {
    const [policy, events = STDIN, extra] = files;
    if (policy === undefined) throw new UsageError('run needs a policy file: run POLICY [EVENTS] --time PATH');
    if (extra !== undefined) throw new UsageError(`run takes one file of events; got also ${show(extra)}.`);
    if (policy === STDIN && events === STDIN) throw new UsageError("standard input can't be both policy and events.");
    return { ...options, name, policy, events };
  }
  throw new UsageError(
    name === undefined ? 'name a command: check or run.' : `unknown command ${show(name)}. Use check or run.`,
  );
}

/** What a request calls an option. Its own `name` is the command's. */
function fieldOf(option: string): string {
  return option === 'name' ? 'policyName' : option.replace(/-(.)/, (_, letter: string) => letter.toUpperCase());
}

function valueOf(name: string, written: string, value: string | undefined): unknown {
  if (!Object.hasOwn(RULES, name)) {
    const known = [...Object.keys(RULES), ...Object.keys(FLAGS)].map((each) => `--${each}`);
    throw new UsageError(`unknown option ${show(written)}. ${suggest(written, known)}`);
  }
  const by = RULES[name]!;
  if (value === undefined || value.startsWith('--')) throw new UsageError(`${written} needs a value: ${by.expected}.`);
  const read = by.read(value, written);
  if (read === undefined) throw new UsageError(refusal(written, by, value));
  return read;
}

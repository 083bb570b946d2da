import { parseArgs } from 'node:util';
import { path } from '../config/path.js';
import { numberOf } from '../config/read/scalars.js';
import { show } from '../errors/show.js';
import { listed } from '../errors/words.js';
import { kafkaSpec, topicName, type KafkaOptions } from '../kafka/options.js';
import { suggest } from '../options/nearest.js';
import { oneOf, refusal, type Rule } from '../options/rules.js';
import { finiteWait } from '../options/time-rules.js';
import { calendarSpec } from '../policies/calendar/options.js';
import { UsageError } from './faults.js';
import { STDIN } from './io.js';
import type { PolicyFileOptions } from './policy/file.js';
import { encodingOf } from './read/bytes/decode.js';
import type { ReadOptions } from './read/options.js';
import { clean } from './read/records/csv.js';

export interface CheckRequest extends PolicyFileOptions {
  readonly name: 'check';
  readonly files: readonly string[];
}

export interface RunRequest extends PolicyFileOptions, ReadOptions {
  readonly name: 'run';
  readonly policy: string;
  readonly events: string;
  readonly sort?: boolean;
  readonly skipInvalid?: boolean;
  readonly output?: 'json' | 'csv' | 'table';
  /** The file of the saved state. */
  readonly state?: string;
}

export interface KafkaRequest extends PolicyFileOptions, Omit<KafkaOptions, 'connection' | 'time'> {
  readonly name: 'kafka';
  readonly policy: string;
  readonly time?: string;
  readonly brokers?: string;
  /** The file of the client's settings. */
  readonly config?: string;
}

export type Request = CheckRequest | RunRequest | KafkaRequest | { readonly name: 'help' | 'version' };

/** An option that takes no value. */
const SWITCH: Rule<true> = { expected: 'nothing', read: () => true };

type Rules = Readonly<Record<string, Rule<unknown>>>;

const anyText = (expected: string): Rule<unknown> => ({ expected, read: (value) => value || undefined });

/** An option that may be repeated, and whose value may be a row of dashes. */
const MARKS: Rule<unknown> = anyText('the text that stands for no value, such as unavailable');

const POLICY_RULES: Rules = {
  'duration-unit': oneOf('ms', 'ns'),
  name: { expected: 'the name of a policy in the file', read: (value) => value },
};

const RULES_BY_COMMAND: Readonly<Record<'check' | 'run' | 'kafka', Rules>> = {
  check: POLICY_RULES,
  run: {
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
    records: path,
    columns: {
      expected: 'names with commas between them, such as time,device,celsius',
      read: (value) => (/[^\s,]/.test(String(value)) ? String(value).split(',').map(clean) : undefined),
    },
    'no-value': MARKS,
    'skip-invalid': SWITCH,
    sort: SWITCH,
    output: oneOf('json', 'csv', 'table'),
    state: { expected: 'the name of a file', read: (value) => (value && value !== STDIN ? value : undefined) },
    ...POLICY_RULES,
  },
  kafka: {
    brokers: anyText('HOST:PORT, or several with commas between them'),
    config: anyText("a file of the client's settings"),
    group: topicName,
    from: topicName,
    to: topicName,
    drops: topicName,
    time: path,
    'time-unit': kafkaSpec.rules.timeUnit,
    'commit-every': { ...finiteWait, read: (value, name) => finiteWait.read(numberOf(value), name) },
    'per-partition': SWITCH,
    ...POLICY_RULES,
  },
};

type CommandName = keyof typeof RULES_BY_COMMAND;

const COMMANDS = Object.keys(RULES_BY_COMMAND) as CommandName[];
const ALL_RULES: Rules = Object.assign({}, RULES_BY_COMMAND.kafka, RULES_BY_COMMAND.run);
const FLAGS = { help: { type: 'boolean', short: 'h' }, version: { type: 'boolean', short: 'v' } } as const;

/** What a command line asks for. Throws a `UsageError`. */
export function requestOf(args: readonly string[]): Request {
  const types = Object.entries(ALL_RULES).map(([name, by]) => [name, { type: by === SWITCH ? 'boolean' : 'string' }]);
  // Not strict: the messages are ours, with the nearest name and the right values.
  const { values, positionals, tokens } = parseArgs({
    args: [...args],
    options: { ...(Object.fromEntries(types) as Record<string, { type: 'boolean' | 'string' }>), ...FLAGS },
    strict: false,
    tokens: true,
  });
  const [name, ...files] = positionals;
  if (values.help || name === 'help') return { name: 'help' };
  if (values.version) return { name: 'version' };

  const command = COMMANDS.find((each) => each === name);
  const options: Record<string, unknown> = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const [field, by] = [fieldOf(token.name), ruleOf(command, token.name, token.rawName)];
    const value = valueOf(by, token.rawName, token.value);
    options[field] = by === MARKS ? [options[field] ?? [], value].flat() : value;
  }
  if (command === 'check') return checkRequest(options, files);
  if (command === 'run') return runRequest(options, files);
  if (command === 'kafka') return kafkaRequest(options, files);
  const choice = listed(COMMANDS, 'or');
  throw new UsageError(
    name === undefined ? `name a command: ${choice}.` : `unknown command ${show(name)}. Use ${choice}.`,
  );
}

function checkRequest(options: object, files: readonly string[]): CheckRequest {
  if (!files.length) throw new UsageError('check needs a policy file: check FILE...');
  return { ...options, name: 'check', files };
}

function runRequest(options: ReadOptions, [policy, events = STDIN, extra]: readonly string[]): RunRequest {
  if (policy === undefined) throw new UsageError('run needs a policy file: run POLICY [EVENTS] --time PATH');
  if (extra !== undefined) throw new UsageError(`run takes one file of events; got also ${show(extra)}.`);
  if (policy === STDIN && events === STDIN) throw new UsageError("standard input can't be both policy and events.");
  if (options.records !== undefined && (options.columns ?? options.delimiter)) {
    throw new UsageError(
      `--records is for JSON, and --${options.columns ? 'columns' : 'delimiter'} for CSV. Leave one out.`,
    );
  }
  return { ...options, name: 'run', policy, events };
}

function kafkaRequest(options: Partial<KafkaRequest>, [policy, extra]: readonly string[]): KafkaRequest {
  const { brokers, config, group, from, to } = options;
  if (extra !== undefined) throw new UsageError(`kafka takes one policy file; got also ${show(extra)}.`);
  if (policy && group && from && to && (brokers ?? config))
    return { ...options, name: 'kafka', policy, group, from, to };
  const needed = {
    'a policy file': policy,
    '--brokers': brokers ?? config,
    '--group': group,
    '--from': from,
    '--to': to,
  };
  const missing = Object.entries(needed).flatMap(([what, given]) => (given ? [] : what));
  throw new UsageError(
    `kafka needs ${listed(missing)}: kafka POLICY --brokers HOST:PORT --group NAME --from TOPIC --to TOPIC`,
  );
}

/** What a request calls an option. Its own `name` is the command's. */
function fieldOf(option: string): string {
  return option === 'name' ? 'policyName' : option.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

function ruleOf(command: CommandName | undefined, option: string, written: string): Rule<unknown> {
  const rules = command ? RULES_BY_COMMAND[command] : ALL_RULES;
  if (Object.hasOwn(rules, option)) return rules[option]!;
  const owners = COMMANDS.filter((each) => Object.hasOwn(RULES_BY_COMMAND[each], option));
  if (owners.length) throw new UsageError(`${written} is an option of ${listed(owners)}, not of ${command}.`);
  const known = [...Object.keys(rules), ...Object.keys(FLAGS)].map((each) => `--${each}`);
  throw new UsageError(`unknown option ${show(written)}. ${suggest(written, known)}`);
}

function valueOf(by: Rule<unknown>, written: string, value: string | undefined): unknown {
  if (by === SWITCH && value !== undefined) throw new UsageError(`${written} takes no value; got ${show(value)}.`);
  const nextOption = by === MARKS ? /^--[a-z]/i : /^--/;
  if (by !== SWITCH && (value === undefined || nextOption.test(value))) {
    throw new UsageError(`${written} needs a value: ${by.expected}.`);
  }
  const read = by.read(value, written);
  if (read === undefined) throw new UsageError(refusal(written, by, value));
  return read;
}

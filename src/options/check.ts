import { PolicyError, policyError, type PolicyIssue } from '../errors/errors.js';
import { labelled, warn, type Named } from '../errors/label.js';
import { hasMethod, show } from '../errors/show.js';
import { suggest } from './nearest.js';
import { isRecord, refusal, type Rule } from './rules.js';

/** Reports a fault in an option. The message is a whole sentence. */
export type Fault = (option: string, message: string) => void;

/** The options of one operator, class or function. `S` is what they are once checked: its settings. */
export interface OptionSpec<S> {
  readonly name: string;
  readonly rules: { readonly [K in Exclude<keyof S, 'name'>]-?: Rule<S[K]> };
  /** The options that may be given by position, in that order. */
  readonly positional?: readonly string[];
  readonly required?: readonly string[];
  /** What to say after an unknown option that is a known slip, by its name. */
  readonly slips?: Readonly<Record<string, string>>;
  /** Reports options that don't go together. Called only when each is right by itself. */
  conflicts?(settings: S, fault: Fault): void;
  /** A warning for options that are right, but may not be what was meant. */
  doubt?(settings: S): string | undefined;
}

/**
 * Checks a call's arguments: the essentials by position, or one options object.
 * Returns what was given, parsed and with no defaults filled in, or throws a `PolicyError` with every fault.
 */
export function checkOptions<S>(spec: OptionSpec<S>, args: readonly unknown[]): S & Named {
  const issues: PolicyIssue[] = [];
  const fault: Fault = (path, message) => issues.push({ path, message });
  const given = optionsByName(spec, args, fault);

  const settings: Record<string, unknown> = { name: spec.name };
  for (const [option, rule] of Object.entries<Rule<unknown>>(spec.rules)) {
    const value = given[option];
    if (value === undefined && !spec.required?.includes(option)) continue;
    settings[option] = rule.read(value, option, settings);
    if (settings[option] === undefined) fault(option, refusal(option, rule, value));
  }
  if (!issues.length) spec.conflicts?.(settings as S, fault);
  if (issues.length) {
    const faults = issues.map(({ message }) => message).join(' ');
    throw new PolicyError(labelled({ ...settings, name: spec.name }, faults), issues);
  }

  const doubt = spec.doubt?.(settings as S);
  if (doubt) warn(settings, doubt);
  return settings as S & Named;
}

function optionsByName<S>(spec: OptionSpec<S>, args: readonly unknown[], fault: Fault): Record<string, unknown> {
  const { name, rules, positional = [], slips = {} } = spec;
  const [first] = args;
  if (hasMethod(first, 'subscribe')) {
    throw policyError(`${name}: got an Observable in place of options. In a pipe, call it: ${name}().`);
  }
  const isByName = isRecord(first);
  for (const extra of args.slice(isByName ? 1 : spec.positional?.length)) {
    if (extra !== undefined) fault('', `unknown argument ${show(extra)}. Use one options object.`);
  }
  if (!isByName) return Object.fromEntries(positional.map((option, index) => [option, args[index]]));

  const known = Object.keys(rules);
  for (const option of Object.keys(first)) {
    if (known.includes(option)) continue;
    const advice = Object.hasOwn(slips, option) ? slips[option] : suggest(option, known);
    fault(option, `unknown option ${show(option)}. ${advice}`);
  }
  return first;
}

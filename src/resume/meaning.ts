// Which options give a saved state its meaning, so that it may only be resumed under the same.
import type { Reducer } from '../aggregates/reducer.js';
import { show } from '../errors/show.js';
import type { CorePolicy } from '../policies/core-policy.js';
import type { Keying } from '../policies/keys/keying.js';
import type { Runner } from '../runner/runner.js';
import { UnusableState } from './errors.js';

/** A stage's operator, and those of its options that matter and are not at their default. */
export type Meaning = Readonly<Record<string, unknown>>;

/** They say what becomes of inputs and of the end, and nothing of what is held. */
const NEVER_MATTER = [
  'name',
  'id',
  'capacity',
  'ifInvalid',
  'atComplete',
  'atError',
  'maxFuture',
  'scheduler',
  'flushOn',
];

/** The policies whose state is values and times as they are, with all the options that matter to each. */
const ONLY_THESE_MATTER: Readonly<Record<string, readonly string[]>> = {
  delay: ['keyBy'],
  rateLimit: ['keyBy'],
  dedupe: ['keyBy'],
  pause: [],
  batchMap: [],
  own: [],
};

/** A default is a value, or the name of the option whose value it has. */
const DEFAULTS: Readonly<Record<string, unknown>> = {
  slide: 'size',
  windowShift: 'windowLength',
  windowOffset: 0,
  allowedLateness: 0,
  maxOutOfOrder: 0,
  emitEmpty: false,
  followsKeys: false,
  watermark: 'events',
  count: 1,
  timeZone: 'UTC',
  idleTimeout: Infinity,
  forgetAfter: Infinity,
};

/** For the policies whose settings don't name their operator. */
const OPERATORS: Readonly<Record<string, string>> = {
  following: 'fromPolicy',
  own: 'applyPolicy',
  stateless: 'a stage with no state',
};

export function meaningsOf({ stages }: Runner): Meaning[] {
  return stages.map(({ policy }) => meaningOf(policy));
}

function meaningOf({ type, settings }: CorePolicy): Meaning {
  const options = (settings ?? {}) as Readonly<Record<string, unknown>>;
  const meaning: Record<string, unknown> = { operator: OPERATORS[type] ?? settings?.name };
  for (const name of ONLY_THESE_MATTER[type] ?? Object.keys(options).sort()) {
    const value = asData(name, options[name]);
    const byDefault = options[DEFAULTS[name] as string] ?? DEFAULTS[name];
    if (value !== undefined && value !== byDefault && !NEVER_MATTER.includes(name)) meaning[name] = value;
  }
  return meaning;
}

function asData(name: string, value: unknown): unknown {
  if (value === undefined || typeof value === 'function') return undefined;
  if (name === 'aggregate') return (value as Reducer).shape;
  if (name === 'keyBy') return (value as Keying).partCount ? `a list of ${(value as Keying).partCount}` : 'one key';
  if (typeof value !== 'object') return value;
  return name === 'watermark' ? 'an Observable' : undefined;
}

/** Throws an `UnusableState` unless the two are the same. */
export function checkMeanings(saved: readonly Meaning[], present: readonly Meaning[]): void {
  const [savedBy, presentOperators] = [saved, present].map((all) => all.map(({ operator }) => operator).join(', '));
  if (savedBy !== presentOperators)
    throw new UnusableState(`was saved by ${savedBy}, and this is ${presentOperators}`, '');
  for (const [index, before] of saved.entries()) {
    const now = present[index]!;
    const name = Object.keys({ ...before, ...now }).find((option) => before[option] !== now[option]);
    if (name === undefined) continue;
    const [was, is] = [before, now].map((meaning) => (name in meaning ? show(meaning[name]) : 'the default'));
    throw new UnusableState(
      `was saved when the ${name} of ${before['operator']} was ${was}, and now it is ${is}`,
      name,
    );
  }
}

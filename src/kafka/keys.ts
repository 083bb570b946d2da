// With several partitions, a key must live in one. That is so if each stage goes by the key that the records are placed by.
import { policyError } from '../errors/errors.js';
import { labelled } from '../errors/label.js';
import { show } from '../errors/show.js';
import type { AnyEvent, AnyWindow } from '../events/event.js';
import type { CorePolicy } from '../policies/core-policy.js';
import type { FilterSettings } from '../policies/filter/options.js';
import { NO_KEY, type Keying } from '../policies/keys/keying.js';
import { TYPES, type TypeName } from '../policies/types.js';
import { spell, type OutRecord } from './records.js';

/** Whether a type hands its inputs on as they are. Its `keyBy` is then given the whole event. */
function isPassing(type: string): boolean {
  const role = TYPES[type as TypeName]?.role;
  return role ? role !== 'window' : type === 'pause' || type === 'stateless';
}

/** The types that treat each input by itself, unless they have a `keyBy`. */
const NEED_NO_KEY = ['sort', 'filter', 'delay', 'pause', 'stateless'];
/** Those that hold nothing. */
const INSTANT = ['filter', 'dedupe', 'stateless'];

const PER_PARTITION = 'or set perPartition for results per partition';

function keyingOf(policy: CorePolicy): Keying | undefined {
  return (policy.settings as { readonly keyBy?: Keying } | undefined)?.keyBy;
}

function keyOf(policy: CorePolicy, event: AnyEvent): unknown {
  const keying = keyingOf(policy)!;
  return isPassing(policy.type) ? keying.keyOf(event) : keying.keyOf(event.content, event);
}

/** The keys of a pipeline's stages. */
export class StageKeys {
  readonly #policies: readonly CorePolicy[];
  /** The keyed stages that take the records' own events: all up to the first window. */
  readonly #leading: readonly CorePolicy[];

  constructor(policies: readonly CorePolicy[]) {
    const firstWindow = policies.findIndex(({ type }) => !isPassing(type));
    this.#policies = policies;
    this.#leading = policies.slice(0, firstWindow < 0 ? undefined : firstWindow + 1).filter(keyingOf);
  }

  /** Throws a `PolicyError` for a stage that would see only a part of what it groups or limits. */
  checkStages(partitions: number): void {
    const unkeyed = this.#policies.find((policy) => !keyingOf(policy) && !NEED_NO_KEY.includes(policy.type));
    if (!unkeyed) return;
    const fault = `it has no keyBy, and each of the ${partitions} partitions runs by itself. Give it one that is the records' key, ${PER_PARTITION}.`;
    throw policyError(`runOnKafka: ${labelled({ name: 'a policy of your own', ...unkeyed.settings }, fault)}`, 'keyBy');
  }

  /** Throws if a stage would put the event of a record under another key than the record's. */
  checkRecord(event: AnyEvent, recordKey: string | null): void {
    for (const policy of this.#leading) {
      const key = this.#readKey(policy, event);
      const isRight = key === NO_KEY || (recordKey !== null && spell(key) === recordKey);
      if (isRight || this.#isFilteredBefore(policy, event)) continue;
      const has = recordKey === null ? 'has no key' : `has the key ${show(recordKey)}`;
      throw keyFault(
        policy,
        key,
        `the record ${has}. Write each record with that key, text as it is and any other as JSON`,
      );
    }
  }

  /** Throws if a stage would put a window under another key than the window's. */
  checkInput(policy: CorePolicy, input: unknown): void {
    if (this.#leading.includes(policy) || !keyingOf(policy) || !isKeyedWindow(input)) return;
    const key = this.#readKey(policy, input);
    if (key === NO_KEY || spell(key) === spell(input.key)) return;
    throw keyFault(policy, key, `the window has the key ${show(input.key)}. Group by other keys in a second worker`);
  }

  /** The key of an output's record. It never depends on when a worker ran. */
  ofOutput(output: unknown, recordKey: OutRecord['key']): OutRecord['key'] {
    if (isKeyedWindow(output)) return spell(output.key);
    if (this.#policies.every(({ type }) => INSTANT.includes(type))) return recordKey;
    const keyed = this.#leading.find(({ type }) => isPassing(type));
    const key = keyed && this.#readKey(keyed, output as AnyEvent);
    return key === NO_KEY ? null : spell(key);
  }

  /** If `keyBy` throws, that is for its stage to report. */
  #readKey(policy: CorePolicy, event: AnyEvent): unknown {
    try {
      return keyOf(policy, event);
    } catch {
      return NO_KEY;
    }
  }

  #isFilteredBefore(policy: CorePolicy, event: AnyEvent): boolean {
    const before = this.#policies.slice(0, this.#policies.indexOf(policy));
    return before.some(({ type, settings }) => type === 'filter' && !(settings as FilterSettings).where(event));
  }
}

function isKeyedWindow(output: unknown): output is AnyWindow {
  return typeof output === 'object' && output !== null && 'key' in output && 'revision' in output;
}

function keyFault(policy: CorePolicy, key: unknown, otherwise: string): Error {
  const fault = `keyBy gives ${show(key)}, but ${otherwise}, ${PER_PARTITION}.`;
  return policyError(labelled(policy.settings!, fault), 'keyBy');
}

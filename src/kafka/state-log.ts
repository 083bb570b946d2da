// A partition's state as records of a compacted topic, which every later release must read. There is a record for each
// key of each stage, and a head with all the rest. A long text goes on in further records, whose keys end in #1, #2, ….
import { createHash } from 'node:crypto';
import { isRecord } from '../options/rules.js';
import type { SavedKey } from '../policies/saving/saver.js';
import { UnusableState } from '../resume/errors.js';
import { snapshotFromText, snapshotToText, type Snapshot } from '../resume/snapshot.js';
import { valueFromText, valueToText } from '../resume/values.js';

const HEAD = 'head';
/** In characters, of up to three bytes each. A message may have about a megabyte. */
const LONGEST_PART = 200_000;
const LONGEST_KEY = 200;

/** `position` is the offset of the next record. */
export interface PartitionState extends Snapshot {
  readonly position: number;
  readonly input: { readonly topic: string; readonly partitions: number };
}

interface Head extends PartitionState {
  /** How many keys have a record. */
  readonly keyCount: number;
}

/** A record's key, and its text or `null` if it is gone. */
export type StateRecord = readonly [key: string, text: string | null];

/** Knows what one partition of the state topic holds. */
export class StateLog {
  /** How many records each text has there. */
  readonly #partCounts = new Map<string, number>();

  /** Reads the last text of each record key. Throws an `UnusableState` unless they are a whole state, or none. */
  read(texts: ReadonlyMap<string, string>): PartitionState | undefined {
    if (!texts.size) return undefined;
    if (!texts.has(HEAD)) throw new UnusableState('has records, but no head');
    const head = snapshotFromText(this.#join(HEAD, texts)) as Head;
    const stages = head.stages.map((stage) => ({ ...stage, keys: [] as SavedKey[] }));
    for (const recordKey of texts.keys()) {
      if (recordKey === HEAD || /#\d+$/.test(recordKey)) continue;
      const [index, key, state] = valueFromText(this.#join(recordKey, texts)) as [number, unknown, unknown];
      stages[index]!.keys.push({ key, state });
    }
    const found = this.#partCounts.size - 1;
    if (found !== head.keyCount)
      throw new UnusableState(`has the records of ${found} keys, and should have ${head.keyCount}`);
    return { ...head, stages };
  }

  /** The records for a state that has only the keys that have changed. */
  write(changes: PartitionState): StateRecord[] {
    const records: StateRecord[] = [];
    changes.stages.forEach(({ keys }, index) => {
      const describePlace = (): string => `in the state of ${changes.meanings[index]!['operator']}`;
      for (const { key, state } of keys) {
        const text = state === undefined ? undefined : valueToText([index, key, state], describePlace);
        this.#put(recordKeyOf(index, key), text, records);
      }
    });
    const keyCount = this.#partCounts.size - (this.#partCounts.has(HEAD) ? 1 : 0);
    const head: Head = { ...changes, stages: changes.stages.map((stage) => ({ ...stage, keys: [] })), keyCount };
    this.#put(HEAD, snapshotToText(head, 'kafka'), records);
    return records;
  }

  #join(key: string, texts: ReadonlyMap<string, string>): string {
    const parts: string[] = [];
    while (texts.has(partKey(key, parts.length))) parts.push(texts.get(partKey(key, parts.length))!);
    this.#partCounts.set(key, parts.length);
    return parts.join('');
  }

  #put(key: string, text: string | undefined, records: StateRecord[]): void {
    const parts = text === undefined ? [] : partsOf(text);
    const count = Math.max(parts.length, this.#partCounts.get(key) ?? 0);
    for (let index = 0; index < count; index++) records.push([partKey(key, index), parts[index] ?? null]);
    if (parts.length) this.#partCounts.set(key, parts.length);
    else this.#partCounts.delete(key);
  }
}

function partKey(key: string, index: number): string {
  return index === 0 ? key : `${key}#${index}`;
}

function partsOf(text: string): string[] {
  const parts: string[] = [];
  for (let start = 0; start < text.length;) {
    // Not between the halves of a surrogate pair.
    const end = start + LONGEST_PART - ((text.codePointAt(start + LONGEST_PART - 1) ?? 0) > 0xffff ? 1 : 0);
    parts.push(text.slice(start, end));
    start = end;
  }
  return parts;
}

/** The same text for keys that a policy takes for the same. */
function recordKeyOf(stage: number, key: unknown): string {
  const text = canonical(key);
  return `${stage} ${text.length > LONGEST_KEY ? createHash('sha256').update(text).digest('hex') : text}`;
}

function canonical(key: unknown): string {
  if (typeof key === 'string') return JSON.stringify(key);
  if (typeof key === 'bigint') return `${key}n`;
  if (typeof key !== 'object' || key === null) return String(key);
  if (Array.isArray(key)) return `[${key.map(canonical).join()}]`;
  if (!isRecord(key)) return valueToText(key, () => 'in a key');
  const fields = Object.keys(key)
    .sort()
    .map((name) => `${JSON.stringify(name)}:${canonical(key[name])}`);
  return `{${fields.join()}}`;
}

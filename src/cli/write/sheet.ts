// The columns of `--output csv` and `--output table`.
import { isWindow, type StageDescription, type WindowDescription } from '../../config/description.js';
import { aggregatesIn } from '../../config/ops.js';
import { show } from '../../errors/show.js';
import type { AnyEvent, AnyWindow } from '../../events/event.js';
import { isRecord } from '../../options/rules.js';
import { isTime } from '../../time/instant.js';
import type { Warn } from '../faults.js';
import { uniqueNames } from '../names.js';

export type Cell = string | number | boolean | null;

interface Column {
  readonly name: string;
  readonly read: (output: AnyWindow) => unknown;
  /** Its name comes from the policy or the file, and so is kept where one of ours is the same. */
  readonly isUsers?: boolean;
}

const START: Column = { name: 'start', read: ({ stamp }) => isoOf(stamp.startTime) };
const END: Column = { name: 'end', read: ({ stamp }) => isoOf(stamp.endTime) };
const PARTIAL: Column = { name: 'partial', read: ({ partial }) => partial };
const EARLY: Column = { name: 'early', read: (window) => 'early' in window };
const REVISION: Column = { name: 'revision', read: ({ revision }) => revision };

/** The last window of the policy gives the columns. In a policy without one, the first output does. */
export class Sheet {
  #columns: readonly Column[] | undefined;
  /** The fields of a content that have a column; `undefined` if the whole has one. */
  #fields: ReadonlySet<string> | undefined;
  readonly #warn: Warn;

  constructor(stages: readonly StageDescription[], warn: Warn) {
    const window = stages.filter(isWindow).at(-1);
    this.#columns = window && this.#columnsOfWindow(window);
    this.#warn = warn;
  }

  /** `undefined` while they aren't known. */
  names(): string[] | undefined {
    const columns = this.#columns;
    if (!columns) return undefined;
    const byRank = [...columns.filter(({ isUsers }) => isUsers), ...columns.filter(({ isUsers }) => !isUsers)];
    const names = uniqueNames(byRank.map(({ name }) => name));
    const nameOf = new Map(byRank.map((column, index) => [column, names[index]!]));
    return columns.map((column) => nameOf.get(column)!);
  }

  rowOf(output: AnyEvent): Cell[] {
    this.#columns ??= this.#columnsOfOutput(output);
    if (this.#fields) this.#checkFields(this.#fields, output.content);
    return this.#columns.map(({ read }) => cellOf(read(output as AnyWindow)));
  }

  #columnsOfWindow(window: WindowDescription): Column[] {
    const { keyBy, aggregate } = window;
    const keys = [keyBy ?? []].flat().map((path, index): Column => {
      const read: Column['read'] = ({ key }) => (Array.isArray(keyBy) && Array.isArray(key) ? key[index] : key);
      return { name: path === '.' ? 'key' : path, read, isUsers: true };
    });
    const parts = aggregatesIn(aggregate);
    const results: Column[] = !parts.length
      ? [{ name: 'count', read: ({ content }) => (Array.isArray(content) ? content.length : content) }]
      : parts[0]![0] === undefined
        ? [{ name: parts[0]![1].op, read: ({ content }) => content }]
        : this.#columnsOfFields(parts.map(([name]) => name!));
    const flags = ['emitEarly' in window ? EARLY : [], 'allowedLateness' in window ? REVISION : []].flat();
    return [START, END, ...keys, ...results, PARTIAL, ...flags];
  }

  #columnsOfOutput(output: AnyEvent): Column[] {
    const content = isRecord(output.content)
      ? this.#columnsOfFields(Object.keys(output.content))
      : [{ name: 'content', read: (each: AnyEvent): unknown => each.content }];
    // The windows of an earlier run, which a filter or a delay passes on.
    if (!('partial' in output)) return [{ ...START, name: 'stamp' }, ...content];
    const keys: Column[] = 'key' in output ? [{ name: 'key', read: ({ key }): unknown => key }] : [];
    return [START, END, ...keys, ...content, PARTIAL, EARLY, REVISION];
  }

  #columnsOfFields(names: readonly string[]): Column[] {
    this.#fields = new Set(names);
    return names.map((name): Column => {
      const read: Column['read'] = ({ content }) =>
        isRecord(content) && Object.hasOwn(content, name) ? content[name] : null;
      return { name, read, isUsers: true };
    });
  }

  #checkFields(fields: ReadonlySet<string>, content: unknown): void {
    const extra = isRecord(content) ? Object.keys(content).find((name) => !fields.has(name)) : content;
    if (extra === undefined) return;
    this.#warn('no column', `the output has no column for ${show(extra)}, which is left out. --output json keeps all.`);
  }
}

function isoOf(time: number): string | number {
  return isTime(time) ? new Date(time).toISOString() : time;
}

function cellOf(value: unknown): Cell {
  if (value === undefined || value === null) return null;
  return typeof value === 'object' ? JSON.stringify(value) : (value as Cell);
}

import { pathReader, type Reader } from '../../../config/path.js';
import { show } from '../../../errors/show.js';
import { refusal } from '../../../options/rules.js';
import { parseInstant } from '../../../time/instant.js';
import { BadRow } from '../../faults.js';
import type { Role } from '../../policy/needs.js';
import type { Reading } from '../options.js';
import { CellReader, noValueMarks, type Column } from '../records/cells.js';
import type { Format } from '../records/format.js';
import { mongoNumber } from './mongo.js';
import type { TimeReader } from './times.js';

/** Gives a field's value as the policy should get it. */
type Check = (value: unknown, line: number, isLastChance: boolean) => unknown;

interface Field extends Column {
  readonly read: Reader;
  readonly check: Check;
}

/**
 * Readies the fields that the policy reads. A fault is found here, where its line is known: the policy might
 * meet the event only after a delay.
 */
export class FieldConverter {
  readonly #reading: Reading;
  readonly #fields: readonly Field[];
  /** In JSON: the fields that the policy computes with, whose text is read as a cell of CSV is. */
  readonly #amounts: readonly Field[];
  readonly #cells: CellReader;

  constructor(format: Format, reading: Reading, times: TimeReader) {
    this.#reading = reading;
    this.#cells = new CellReader(',', reading);
    const checks: Record<Role, (column: Column) => Check> = {
      number: (column) => numberCheck(column, format === 'csv' ? undefined : this.#cells, reading),
      key: ({ name }) => keyCheck(name, reading),
      instant: ({ name }) => instantCheck(name, times),
      value: () => (value) => value,
    };
    // The cells of CSV have made their keys already.
    const roles = [...reading.roles].filter(([, role]) => role !== 'value' && (role !== 'key' || format !== 'csv'));
    this.#fields = roles.map(([name, role], index): Field => {
      const column = { name, index, role };
      return { ...column, read: pathReader(name), check: checks[role](column) };
    });
    this.#amounts = format === 'csv' ? [] : this.#fields.filter(({ role }) => role === 'number');
  }

  /** Notes the decimal marks of numbers in quotes. True if one is news. */
  learn(content: unknown): boolean {
    let texts: string[] | undefined;
    for (const { read, index } of this.#amounts) {
      const value = read(content);
      if (typeof value === 'string') (texts ??= [])[index] = value.trim();
    }
    return texts !== undefined && this.#cells.learn(texts, this.#amounts);
  }

  /** Gives the content, which is changed in place unless it is itself the field. */
  ready(given: unknown, line: number, isLastChance: boolean): unknown {
    let content = given;
    for (const { name, read, check } of this.#fields) {
      const value = read(content);
      try {
        const checked = value === undefined ? value : check(value, line, isLastChance);
        if (checked !== value) content = replaced(content, name, checked);
      } catch (fault) {
        // Leaving such events out is what a filter is for.
        if (!this.#reading.isFilteredOut(content)) throw fault;
      }
    }
    return content;
  }
}

function numberCheck(column: Column, cells: CellReader | undefined, reading: Reading): Check {
  const noValue = noValueMarks(reading);
  return (value, line, isLastChance) => {
    const isText = cells && typeof value === 'string';
    const number = isText ? cells.read(value.trim(), column, line, isLastChance) : mongoNumber(value);
    if (typeof number === 'number' || number === null) return noValue.size && noValue.has(number) ? null : number;
    if (reading.dropsInvalid) return value;
    const fault = refusal(show(column.name), { expected: 'a number, since the policy computes with it' }, value);
    const mayBeMark = typeof value === 'string' && /^#|^\D*$/.test(value);
    throw new BadRow(mayBeMark ? `${fault} If that means no value, name it with --no-value.` : fault, line);
  };
}

function instantCheck(path: string, times: TimeReader): Check {
  return (value, line) => {
    const asWritten = parseInstant(value);
    const time = typeof value === 'number' && !Number.isNaN(asWritten) ? asWritten : times.read(value, path, line);
    return time === asWritten ? value : new Date(time).toISOString();
  };
}

/** JSON states its types, so "7" and 7 stay two keys, as they would be live. That is seldom meant. */
function keyCheck(path: string, { warn }: Reading): Check {
  const types = new Set<string>();
  return (value, line) => {
    const isNumeral = typeof value === 'string' && /^(0|[1-9]\d{0,14})$/.test(value);
    if ((isNumeral || typeof value === 'number') && types.add(typeof value).size > 1) {
      const doubt = `${show(path)} has numbers both with and without quotes, and "7" is another key than 7.`;
      warn(`key ${path}`, doubt, line);
    }
    return typeof value === 'string' && /[^ -~]/.test(value) ? value.normalize() : value;
  };
}

/** Sets a field that `pathReader` has found, and gives the content. */
function replaced(content: unknown, path: string, value: unknown): unknown {
  if (path === '.') return value;
  const dot = path.lastIndexOf('.');
  const [parent, name] = [dot > 0 ? pathReader(path.slice(0, dot))(content) : content, path.slice(dot + 1)];
  const has = (holder: unknown, key: string): holder is object => Object.hasOwn(holder ?? {}, key);
  if (has(parent, name)) Reflect.set(parent, name, value);
  else if (has(content, path)) Reflect.set(content, path, value);
  return content;
}

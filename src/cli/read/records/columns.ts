// Which column of CSV a path names, and what to say if none.
import { wordOf } from '../../../config/read/names.js';
import { show } from '../../../errors/show.js';
import { suggest } from '../../../options/nearest.js';
import { BadInput } from '../../faults.js';
import type { Column } from './cells.js';
import type { Reading, Row } from '../options.js';
import { uniqueNames } from '../../names.js';
import { partsOf, tooManyParts } from '../events/time-path.js';

/** The column that a path names: as it is written, or else in any letter case and spacing. -1 for none. */
export function columnOf(path: string, names: readonly string[]): number {
  const wanted = path.normalize();
  return names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name && wordOf(wanted, [name]));
}

/** The one column of a time, or those of its date and its time of day. */
export function timeColumns(path: string, names: readonly string[]): readonly string[] {
  return (columnOf(path, names) < 0 && partsOf(path)) || [path];
}

/** A header's columns. One that is read gets its reader's spelling, and must be there. */
export function columnsOf(header: Row<readonly string[]>, reading: Reading): Column[] {
  const names = namesOf(header, reading);
  const wanted = new Map(reading.roles);
  // The content itself is no column.
  wanted.delete('.');
  const need = (path: string, reader: string): void => {
    if (columnOf(path, names) < 0) throw missingColumn(path, reader, header);
  };
  for (const option of ['time', 'arrival'] as const) {
    for (const path of reading[option] === undefined ? [] : timeColumns(reading[option], names)) {
      need(path, `--${option}`);
      if (!wanted.has(path)) wanted.set(path, 'instant');
    }
  }
  for (const path of wanted.keys()) need(path, 'the policy reads it');

  const used = [...wanted].map(([name, role]): Column => ({ name, role, index: columnOf(name, names) }));
  return names.flatMap((name, index) => {
    const uses = used.filter((column) => column.index === index);
    return uses.length ? uses : [{ name, index }];
  });
}

function namesOf({ line, value: written }: Row<readonly string[]>, { warn }: Reading): string[] {
  const names = uniqueNames(written);
  for (const [index, name] of written.entries()) {
    if (!name || name === names[index]) continue;
    warn(`header ${name}`, `${show(name)} is repeated, so column ${index + 1} is named ${show(names[index])}.`, line);
  }
  return names;
}

export function columnList(header: readonly string[]): string {
  return `The columns are ${header.filter(Boolean).slice(0, 20).map(show).join(', ')}.`;
}

/** `reader` says who asked for the column. */
export function missingColumn(path: string, reader: string, { line, value }: Row<readonly string[]>): BadInput {
  const names = value.filter(Boolean);
  const sentences = [
    `no column is named ${show(path)} (${reader}).`,
    guess(path, names, reader.startsWith('--')),
    columnList(names),
    names.length < 2 && 'If cells are separated in another way, use --delimiter.',
  ];
  return new BadInput(sentences.filter(Boolean).join(' '), line);
}

function guess(path: string, names: readonly string[], isTime: boolean): string | undefined {
  const onParts = isTime && tooManyParts(path);
  if (onParts) return onParts;
  const wanted = path.toLowerCase();
  // Of "Date Time", one half alone would be bad advice.
  const halves = [
    names.find((name) => wanted.startsWith(name.toLowerCase())),
    names.find((name) => wanted.endsWith(name.toLowerCase())),
  ];
  if (isTime && halves.every(Boolean) && halves[0] !== halves[1]) return `Did you mean ${show(halves.join())}?`;
  const nearest = suggest(path, names);
  if (nearest.endsWith('?')) return nearest;
  const longer = names.find((name) => name.toLowerCase().startsWith(wanted));
  return longer && `Did you mean ${show(longer)}?`;
}

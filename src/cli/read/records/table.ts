import { show } from '../../../errors/show.js';
import { counted } from '../../../errors/words.js';
import { BadInput, BadRow } from '../../faults.js';
import { batchesOf, checked, type Batches } from '../batches.js';
import type { Reading, Row } from '../options.js';
import { PATIENCE, settled } from '../settled.js';
import { CellReader, textIn, type Column } from './cells.js';
import { columnOf, columnsOf, timeColumns } from './columns.js';
import { noteComparedCells, type ComparedCell } from './compared.js';
import { CsvSplitter } from './csv.js';
import { findHeader, type Header } from './header.js';

/** The rows of CSV as objects, by the names in its header. */
export async function* tableRows(text: AsyncGenerator<string>, reading: Reading): Batches<Row> {
  const [header, dialect, fromHeader] = await findHeader(text, reading);
  const columns = columnsOf(header, reading);
  const cells = new CellReader(header.delimiter, reading);
  const kept = columns.filter(({ role }) => role || reading.keepsContent);
  const compared = columns.filter(({ name, role }) => role && reading.compared.has(name));
  let rowsSeen = 0;

  function comparedCell(cell: string, column: Column, line: number, isLastChance: boolean): ComparedCell {
    const text = textIn(cell) || null;
    if (!reading.compared.get(column.name)!.withNumber) return { text };
    return {
      text,
      number: cells.read(cell, { name: column.name, index: column.index, role: 'number' }, line, isLastChance),
    };
  }

  function read({ line, value }: Row<string[]>, isLastChance: boolean): Row {
    const row: Record<string, unknown> = {};
    for (const column of kept) {
      const cell = value[column.index] ?? '';
      // A delimiter at the end of each line makes a column with neither name nor values.
      if (cell || column.role || header.value[column.index]) {
        setField(row, column.name, cells.read(cell, column, line, isLastChance));
      }
    }
    if (compared.length) {
      const readings = new Map<string, ComparedCell>();
      for (const column of compared) {
        readings.set(column.name, comparedCell(value[column.index] ?? '', column, line, isLastChance));
      }
      noteComparedCells(row, readings);
    }
    return { line, value: row };
  }

  const rows = batchesOf(fromHeader, new CsvSplitter(dialect, header.line, reading.warn));
  yield* settled(checked(rows, rowCheck(header, reading)), {
    // A column that nothing reads can only lend its decimal mark, for which its first rows will do.
    learn: ({ value }) => cells.learn(value, rowsSeen++ > PATIENCE ? kept : columns),
    read,
  });
}

function setField(row: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') row[name] = value;
  else Object.defineProperty(row, name, { value, enumerable: true, writable: true, configurable: true });
}

/** Passes over the header, and checks the length of each other row. */
function rowCheck(
  { line: headerLine, value: names, delimiter }: Header,
  { time, columns: givenNames, warn }: Reading,
): (row: Row<string[]>) => Row<string[]> | BadRow | undefined {
  const width = names.map(Boolean).lastIndexOf(true) + 1;
  const timeColumn = columnOf(timeColumns(time!, names)[0]!, names);
  const timeName = names[timeColumn]!;

  function isHeader(cells: readonly string[]): boolean {
    const cell = cells[timeColumn] ?? '';
    if (cell === timeName) return true;
    if (/\d/.test(cell) || columnOf(timeName, cells) < 0) return false;
    // A row that lacks its time may have that word in a cell too, but then has some number, or gaps and no other name.
    if (cells.some((each) => /^-?[\d.,]+$/.test(each))) return false;
    const hasOtherName = names.some((name) => name && name !== timeName && columnOf(name, cells) >= 0);
    return hasOtherName || cell !== '' || cells.filter((each) => !each).length === 1;
  }

  function passOver({ line, value: cells }: Row<string[]>): undefined {
    const isSame = (name = '', cell = ''): boolean => name === cell || columnOf(name, [cell]) === 0;
    const longer = cells.length > names.length ? cells : names;
    // No row to skip: those below it would be read by the wrong names.
    if (!longer.every((_, i) => isSame(names[i], cells[i]))) {
      const cure = givenNames && line === headerLine ? 'Leave out --columns' : 'Split the file here, and run each part';
      throw new BadInput(`this is another header, with other columns. ${cure}.`, line);
    }
    if (line > headerLine) warn('header again', 'the header is repeated, and passed over wherever it is.', line);
  }

  return (row) => {
    const { line, value: cells } = row;
    if (isHeader(cells)) return passOver(row);
    if (cells.length === names.length) return row;
    const mismatch = `the row has ${counted(cells.length, 'cell')}, and ${givenNames ? '--columns' : 'the header'} ${width}.`;
    // Where the extra cell came in can't be known, so neither can the column of any other.
    if (cells.slice(names.length).some(Boolean)) {
      return new BadRow(`${mismatch} Put quotes around a cell that holds ${show(delimiter)}.`, line);
    }
    if (cells.length < width) warn('short row', `${mismatch} In each such row, the last cells count as empty.`, line);
    return row;
  };
}

import { show } from '../../../errors/show.js';
import { BadInput } from '../../faults.js';
import { counted } from '../../../errors/words.js';
import { CellReader, textIn, type Column } from './cells.js';
import { columnsOf } from './columns.js';
import { noteComparedCells, type ComparedCell } from './compared.js';
import { csvRows } from './csv.js';
import { findHeader, type Header } from './header.js';
import type { Reading, Row } from '../options.js';
import { settled } from '../settled.js';

/** The rows of CSV as objects, by the names in its header. */
export async function* tableRows(text: AsyncGenerator<string>, reading: Reading): AsyncGenerator<Row> {
  const [header, whole] = await findHeader(text, reading);
  const columns = columnsOf(header, reading);
  const cells = new CellReader(header.delimiter, reading);
  const kept = columns.filter(({ role }) => role || reading.keepsContent);
  const compared = columns.filter(({ name, role }) => role && reading.compared.has(name));

  function comparedCell(cell: string, column: Column, line: number, isLastChance: boolean): ComparedCell {
    const text = textIn(cell) || null;
    if (!reading.compared.get(column.name)!.withNumber) return { text };
    return { text, number: cells.read(cell, { ...column, role: 'number' }, line, isLastChance) };
  }

  yield* settled(dataRows(csvRows(whole, header.delimiter, header.line), header, reading), {
    learn: ({ value }) => cells.learn(value, columns),
    read({ line, value }, isLastChance): Row {
      const entries: [string, unknown][] = [];
      for (const column of kept) {
        const cell = value[column.index] ?? '';
        // A delimiter at the end of each line makes a column with neither name nor values.
        if (cell || column.role || header.value[column.index]) {
          entries.push([column.name, cells.read(cell, column, line, isLastChance)]);
        }
      }
      const row = Object.fromEntries(entries);
      if (compared.length) {
        const readings = compared.map(
          (column) => [column.name, comparedCell(value[column.index] ?? '', column, line, isLastChance)] as const,
        );
        noteComparedCells(row, new Map(readings));
      }
      return { line, value: row };
    },
  });
}

/** The rows below the header, checked for their length. */
async function* dataRows(
  rows: AsyncIterable<Row<string[]>>,
  { line: headerLine, value: names, delimiter }: Header,
  { warn }: Reading,
): AsyncGenerator<Row<string[]>> {
  const width = names.map(Boolean).lastIndexOf(true) + 1;
  for await (const row of rows) {
    const { line, value: cells } = row;
    if (names.every((name, i) => name === (cells[i] ?? ''))) {
      if (line > headerLine) warn('header again', 'the header is repeated, and passed over wherever it is.', line);
      continue;
    }
    if (cells.length !== names.length) {
      const mismatch = `the row has ${counted(cells.length, 'cell')}, and the header ${width}.`;
      // Where the extra cell came in can't be known, so neither can the column of any other.
      if (cells.slice(names.length).some(Boolean)) {
        throw new BadInput(`${mismatch} Put quotes around a cell that holds ${show(delimiter)}.`, line);
      }
      if (cells.length < width) warn('short row', `${mismatch} In each such row, the last cells count as empty.`, line);
    }
    yield row;
  }
}

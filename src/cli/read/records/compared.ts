// A cell of CSV has no type of its own, so a condition compares it in its operand's: 007 is both "007" and 7. The row
// has one value for the cell, which a condition must not change, so the other readings are kept beside the row.
import { pathReader, type Reader } from '../../../config/path.js';
import type { ValueType } from '../../../policies/filter/condition.js';

/** A cell as an operand of each type meets it. */
export interface ComparedCell {
  readonly text: string | null;
  /** Only there if a condition compares it with a number. */
  readonly number?: unknown;
}

const cellsByRow = new WeakMap<object, ReadonlyMap<string, ComparedCell>>();

/** `cells` are by the paths that conditions name them with. */
export function noteComparedCells(row: object, cells: ReadonlyMap<string, ComparedCell>): void {
  cellsByRow.set(row, cells);
}

/** Reads a path for a condition. In anything but a row of CSV, a value has the type that it has. */
export function comparedReader(path: string, comparedAs?: ValueType): Reader {
  const read = pathReader(path);
  return (content) => {
    const cell = cellsByRow.get(content as object)?.get(path);
    if (!cell) return read(content);
    if (comparedAs === 'text' || comparedAs === 'number') return cell[comparedAs];
    const word = cell.text?.toLowerCase();
    return word === 'true' || word === 'false' ? word === 'true' : read(content);
  };
}

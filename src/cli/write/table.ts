import { printable } from '../../errors/show.js';
import type { AnyEvent } from '../../events/event.js';
import type { OutputFormat } from './format.js';
import type { Cell, Sheet } from './sheet.js';

/** So many rows are measured together. Later ones may widen a column. */
const PAGE = 1000;
/** A longer cell sticks out, and widens its column for no other. */
const WIDEST = 60;
const GAP = '  ';

/** Columns that line up, for a person to read. Numbers stand to the right. */
export class TableFormat implements OutputFormat {
  readonly patience = 500;
  readonly #sheet: Sheet;
  readonly #widths: number[] = [];
  readonly #isNumeric: boolean[] = [];
  #rows: string[][] = [];
  #hasHeader = false;

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
  }

  add(output: AnyEvent): string {
    this.#rows.push(this.#measured(this.#sheet.rowOf(output)));
    return this.#rows.length < PAGE ? '' : this.release();
  }

  release(): string {
    const rows = this.#rows;
    this.#rows = [];
    if (rows.length && !this.#hasHeader) {
      rows.unshift(this.#measured(this.#sheet.names()!));
      this.#hasHeader = true;
    }
    return rows.map((row) => this.#lineOf(row)).join('');
  }

  #measured(cells: readonly Cell[]): string[] {
    return cells.map((cell, index) => {
      const text = printable(String(cell ?? ''));
      this.#widths[index] = Math.max(this.#widths[index] ?? 0, Math.min(text.length, WIDEST));
      this.#isNumeric[index] ||= typeof cell === 'number';
      return text;
    });
  }

  #lineOf(row: readonly string[]): string {
    const padded = row.map((text, i) =>
      this.#isNumeric[i] ? text.padStart(this.#widths[i]!) : text.padEnd(this.#widths[i]!),
    );
    return `${padded.join(GAP).trimEnd()}\n`;
  }
}

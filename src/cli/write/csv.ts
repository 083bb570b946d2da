import type { AnyEvent } from '../../events/event.js';
import type { OutputFormat } from './format.js';
import type { Cell, Sheet } from './sheet.js';

/** What a spreadsheet runs: at the start, or after a semicolon or a tab, at which it may split a line. */
const FORMULA = /(^|[;\t])(?=[ \n"]*[=+\-@＝＋－＠])/g;

/** CSV as RFC 4180 has it, with `\n` for line ends. */
export class CsvFormat implements OutputFormat {
  readonly #sheet: Sheet;
  #hasHeader = false;

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
  }

  add(output: AnyEvent): string {
    const row = this.#sheet.rowOf(output);
    return this.#header() + lineOf(row);
  }

  /** The header is written even if no row is. */
  end(): string {
    return this.#header();
  }

  #header(): string {
    const names = this.#hasHeader ? undefined : this.#sheet.names();
    if (!names) return '';
    this.#hasHeader = true;
    return lineOf(names);
  }
}

function lineOf(cells: readonly Cell[]): string {
  return `${cells.map(written).join(',')}\n`;
}

function written(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = cell.replace(FORMULA, "$1'");
  return /[",;\t\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

import { parse, type CsvError, type Options } from 'csv-parse';
import { BadInput } from '../../faults.js';
import { lineEndsIn } from '../../../errors/words.js';
import type { Row } from '../options.js';

/** Without a limit, one quote that is never closed would take the rest of the file into memory. */
const MAX_ROW_BYTES = 16 * 1024 * 1024;

const UNCLOSED = 'a quote in this row is never closed.';
const CAUSES: Readonly<Record<string, string>> = {
  CSV_QUOTE_NOT_CLOSED: UNCLOSED,
  CSV_MAX_RECORD_SIZE: `the row is longer than 16 MB. Perhaps ${UNCLOSED}`,
  CSV_NON_TRIMABLE_CHAR_AFTER_CLOSING_QUOTE:
    'a quoted cell goes on after its closing quote. Write a quote in it as "".',
};

/** The options of csv-parse that hand each row to `take`, empty ones too. The first is on line `line`. */
export function csvOptions(
  delimiter: string,
  line: number,
  take: (row: Row<string[]>, nextLine: number) => void,
): Options {
  return {
    delimiter,
    record_delimiter: '\n',
    trim: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_ROW_BYTES,
    on_record(cells): null {
      const row = { line, value: cells.map(clean) };
      line = cells.reduce((next, cell) => next + lineEndsIn(cell), line + 1);
      take(row, line);
      return null;
    },
  };
}

/** Without padding, even inside quotes, and with one spelling of each accent. */
function clean(cell: string): string {
  // Fixed-width exports pad with NUL.
  return /[^ -~]/.test(cell) ? cell.replace(/\0/g, '').trim().normalize() : cell.trim();
}

/** The rows of CSV from line `from` on, less the empty ones. */
export async function* csvRows(
  chunks: AsyncIterable<string>,
  delimiter: string,
  from: number,
): AsyncGenerator<Row<string[]>> {
  const rows: Row<string[]>[] = [];
  let line = from;
  const parser = parse(
    csvOptions(delimiter, from, (row, nextLine) => {
      if (row.value.some(Boolean)) rows.push(row);
      line = nextLine;
    }),
  );
  // The callback of each write gets the error too, and there it can wait for the rows before it.
  parser.on('error', () => {}).resume();
  async function* feed(write: (done: (error?: unknown) => void) => void): AsyncGenerator<Row<string[]>> {
    const error = (await new Promise(write)) as CsvError | null | undefined;
    yield* rows.splice(0);
    if (error) throw new BadInput(CAUSES[error.code] ?? error.message, line);
  }

  let above = from - 1;
  for await (let chunk of chunks) {
    for (; above && chunk.includes('\n'); above--) chunk = chunk.slice(chunk.indexOf('\n') + 1);
    if (chunk && !above) yield* feed((done) => parser.write(chunk, done));
  }
  yield* feed((done) => parser.end(done));
}

// The command splits CSV itself, for speed. On well-formed text it must agree with csv-parse.
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { CsvSplitter } from '../../src/cli/read/records/csv';

const seed = Number(process.env['SEED'] ?? 2026);
const factor = Number(process.env['RUNS'] ?? 1);

/** It has a letter at each end, since the command trims cells and passes over empty rows. */
const cellText = fc.string({ unit: fc.constantFrom(...'ab1é ,;|"\n'), maxLength: 6 }).map((middle) => `x${middle}y`);
const rows = fc.array(fc.array(fc.tuple(cellText, fc.boolean()), { minLength: 1, maxLength: 4 }), { maxLength: 8 });

function written([text, isAlwaysQuoted], delimiter) {
  const isQuoted = isAlwaysQuoted || text.includes(delimiter) || /["\n]/.test(text);
  return isQuoted ? `"${text.replaceAll('"', '""')}"` : text;
}

function split(text, delimiter, chunkLength) {
  const warn = (message) => {
    throw new Error(message);
  };
  const splitter = new CsvSplitter({ delimiter, quoting: 'csv', width: 0 }, 1, warn);
  const out = [];
  for (let at = 0; at < text.length; at += chunkLength) splitter.take(text.slice(at, at + chunkLength), out);
  splitter.end(out);
  return out.map((row) => row.value);
}

it('splits as csv-parse does, wherever the chunks end', () => {
  const chunkLengths = fc.integer({ min: 1, max: 40 });
  const agrees = fc.property(rows, fc.constantFrom(...',;|'), chunkLengths, (table, delimiter, chunkLength) => {
    const text = table.map((cells) => cells.map((cell) => written(cell, delimiter)).join(delimiter)).join('\n');
    expect(split(text, delimiter, chunkLength)).toEqual(parse(text, { delimiter, relax_column_count: true }));
  });
  fc.assert(agrees, { seed, numRuns: 500 * factor });
});

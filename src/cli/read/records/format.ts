import { extname } from 'node:path';
import type { ReadOptions } from '../options.js';

/** The two kinds of JSON differ in one thing: in `'jsonl'`, a line such as `[1709294400000, 5]` is one event. */
export type Format = 'csv' | 'json' | 'jsonl';

/** As in a log that begins with a banner. */
const LINE_OF_JSON = /^\{"[^"\t\n][^\t\n]*\}$/m;

/** The options decide, then the file's extension, and then `start`, the first of its text. */
export function formatOf(file: string, start: string, { delimiter, columns, records, time }: ReadOptions): Format {
  const extension = extname(file.replace(/\.gz$/i, '')).toLowerCase();
  if (records !== undefined) return 'json';
  if (delimiter || columns || extension === '.csv' || extension === '.tsv') return 'csv';
  if (extension === '.jsonl' || extension === '.ndjson') return 'jsonl';
  // Only an array has its time at a position, and only a plain value is its own time.
  if (extension === '.json') return /^\d+(,\d+)?$/.test(time ?? '') ? 'jsonl' : 'json';
  if (/^[[{]/.test(start) || LINE_OF_JSON.test(start)) return time === '.' ? 'json' : 'jsonl';
  return 'csv';
}

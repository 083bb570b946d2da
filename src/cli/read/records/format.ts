import { extname } from 'node:path';
import type { Reading, ReadOptions } from '../options.js';
import { peek } from '../peek.js';
import { HEAD_LENGTH, HEAD_LINES, showsHeader } from './header.js';

/** The two kinds of JSON differ in one thing: in `'jsonl'`, a line such as `[1709294400000, 5]` is one event. */
export type Format = 'csv' | 'json' | 'jsonl';

/** As in a log that begins with a banner. */
const LINE_OF_JSON = /^\{"[^"\t\n][^\t\n]*\}$/m;

/** Gives the format, and the whole text again. `start` is the first of it that is no space. */
export async function findFormat(
  file: string,
  start: string,
  text: AsyncGenerator<string>,
  reading: Reading,
): Promise<[format: Format, text: AsyncGenerator<string>]> {
  const named = namedFormat(file, reading);
  if (named) return [named, text];
  const json = reading.time === '.' ? 'json' : 'jsonl';
  if (/^[[{]/.test(start)) return [json, text];

  const [head, whole] = await peek(text, (seen) => showsHeader(seen, reading) || showsLineOfJson(seen));
  const banner = bannerOf(head.join(''));
  return [banner === undefined || showsHeader([banner], reading) ? 'csv' : json, whole];
}

function showsLineOfJson(seen: readonly string[]): boolean {
  if (!seen.at(-1)!.includes('\n')) return false;
  const head = seen.join('');
  return bannerOf(head.slice(0, head.lastIndexOf('\n'))) !== undefined;
}

/** What stands above the first line of JSON, if that comes as early as a header must. */
function bannerOf(head: string): string | undefined {
  const lines = head.slice(0, HEAD_LENGTH).split('\n', HEAD_LINES).join('\n');
  const at = lines.search(LINE_OF_JSON);
  return at < 0 ? undefined : lines.slice(0, at);
}

/** The options decide, and then the file's extension. */
function namedFormat(file: string, { delimiter, columns, records, time }: ReadOptions): Format | undefined {
  const extension = extname(file.replace(/\.gz$/i, '')).toLowerCase();
  if (records !== undefined) return 'json';
  if (delimiter || columns || extension === '.csv' || extension === '.tsv') return 'csv';
  if (extension === '.jsonl' || extension === '.ndjson') return 'jsonl';
  // Only an array has its time at a position, and only a plain value is its own time.
  if (extension === '.json') return /^\d+(,\d+)?$/.test(time ?? '') ? 'jsonl' : 'json';
  return undefined;
}

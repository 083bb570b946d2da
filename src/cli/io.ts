import type { Writable } from 'node:stream';
import { printable } from '../errors/show.js';

export type OutputStream = Writable & { readonly isTTY?: boolean; readonly columns?: number };

/** What the command needs of `process`. */
export interface Io {
  readonly argv: readonly string[];
  readonly stdin: AsyncIterable<Uint8Array> & { readonly isTTY?: boolean };
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
}

/** The file name that stands for standard input. */
export const STDIN = '-';

export function nameOf(file: string): string {
  return file === STDIN ? 'standard input' : file;
}

/** Spells out each control character but line ends and tabs. In JSON these can only be in a string, which means the same. */
export function withoutControls(text: string): string {
  return text.replace(/[^\t\n -~\xa0-\uffff]/g, printable);
}

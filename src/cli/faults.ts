import { getSystemErrorMap } from 'node:util';

/** The command line is wrong: exit status 2. */
export class UsageError extends Error {}

/** A file is wrong: exit status 1. Whoever knows the file's name reports it. */
export class BadInput extends Error {
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(message);
    this.line = line;
  }
}

/** One row can't be used, and the rest of the file can. `--skip-invalid` passes it over. */
export class BadRow extends BadInput {}

/** The file of `--state` can't be used: exit status 1. The message names it. */
export class StateError extends Error {}

/** Tells of something in a file that doesn't stop the run. Only the first of each topic is shown. */
export type Warn = (topic: string, message: string, line?: number) => void;

/** An error's message. For one from the system, that is its plain description. */
export function causeOf(error: unknown): string {
  const { errno, code, message } = error as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'is a folder, not a file.';
  const description = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return description ? `${description}.` : message;
}

/** `file:line: message`, which editors and terminals turn into a link. */
export function located(file: string, line: number | undefined, message: string): string {
  return `${file}${line === undefined ? '' : `:${line}`}: ${message}`;
}

export function faultIn(file: string, error: unknown): string {
  const advice = error instanceof BadRow ? ' To pass over such rows, use --skip-invalid.' : '';
  return located(file, error instanceof BadInput ? error.line : undefined, causeOf(error) + advice);
}

import type { AnyEvent } from '../../events/event.js';

/** Turns outputs into text. */
export interface OutputFormat {
  /** The text for one more, or none if it holds that back. */
  add(output: AnyEvent): string;
  /** The text for all that it holds back. */
  release?(): string;
  /** How long it may hold outputs back, in ms, while the input is slow. */
  readonly patience?: number;
  /** What it adds once a run has gone well. */
  end?(): string;
}

export const JSON_LINES: OutputFormat = { add: (output) => `${JSON.stringify(output)}\n` };

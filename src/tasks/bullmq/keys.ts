import type { BullMqSettings } from './options.js';

/** The names of one queue's keys. docs/tasks.md says what each holds. */
export class Keys {
  /** What BullMQ takes as its own option `prefix`. */
  readonly bullMqPrefix: string;
  /** A job's key is this and its token. */
  readonly jobStem: string;
  readonly outbox: string;
  readonly failed: string;
  readonly searchTurn: string;
  readonly searchCursor: string;
  readonly #recordStem: string;

  constructor({ name, prefix }: Pick<BullMqSettings, 'name' | 'prefix'>) {
    const root = prefix === undefined ? '' : `${prefix.replace(/:$/, '')}:`;
    const stem = `${root}rxjs-windowing:${name}:`;
    this.bullMqPrefix = `${root}bull`;
    this.jobStem = `${this.bullMqPrefix}:${name}:`;
    this.outbox = `${stem}outbox`;
    this.failed = `${stem}failed`;
    this.searchTurn = `${stem}search-turn`;
    this.searchCursor = `${stem}search-cursor`;
    this.#recordStem = `${stem}task:`;
  }

  /** Matches the key of every record, for SCAN. */
  get recordPattern(): string {
    return `${this.#recordStem.replace(/[\\*?[\]]/g, '\\$&')}"*"`;
  }

  record(id: string): string {
    // As JSON, since UTF-8 would turn every lone surrogate into the same character.
    return this.#recordStem + JSON.stringify(id);
  }

  idOf(recordKey: string): string {
    return JSON.parse(recordKey.slice(this.#recordStem.length)) as string;
  }
}

import { excuseInput, refusesInput } from '../errors/blame.js';
import type { InputError } from '../errors/errors.js';
import { labelledError, warn } from '../errors/label.js';
import type { CommonSettings, DropReason } from '../options/common.js';
import type { Supervisor } from '../policies/core-policy.js';

/** Gives dropped values to `onDrop`, or else warns of the first. */
export class Drops {
  readonly #settings: CommonSettings;
  readonly #explain: ((value: unknown, reason: DropReason) => string | undefined) | undefined;
  readonly #supervisor: Supervisor | undefined;
  #hasWarned = false;

  /** `explain` gives what the warning says of a drop's cause and cure. */
  constructor(
    settings: CommonSettings,
    explain?: (value: unknown, reason: DropReason) => string | undefined,
    supervisor?: Supervisor,
  ) {
    this.#supervisor = supervisor;
    this.#settings = settings;
    this.#explain = explain;
  }

  /** For an input on which something threw: drops it if it is invalid and `ifInvalid` says so, and else throws. */
  refuse(input: unknown, error: unknown): void {
    const dropsInvalid = this.#settings.ifInvalid === 'drop' || this.#supervisor?.dropsInvalid;
    if (!dropsInvalid || !refusesInput(error)) throw error;
    this.report(input, 'error', error);
  }

  /** `cause` is why the value is invalid, if it is. */
  report(value: unknown, reason: DropReason, cause?: InputError): void {
    const { onDrop } = this.#settings;
    const labelledCause = cause && (labelledError(this.#settings, cause) as InputError);
    this.#supervisor?.dropped(value, reason, labelledCause);
    if (!onDrop) return this.#warn(value, reason, cause);
    try {
      if (cause) onDrop(value, reason, labelledCause);
      else onDrop(value, reason);
    } catch (error) {
      throw excuseInput(error);
    }
  }

  #warn(value: unknown, reason: DropReason, cause: InputError | undefined): void {
    if (this.#hasWarned || this.#supervisor) return;
    this.#hasWarned = true;
    const why = cause ? `It is invalid: ${cause.message}` : this.#explain?.(value, reason);
    warn(this.#settings, `dropped a value (${reason}). ${why ? `${why} ` : ''}Use onDrop to see each one.`);
  }
}

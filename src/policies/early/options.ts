import type { Rule } from '../../options/rules.js';
import { finiteWait } from '../../options/time-rules.js';
import { parseDuration, type Duration } from '../../time/duration.js';
import type { FieldSpec } from '../policy-type.js';

export interface EarlyOptions {
  /**
   * Also emits open windows that have changed, with `early: true`: this long after the first unreported change, or
   * with 0 after each event.
   */
  readonly emitEarly?: Duration;
}

export interface EarlySettings {
  readonly emitEarly?: number;
}

/** For an `emitEarly` that was given as a flag. */
export function adviseOnEarlyFlag(isOn: boolean): string {
  return isOn ? 'It is a wait: use 0 for every event.' : 'For no early windows, leave it out.';
}

const earlyWait: Rule<number> = {
  expected: finiteWait.expected,
  read: (value, name) => finiteWait.read(value, name),
  advice: (value) => (typeof value === 'boolean' ? adviseOnEarlyFlag(value) : finiteWait.advice?.(value)),
};

export const earlyRules = { emitEarly: earlyWait };

export const earlyFields: Record<keyof EarlyOptions, FieldSpec> = {
  emitEarly: {
    kind: 'duration',
    help: 'Also emits open windows that have changed: this long after the first change, or with 0 after each event.',
  },
};

export function explainEarly({ emitEarly }: EarlyOptions): string | undefined {
  if (emitEarly === undefined) return undefined;
  const when = parseDuration(emitEarly) > 0 ? `at most ${emitEarly} after it has changed` : 'after each event';
  return `An open window is also emitted early, ${when}.`;
}

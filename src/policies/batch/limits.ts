// The limits that `batchWindow` and `batchMap` share.
import type { Fault } from '../../options/check.js';
import { signals, type Signals } from '../../options/common.js';
import { callback, count, readInput, rule, type Callback } from '../../options/rules.js';
import { wait } from '../../options/time-rules.js';

export interface BatchLimits {
  readonly size?: number;
  readonly maxWait?: number;
  readonly weightOf?: Callback;
  readonly maxWeight?: number;
  readonly flushOn?: Signals<unknown>;
}

const isFinite = (value: unknown): value is number => Number.isFinite(value);
const weight = /* @__PURE__ */ rule<number>('a finite number of 0 or more', (value) => isFinite(value) && value >= 0);

export const batchLimitRules = {
  size: count,
  maxWait: wait,
  weightOf: callback,
  maxWeight: /* @__PURE__ */ rule<number>('a finite number above 0', (value) => isFinite(value) && value > 0),
  flushOn: signals,
};

export function batchLimitConflicts({ weightOf, maxWeight }: BatchLimits, fault: Fault): void {
  if (weightOf && maxWeight === undefined)
    fault('weightOf', 'weightOf needs maxWeight, the most that a batch may weigh.');
  if (!weightOf && maxWeight !== undefined) {
    fault('maxWeight', 'maxWeight needs weightOf, to say what each value weighs. To count values, use size.');
  }
}

/** Checks what `weightOf` has given. */
export function checkedWeight(given: unknown): number {
  return readInput('the result of weightOf', weight, given);
}

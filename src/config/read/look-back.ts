// An op that looks back needs windows that lie on a grid, and that close once.
import { listed } from '../../errors/words.js';
import type { Fault } from '../../options/check.js';
import { isRecord } from '../../options/rules.js';
import type { TypeName } from '../../policies/types.js';
import { parseDuration, type Duration } from '../../time/duration.js';
import type { Fields } from '../description.js';
import { isOneAggregate, LOOK_BACK_OPS } from '../ops.js';

export const LOOK_BACK_TYPES: readonly TypeName[] = ['temporal', 'calendar'];

/** `fields` are canonical. Any but `aggregate` that is wrong by itself has been left out. */
export function checkLookBack(type: TypeName, { aggregate, allowedLateness = 0 }: Fields, fault: Fault): void {
  const op = lookBackOpIn(aggregate);
  if (!op) return;
  const cause = `the op "${op}" looks back to the last value before a window`;
  if (!LOOK_BACK_TYPES.includes(type)) {
    const types = listed(
      LOOK_BACK_TYPES.map((name) => `"${name}"`),
      'or',
    );
    fault('aggregate', `${cause}, so it can't go with the type "${type}". Use the type ${types}, or another op.`);
  } else if (parseDuration(allowedLateness as Duration) > 0) {
    fault(
      'allowedLateness',
      `allowedLateness can't go with this aggregate: ${cause}, so a late event would change later windows too. Use maxOutOfOrder in its place.`,
    );
  }
}

function lookBackOpIn(aggregate: unknown): string | undefined {
  if (!isRecord(aggregate)) return undefined;
  const parts = isOneAggregate(aggregate) ? [aggregate] : Object.values(aggregate).filter(isRecord);
  return LOOK_BACK_OPS.find((op) => parts.some((part) => part['op'] === op));
}

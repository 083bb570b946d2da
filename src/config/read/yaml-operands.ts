// YAML is read as text, and each field decides what is a number. The operand of a condition has no field to decide
// that: 4 is a number, and "4" is text.
import { isRecord } from '../../options/rules.js';
import { COMPARISONS } from '../../policies/filter/condition.js';
import type { Fields } from '../description.js';
import { wordOf } from './names.js';

/** Such as 007 and 0x10, which would lose their spelling as numbers. */
const CODE = /^[+-]?0[\dxo]/;

/**
 * A part of a file that was read as text, with the operands that it has when it is read with YAML's types.
 * `typed` gives that reading of the same part, and is called only if there is an operand.
 */
export function withTypedOperands(part: unknown, typed: () => unknown): unknown {
  const typedAt = (step: string | number) => (): unknown => (typed() as Fields)[step];
  if (Array.isArray(part)) return part.map((item, index) => withTypedOperands(item, typedAt(index)));
  if (!isRecord(part)) return part;
  return Object.fromEntries(
    Object.entries(part).map(([name, value]) => {
      // An aggregate or a pipeline may be named "in" too, but is made of objects.
      const isOperand = wordOf(name, COMPARISONS) && ![value].flat().some(isRecord);
      return [name, isOperand ? operandOf(value, typedAt(name)()) : withTypedOperands(value, typedAt(name))];
    }),
  );
}

function operandOf(asText: unknown, typed: unknown): unknown {
  if (Array.isArray(asText)) return asText.map((item, index) => operandOf(item, (typed as unknown[])[index]));
  return typeof asText === 'string' && !CODE.test(asText) ? typed : asText;
}

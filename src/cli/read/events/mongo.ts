// MongoDB's Extended JSON, as mongoexport writes it.
import { isRecord } from '../../../options/rules.js';

const NUMBER_TYPES = ['$numberLong', '$numberInt', '$numberDouble', '$numberDecimal'];

/** The number in `{ "$numberLong": "5" }` and the like. Any other value is given back. */
export function mongoNumber(value: unknown): unknown {
  if (!isRecord(value)) return value;
  const digits = NUMBER_TYPES.map((type) => value[type]).find((each) => typeof each === 'string');
  return digits && Number.isFinite(Number(digits)) ? Number(digits) : value;
}

/** The text or the epoch milliseconds in `{ "$date": … }`; `undefined` for any other value. */
export function mongoDate(value: unknown): unknown {
  return isRecord(value) ? mongoNumber(value['$date']) : undefined;
}

/** JSON has no infinities and no NaN. `Number` reads it back. */
export type SavedNumber = number | 'Infinity' | '-Infinity' | 'NaN';

export function saveNumber(number: number): SavedNumber {
  return Number.isFinite(number) ? number : (String(number) as SavedNumber);
}

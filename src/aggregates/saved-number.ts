/** JSON has no infinities and no NaN. `Number` reads it back. */
export type SavedNumber = number | 'Infinity' | '-Infinity' | 'NaN';

export function saveNumber(number: number): SavedNumber {
  return Number.isFinite(number) ? number : (String(number) as SavedNumber);
}

export function saveNumberOrNull(number: number | null): SavedNumber | null {
  return number === null ? null : saveNumber(number);
}

export function restoreNumberOrNull(saved: SavedNumber | null): number | null {
  return saved === null ? null : Number(saved);
}

/** The most that one row or event may take. Without it, one that never ends would take the whole file into memory. */
export const MAX_ROW_BYTES = 16 * 1024 * 1024;

export function isTooLong(text: string): boolean {
  // No code unit takes more than three bytes, so most texts needn't be measured.
  return text.length * 3 > MAX_ROW_BYTES && Buffer.byteLength(text) > MAX_ROW_BYTES;
}

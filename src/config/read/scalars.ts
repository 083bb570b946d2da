// A field decides what is a number and what is text, however it was quoted.

/** A number in quotes as a number; anything else as it is. */
export function numberOf(value: unknown): unknown {
  return typeof value === 'string' && /^\s*[+-]?\d+(\.\d+)?(e[+-]?\d+)?\s*$/i.test(value) ? Number(value) : value;
}

/** A name such as 42 may have been written without quotes. */
export function textOf(value: unknown): unknown {
  return Number.isSafeInteger(value) ? String(value) : value;
}

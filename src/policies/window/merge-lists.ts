/** Moves the shorter list into the longer and returns that, so no item is moved more than a logarithmic number of times. */
export function mergeLists<T>(one: T[], other: T[]): T[] {
  const [longer, shorter] = one.length < other.length ? [other, one] : [one, other];
  for (const item of shorter) longer.push(item);
  return longer;
}

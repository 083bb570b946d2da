/** A name of its own for each column: a repeated one becomes `value_2`, and an empty one `column_3`. */
export function uniqueNames(written: readonly string[]): string[] {
  const taken = new Set(written);
  /** For each name that has come, the last number that it was given. */
  const copies = new Map<string, number>();
  return written.map((name, index) => {
    const isFirst = !copies.has(name);
    if (isFirst) copies.set(name, 1);
    if (name && isFirst) return name;
    let unique = name || `column_${index + 1}`;
    while (taken.has(unique)) {
      copies.set(name, copies.get(name)! + 1);
      unique = `${name || 'column'}_${copies.get(name)}`;
    }
    taken.add(unique);
    return unique;
  });
}

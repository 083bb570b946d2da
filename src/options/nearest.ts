/** What to say after an unknown name: the nearest real one, or all of them if none is near. */
export function suggest(name: string, known: readonly string[]): string {
  let nearest: string | undefined;
  let least = name.length / 2;
  for (const candidate of known) {
    const distance = lettersApart(name, candidate);
    if (distance <= least) {
      nearest = candidate;
      least = distance;
    }
  }
  return nearest ? `Did you mean "${nearest}"?` : `Use one of: ${known.join(', ')}.`;
}

/** How many letters one word has and the other lacks, so that swapped letters cost nothing. */
function lettersApart(word: string, other: string): number {
  let onlyInOther = other;
  for (const letter of word) onlyInOther = onlyInOther.replace(letter, '');
  const inBoth = other.length - onlyInOther.length;
  return word.length - inBoth + onlyInOther.length;
}

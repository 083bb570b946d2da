// The partial result of an aggregate that keeps values. Sliding windows combine a few times for each event, so two
// are joined without a copy, and only a result goes through the values.

/** The values of neighbouring events. `weight` is how many it keeps. */
export interface Piece {
  readonly weight: number;
}

interface Joint<P extends Piece> {
  readonly weight: number;
  readonly older: Rope<P>;
  readonly newer: Rope<P>;
}

export type Rope<P extends Piece> = P | Joint<P>;

export function join<P extends Piece>(older: Rope<P>, newer: Rope<P>): Rope<P> {
  // A joint that added no weight would let memory grow unseen by `capacity`.
  if (newer.weight === 0) return older;
  if (older.weight === 0) return newer;
  return { weight: older.weight + newer.weight, older, newer };
}

export function isPiece<P extends Piece>(rope: Rope<P>): rope is P {
  return !('older' in rope);
}

/** Oldest first. A rope may be as deep as its window is long, so this doesn't recurse. */
export function piecesOf<P extends Piece>(rope: Rope<P>): P[] {
  const pieces: P[] = [];
  const ahead = [rope];
  for (let next = ahead.pop(); next; next = ahead.pop()) {
    if (isPiece(next)) pieces.push(next);
    else ahead.push(next.newer, next.older);
  }
  return pieces;
}

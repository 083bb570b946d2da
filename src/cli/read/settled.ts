import { Timeline } from '../../collections/timeline.js';
import { BadInput } from '../faults.js';

/** How many rows may wait for a later one to show how the file spells things. */
export const PATIENCE = 50_000;

/** A value can be read in two ways, as far as the file has shown. */
export class Ambiguity extends BadInput {}

export interface Learner<T, R> {
  /** Notes what a row shows of the file's spelling. True if that is news. */
  learn(row: T): boolean;
  /** Throws an `Ambiguity` to be asked again when more is known. */
  read(row: T, isLastChance: boolean): R;
}

/** Reads rows in order. An ambiguous one waits, with those after it, until the file settles the matter or can't. */
export async function* settled<T, R>(rows: AsyncIterable<T>, learner: Learner<T, R>): AsyncGenerator<R> {
  const waiting = new Timeline<T>();

  function* release(isLastChance: boolean): Generator<R> {
    for (; waiting.size; waiting.shift()) {
      let result: R;
      try {
        result = learner.read(waiting.first(), isLastChance);
      } catch (error) {
        if (error instanceof Ambiguity && !isLastChance) return;
        throw error;
      }
      yield result;
    }
  }

  let fault: unknown;
  async function* untilFault(): AsyncGenerator<T> {
    try {
      yield* rows;
    } catch (error) {
      fault = error;
    }
  }

  for await (const row of untilFault()) {
    waiting.push(0, row);
    const isLastChance = waiting.size > PATIENCE;
    if (learner.learn(row) || waiting.size === 1 || isLastChance)
      for (const result of release(isLastChance)) yield result;
  }
  yield* release(true);
  if (fault) throw fault;
}

import { Queue } from '../../collections/queue.js';
import { BadInput, BadRow } from '../faults.js';
import { batchesOf, type Batch, type Batches } from './batches.js';

/** How many rows may wait for a later one to show how the file spells things. */
export const PATIENCE = 50_000;

/** A value can be read in two ways, as far as the file has shown. That is no fault of its row, so none is skipped for it. */
export class Ambiguity extends BadInput {}

export interface Learner<T, R> {
  /** Notes what a row shows of the file's spelling. True if that is news. */
  learn(row: T): boolean;
  /** Throws a `BadRow`, or an `Ambiguity` to be asked again when more is known. */
  read(row: T, isLastChance: boolean): R;
}

/** Reads rows in order. An ambiguous one waits, with those after it, until the file settles the matter or can't. */
export async function* settled<T, R>(rows: Batches<T>, learner: Learner<T, R>): Batches<R> {
  const waiting = new Queue<T | BadRow>();

  /** False if the row has to wait. */
  function read(row: T | BadRow, isLastChance: boolean, out: Batch<R>): boolean {
    try {
      out.push(row instanceof BadRow ? row : learner.read(row, isLastChance));
    } catch (fault) {
      if (fault instanceof Ambiguity && !isLastChance) return false;
      if (!(fault instanceof BadRow)) throw fault;
      out.push(fault);
    }
    return true;
  }

  function release(isLastChance: boolean, out: Batch<R>): void {
    while (waiting.size && read(waiting.at(0)!, isLastChance, out)) waiting.shift();
  }

  function take(batch: Batch<T>, out: Batch<R>): void {
    for (const row of batch) {
      const isNews = !(row instanceof BadRow) && learner.learn(row);
      if (!waiting.size && read(row, false, out)) continue;
      waiting.push(row);
      if (isNews || waiting.size > PATIENCE) release(waiting.size > PATIENCE, out);
    }
  }

  let fault: unknown;
  async function* untilFault(): Batches<T> {
    try {
      yield* rows;
    } catch (error) {
      fault = error;
    }
  }

  function end(out: Batch<R>): void {
    try {
      release(true, out);
    } catch (laterFault) {
      // What couldn't be read might have settled the matter, so the fault in reading is the one to tell.
      fault ??= laterFault;
    }
  }

  yield* batchesOf(untilFault(), { take, end });
  if (fault) throw fault;
}

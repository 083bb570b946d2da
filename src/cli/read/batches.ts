// Rows go from one step to the next in batches, one for each chunk of the file, so that no row costs a Promise.
import { BadRow } from '../faults.js';

/** A row that can't be used keeps its place among the others, so faults come out in the order of the file. */
export type Batch<T> = (T | BadRow)[];
export type Batches<T> = AsyncIterable<Batch<T>>;

/** Adds to `out` what it makes of each input. What it throws ends the file. */
export interface Step<In, Out> {
  take(input: In, out: Batch<Out>): void;
  end?(out: Batch<Out>): void;
  /** There if it may stop at a full batch, as when it reads megabytes again after a bad row. False if it had not. */
  goOn?(out: Batch<Out>): boolean;
}

export const FULL_BATCH = 10_000;

/** A batch for each input. A fault is thrown after all that was made before it. */
export async function* batchesOf<In, Out>(inputs: AsyncIterable<In>, step: Step<In, Out>): Batches<Out> {
  let out: Batch<Out> = [];
  function* made(): Generator<Batch<Out>> {
    do {
      yield out;
      out = [];
    } while (step.goOn?.(out));
  }
  try {
    for await (const input of inputs) {
      step.take(input, out);
      yield* made();
    }
    step.end?.(out);
    yield* made();
  } catch (fault) {
    yield out;
    throw fault;
  }
}

/** `check` gives a row, a fault in its place, or `undefined` to pass it over. */
export function checked<T>(rows: Batches<T>, check: (row: T) => T | BadRow | undefined): Batches<T> {
  return batchesOf<Batch<T>, T>(rows, {
    take(batch, out): void {
      for (const row of batch) {
        const result = row instanceof BadRow ? row : check(row);
        if (result !== undefined) out.push(result);
      }
    },
  });
}

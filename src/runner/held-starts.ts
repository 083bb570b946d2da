import { Lowest } from '../collections/lowest.js';
import type { Starts } from '../policies/core-policy.js';
import type { Stage } from './stage.js';

/** The starts of what a stage holds. */
export class HeldStarts implements Starts {
  /** The latest that it has held since it was first asked. */
  latest = -Infinity;
  readonly #earliest = new Lowest();

  get earliest(): number {
    return this.#earliest.value;
  }

  add(start: number): void {
    this.#earliest.add(start);
    if (start < Infinity) this.latest = Math.max(this.latest, start);
  }

  remove(start: number): void {
    this.#earliest.remove(start);
  }
}

const startsByStage = /* @__PURE__ */ new WeakMap<Stage, HeldStarts>();

/** Keeping track of them has a cost, so it begins with the first call. */
export function heldStartsOf(stage: Stage): HeldStarts {
  let starts = startsByStage.get(stage);
  if (!starts) {
    starts = new HeldStarts();
    startsByStage.set(stage, starts);
    stage.policy.reportStarts?.(starts);
  }
  return starts;
}

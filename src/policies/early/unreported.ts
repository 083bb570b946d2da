import type { AnyWindow } from '../../events/event.js';

/** A lane whose open windows can leave early. */
export interface EarlyLane {
  readonly key: unknown;
  /** When it first changed since they last did, among all lanes; 0 if it has not. Only `Unreported` sets it. */
  changeTurn: number;
}

export interface EarlySource<L extends EarlyLane> {
  /** The lane's open windows that have changed since the last call. */
  takeEarlyWindows(lane: L): AnyWindow[];
}

/** With `emitEarly`: the lanes that have changed since their open windows last left. */
export class Unreported {
  /** Whether there has been a change since the last `take`, even in a lane that is gone by now. */
  hasNews = false;
  /** Is told the key of each lane whose windows are taken, which is a change to its state. */
  onTaken: ((key: unknown) => void) | undefined;
  readonly #sources = new Map<EarlyLane, EarlySource<EarlyLane>>();
  #lastTurn = 0;

  get isEmpty(): boolean {
    return this.#sources.size === 0;
  }

  /** `turn` is for a lane that is restored. */
  add<L extends EarlyLane>(lane: L, source: EarlySource<L>, turn = this.#lastTurn + 1): void {
    if (lane.changeTurn) return;
    lane.changeTurn = turn;
    this.#lastTurn = Math.max(this.#lastTurn, turn);
    this.#sources.set(lane, source);
    this.hasNews = true;
  }

  /** For a lane that has no open window left. */
  delete(lane: EarlyLane): void {
    lane.changeTurn = 0;
    this.#sources.delete(lane);
  }

  /** The windows that have changed, in order of end. */
  take(): AnyWindow[] {
    const changed = [...this.#sources].sort(([a], [b]) => a.changeTurn - b.changeTurn);
    for (const [lane] of changed) {
      this.delete(lane);
      this.onTaken?.(lane.key);
    }
    this.hasNews = false;
    return changed
      .flatMap(([lane, source]) => source.takeEarlyWindows(lane))
      .sort((a, b) => a.stamp.endTime - b.stamp.endTime);
  }
}

import { warn, type Named } from '../errors/label.js';
import { readInput, rule, type Callback } from '../options/rules.js';

const finite = /* @__PURE__ */ rule<number>('a finite number', Number.isFinite);

/** How far a source that can be replayed has been read. */
export class Position {
  /** That of the last input that was taken. */
  value: number | undefined;
  readonly #positionOf: Callback | undefined;
  readonly #owner: Named;
  /** Once an input has been taken, the replay is over and positions should only grow. */
  #expectsGrowth = false;
  #hasWarned = false;

  constructor(positionOf: Callback | undefined, owner: Named) {
    this.#positionOf = positionOf;
    this.#owner = owner;
  }

  /** Moves on to an input. False if it has been taken before. */
  advanceTo(input: unknown): boolean {
    if (!this.#positionOf) return true;
    const position = readInput('the result of positionOf', finite, this.#positionOf(input));
    if (this.value !== undefined && position <= this.value) {
      if (this.#expectsGrowth) this.#warn(position);
      return false;
    }
    this.value = position;
    this.#expectsGrowth = true;
    return true;
  }

  #warn(position: number): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    warn(
      this.#owner,
      `skipped an input as a repeat, since its position ${position} is not past ${this.value}. ` +
        'positionOf must grow with each input, as a line number or an offset does and a time may not.',
    );
  }
}

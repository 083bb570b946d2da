import { counted } from '../../errors/words.js';
import { BadInput, BadRow, type Warn } from '../faults.js';
import type { Batches } from '../read/batches.js';
import type { Recorded } from '../read/events/events.js';

/** Lets a file's events through, and at a row that can't be used either stops or, for `--skip-invalid`, counts it. */
export class Intake {
  events = 0;
  #invalid = 0;
  #firstFault: BadRow | undefined;
  readonly #skipsInvalid: boolean;
  readonly #warn: Warn;

  constructor(skipsInvalid: boolean, warn: Warn) {
    this.#skipsInvalid = skipsInvalid;
    this.#warn = warn;
  }

  async *eventsOf(rows: Batches<Recorded>): AsyncGenerator<Recorded[]> {
    for await (const batch of rows) {
      let events: Recorded[] = [];
      for (const row of batch) {
        if (!(row instanceof BadRow)) {
          events.push(row);
          this.events++;
          continue;
        }
        // The events before it come first: the policy may stop at one of those.
        if (events.length) yield events;
        events = [];
        this.refuse(row);
        this.#invalid++;
      }
      yield events;
    }
  }

  /** Throws the fault, unless its row is to be passed over. */
  refuse(fault: BadRow): void {
    if (!this.#skipsInvalid) throw fault;
    this.#firstFault ??= fault;
    this.#warn('invalid', `${fault.message} Each row that can't be used is passed over.`, fault.line);
  }

  /** The fault of a run that has passed over every row. `refused` is how many events the first stage couldn't use. */
  faultIfNoneUsed(refused: number): BadInput | undefined {
    const first = this.#firstFault;
    if (!first || this.events > refused) return undefined;
    return new BadInput(`no row could be used. The first fault: ${first.message}`, first.line);
  }

  /** A line for the counts, if any row was passed over. */
  summary(): string | undefined {
    if (!this.#invalid) return undefined;
    return `${counted(this.events + this.#invalid, 'row')}: ${counted(this.events, 'event')}, ${this.#invalid} skipped as invalid`;
  }
}

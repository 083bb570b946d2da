import type { StageDescription } from '../../config/description.js';
import type { AnyEvent } from '../../events/event.js';
import { Relay } from '../../runner/relay.js';
import { Runner } from '../../runner/runner.js';
import { BadInput, causeOf } from '../faults.js';
import type { Recorded } from '../read/events/events.js';
import { CountedStage } from './stage.js';

/** Called between steps. The replay goes on when it resolves. */
type Pace = () => Promise<void>;

/** The runner's adapter for a recording. Its clock jumps from one arrival or deadline to the next, and never back. */
export class Replay {
  readonly stages: readonly CountedStage[];
  readonly #runner: Runner;
  #now = 0;
  /** That of the last event; `undefined` before the first. */
  #line: number | undefined;
  #hasStarted = false;
  #failure: unknown;

  constructor(descriptions: readonly StageDescription[], emit: (output: AnyEvent) => void) {
    this.#runner = new Runner({ now: (): number => this.#now, setBack: (): number => 0 }, (output) =>
      emit(output as AnyEvent),
    );
    this.stages = descriptions.map(
      (_, index) => new CountedStage(this.#runner, descriptions, index, (error) => this.#fail(error)),
    );
  }

  /** Plays up to the end or the first fault, lets out what is held, and gives that fault if there was one. */
  async play(recording: AsyncIterable<Recorded>, pace: Pace): Promise<unknown> {
    const runner = this.#runner;
    try {
      for await (const { event, line, arrival = event.stamp.startTime } of recording) {
        if (!this.#hasStarted) this.#start(arrival);
        this.#line = line;
        // A wait that ends at the very time of an arrival ends first, as a window ends before its end.
        while (!runner.ending && this.#wakeBy(arrival)) await pace();
        this.#now = Math.max(this.#now, arrival);
        runner.push(event);
        await pace();
        if (this.#failure || runner.ending) break;
      }
    } catch (error) {
      this.#failure ??= error;
    }
    if (!this.#hasStarted) return this.#failure;

    runner.end(this.#failure ? { cause: 'error', error: this.#failure } : { cause: 'complete' });
    while (!runner.isDone && this.#wakeBy(runner.deadline)) await pace();
    if (runner.ending?.cause === 'error') this.#fail(runner.ending.error);
    return this.#failure;
  }

  #start(time: number): void {
    this.#hasStarted = true;
    this.#now = time;
    this.#runner.start(this.stages);
    this.#runner.relay = Relay.of(this.stages);
    this.#runner.finishStep();
  }

  /** Goes to the next deadline, unless that is after `time`. */
  #wakeBy(time: number): boolean {
    const { deadline } = this.#runner;
    if (deadline > time || deadline === Infinity) return false;
    this.#now = Math.max(this.#now, deadline);
    this.#runner.wake();
    return true;
  }

  #fail(error: unknown): void {
    this.#failure ??= new BadInput(causeOf(error), this.#line);
  }
}

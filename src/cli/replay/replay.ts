import type { PolicyDescription } from '../../config/description.js';
import { FollowingPolicy } from '../../config/run/following.js';
import type { InputError } from '../../errors/errors.js';
import type { AnyEvent } from '../../events/event.js';
import { meaningsOf } from '../../resume/meaning.js';
import type { Snapshot } from '../../resume/snapshot.js';
import { Runner } from '../../runner/runner.js';
import { RunnerState } from '../../runner/saved.js';
import { Stage } from '../../runner/stage.js';
import type { Clock } from '../../time/clock.js';
import { BadInput, BadRow, causeOf } from '../faults.js';
import type { Recorded } from '../read/events/events.js';
import { comparedReader } from '../read/records/compared.js';
import { CountedStage } from './stage.js';

/** Where a replay's outputs go. */
export interface Outlet {
  add(output: AnyEvent): void;
  readonly isFull: boolean;
  /** Resolves when there is room for more. */
  keepUp(): Promise<void>;
}

/**
 * The runner's adapter for a recording. Its clock jumps from one arrival or deadline to the next, and never back. It
 * runs the one stage that `resumable(fromPolicy(description))` does, so each can go on from the other's state.
 */
export class Replay {
  readonly #description: PolicyDescription;
  readonly #outlet: Outlet;
  readonly #refuse: (fault: BadRow) => void;
  readonly #runner: Runner;
  readonly #policy: FollowingPolicy;
  /** All that it has run: those of a saved description first, if that was another. */
  readonly #stages: CountedStage[] = [];
  readonly #time = { now: -Infinity, setBack: 0 };
  /** That of `positionOf` in a saved state, which is handed on as it is. */
  #position: number | undefined;
  /** That of the last event; `undefined` before the first. */
  #line: number | undefined;
  #failure: unknown;

  /** `refuse` gets each input that a stage can't use. What it throws ends the replay as a fault of the file would. */
  constructor(description: PolicyDescription, outlet: Outlet, refuse: (fault: BadRow) => void) {
    this.#description = description;
    this.#outlet = outlet;
    this.#refuse = refuse;
    const time = { now: (): number => this.#time.now, setBack: (): number => this.#time.setBack };
    this.#runner = new Runner(time, (output) => outlet.add(output as AnyEvent));
    this.#policy = new FollowingPolicy(undefined, {
      comparedReader,
      createStage: (runner, successor, placing): CountedStage => {
        const stage = new CountedStage(runner, successor, placing, (error) => this.#refused(error));
        this.#stages.push(stage);
        return stage;
      },
    });
  }

  /** The clock's reading, on the scale of the events' times; `-Infinity` before the start. */
  get clock(): number {
    return this.#time.now - this.#time.setBack;
  }

  get hasStarted(): boolean {
    return this.#runner.stages.length > 0;
  }

  /** The stages of its description, once it has started. */
  get stages(): readonly CountedStage[] {
    const policies = this.#policy.innerPolicies();
    return this.#stages.filter(({ policy }) => policies.includes(policy));
  }

  /** Whether its description has taken over from another, or runs behind a delay that is left of another. */
  get hasOlderStages(): boolean {
    return this.#stages.length > this.stages.length;
  }

  /** Starts at the time of a saved state, so that the time up to the first event is silence. Throws if it can't. */
  resume(restore: (target: { runner: Runner; clock: Pick<Clock, 'goOnFrom'> }) => Snapshot): void {
    // A state is checked against a runner that has started, at a time which only the state can tell.
    this.#start(0);
    const clock = { goOnFrom: (time: Snapshot['time']): void => void Object.assign(this.#time, time) };
    const snapshot = restore({ runner: this.#runner, clock });
    this.#position = snapshot.position;
    for (const output of snapshot.undelivered ?? []) this.#outlet.add(output as AnyEvent);
    this.#adopt();
  }

  /** It must have started, and must not have ended. */
  snapshot(): Snapshot {
    const state = new RunnerState(this.#runner).save();
    return { meanings: meaningsOf(this.#runner), ...state, position: this.#position, undelivered: undefined };
  }

  /** Plays up to the end of the recording or the first fault, and gives that fault if there was one. */
  async play(recording: AsyncIterable<readonly Recorded[]>): Promise<unknown> {
    try {
      for await (const batch of recording) {
        let next = 0;
        while (next < batch.length && !this.#isOver()) {
          next = this.#playFrom(batch, next);
          await this.#outlet.keepUp();
        }
        if (this.#isOver()) break;
      }
    } catch (error) {
      this.#failure ??= error;
    }
    // A stage has failed, and a delay behind it may hold the error back.
    return this.#runner.ending ? this.end() : this.#failure;
  }

  /** Ends the input and lets out what is held. Gives the first fault, if there was one. */
  async end(): Promise<unknown> {
    const runner = this.#runner;
    if (!this.hasStarted) this.#startAfresh(0);
    runner.end(this.#failure ? { cause: 'error', error: this.#failure } : { cause: 'complete' });
    while (!runner.isDone && this.#wakeBy(runner.deadline)) if (this.#outlet.isFull) await this.#outlet.keepUp();
    if (runner.ending?.cause === 'error') this.#failure ??= new BadInput(causeOf(runner.ending.error), this.#line);
    return this.#failure;
  }

  /** Plays until the outlet is full, and gives the index of the event that is next. */
  #playFrom(batch: readonly Recorded[], from: number): number {
    let next = from;
    while (next < batch.length && !this.#outlet.isFull && !this.#isOver()) {
      const { event, line, arrival = event.stamp.startTime } = batch[next]!;
      if (!this.hasStarted) this.#startAfresh(arrival);
      this.#line = line;
      const time = arrival + this.#time.setBack;
      // A wait that ends at the very time of an arrival ends first, as a window ends before its end.
      if (this.#wakeBy(time)) continue;
      if (time > this.#time.now) this.#time.now = time;
      this.#runner.push(event);
      next++;
    }
    return next;
  }

  #isOver(): boolean {
    return this.#failure !== undefined || this.#runner.ending !== undefined;
  }

  #startAfresh(time: number): void {
    this.#start(time);
    this.#adopt();
  }

  #start(time: number): void {
    this.#time.now = time;
    // Each stage within it has its own capacity.
    this.#runner.start([new Stage(this.#runner, this.#policy, { capacity: Infinity })]);
  }

  #adopt(): void {
    this.#runner.signal(this.#runner.stages[0]!, { kind: 'N', value: this.#description });
    for (const stage of this.stages) stage.noteStart();
  }

  /** Goes to the next deadline, unless that is after `time`. */
  #wakeBy(time: number): boolean {
    const { deadline } = this.#runner;
    if (deadline > time || deadline === Infinity) return false;
    this.#time.now = Math.max(this.#time.now, deadline);
    this.#runner.wake();
    return true;
  }

  #refused(error: InputError): void {
    try {
      this.#refuse(new BadRow(causeOf(error), this.#line));
    } catch (fault) {
      this.#failure ??= fault;
    }
  }
}

import { startOf } from '../events/event.js';
import type { CommonSettings } from '../options/common.js';
import type { Legacy } from '../policies/watermark/event-time.js';
import type { WatermarkSettings } from '../policies/watermark/options.js';
import { systemTime } from '../time/time.js';
import { donorsFor } from './donors.js';
import { heldStartsOf } from './held-starts.js';
import { legacyFor, type Likeness } from './inheritance.js';
import { PlacedStage, type CreateStage, type Successor } from './placed-stage.js';
import { isBefore, OUTPUT, placesOf, type Place } from './places.js';
import { Relay } from './relay.js';
import type { Ending, Runner } from './runner.js';
import type { Stage } from './stage.js';

/** The watermark that a stage had when it was replaced. */
export interface Reached extends Legacy {
  readonly place: Place;
  readonly likeness: Likeness;
}

/** All that a handover knows between steps, beside the state of its stages. */
export interface Standing {
  readonly current: readonly PlacedStage[];
  readonly retired: readonly PlacedStage[];
  readonly reached: readonly Reached[];
  readonly latestInput: number;
  readonly sourceMark: number;
  /** For each stage that overtaken values are on their way to, the latest of their starts. */
  readonly overtaken: ReadonlyMap<Stage, number>;
}

/**
 * Lets other stages take over in a runner while input flows. Open windows leave, and watermarks carry over. A delay
 * that holds values is retired: it takes no more, and its values go on into the new stages at their due times. Newer
 * events may overtake them, so the relay keeps the watermarks behind it from passing what it holds.
 */
export class Handover {
  readonly createStage: CreateStage;
  readonly #runner: Runner;
  #current: readonly PlacedStage[] = [];
  #retired: readonly PlacedStage[] = [];
  #relay: Relay | undefined;
  #reached: readonly Reached[] = [];
  /** The latest time of any input, but for those that the stages would drop as from the future. */
  #latestInput = -Infinity;
  #maxFuture = Infinity;

  constructor(runner: Runner, createStage: CreateStage = (...parts): PlacedStage => new PlacedStage(...parts)) {
    this.createStage = createStage;
    this.#runner = runner;
  }

  push(input: unknown): void {
    const start = startOf(input) ?? -Infinity;
    if (start > this.#latestInput && !this.#isFromFuture(start)) this.#latestInput = start;
    if (this.#relay) this.#tellRelay(this.#relay, start);
    this.#runner.push(input);
  }

  end(ending: Ending): void {
    if (this.#relay) this.#relay.sourceMark = Infinity;
    // No stage feeds them, so they have no turn to wait for.
    if (!this.#runner.ending) for (const delay of this.#retired) delay.end(ending.cause);
    this.#runner.end(ending);
  }

  replace(successors: readonly Successor[]): void {
    const runner = this.#runner;
    for (const stage of this.#current) runner.catchUp(stage);
    runner.finishStep();
    // Once the input has ended there is nothing left for a new policy to select.
    if (runner.ending) return;
    this.#noteWatermarks();
    const donors = donorsFor(successors, this.#current);
    this.#flush(donors);
    if (runner.ending) return runner.finishStep();

    const retiring = this.#current.filter((stage) => stage.isDelay && stage.size > 0);
    const sourceMark = this.#sourceMarkFor(retiring);
    // What waits in a last stage is output already, and stays so.
    for (const delay of retiring) if (!delay.next) delay.place = OUTPUT;
    this.#retired = [...this.#retired.filter((delay) => delay.size > 0), ...retiring];
    this.#start(this.#build(successors, retiring));
    this.#connectRetired(sourceMark, this.#overtakenByRetired());
    this.#handDown(donors);
    runner.finishStep();
  }

  standing(): Standing {
    return {
      current: this.#current,
      retired: this.#retired,
      reached: this.#reached,
      latestInput: this.#latestInput,
      sourceMark: this.#relay?.sourceMark ?? Infinity,
      overtaken: this.#relay?.overtaken() ?? new Map(),
    };
  }

  /** Goes on from a standing whose stages are new, and are to be restored next. It must have had no stages before. */
  resume({ current, retired, reached, latestInput, sourceMark, overtaken }: Standing): void {
    this.#retired = retired;
    this.#reached = reached;
    this.#latestInput = latestInput;
    this.#start(current);
    this.#connectRetired(sourceMark, overtaken);
  }

  #start(stages: readonly PlacedStage[]): void {
    this.#current = stages;
    this.#maxFuture = Math.min(...stages.map((stage) => watermarkSettings(stage).maxFuture ?? Infinity));
    this.#runner.start(stages);
  }

  #isFromFuture(time: number): boolean {
    return this.#maxFuture < Infinity && time > systemTime(this.#runner.time) + this.#maxFuture;
  }

  #tellRelay(relay: Relay, start: number): void {
    relay.sourceMark = Math.max(relay.sourceMark, start);
    if (!relay.isNeeded) this.#runner.relay = this.#relay = undefined;
  }

  #noteWatermarks(): void {
    const reached = this.#current.flatMap(({ policy, place, likeness }): Reached[] =>
      policy.eventTime ? [{ ...policy.eventTime.legacy(), place, likeness }] : [],
    );
    // Watermarks outlast a description that has none. What is known of silence and of keys doesn't.
    this.#reached = reached.length
      ? reached
      : this.#reached.map((old) => ({ ...old, byEvents: -Infinity, silentSince: Infinity, keys: undefined }));
  }

  /** The last stage goes first, so that what an earlier one lets out comes behind what it has inherited. */
  #handDown(donors: readonly (PlacedStage | undefined)[]): void {
    for (const [index, heir] of [...this.#current.entries()].reverse()) {
      const old = donors[index];
      if (!old) continue;
      const hasSameKeys = old.likeness.keyIdentity === heir.likeness.keyIdentity;
      heir.run((policy, host) => policy.inherit!(old.policy, hasSameKeys, host));
    }
  }

  /** Lets out what the stages hold, but for the delays and those that have an heir. That must close no window further down. */
  #flush(donors: readonly (PlacedStage | undefined)[]): void {
    this.#runner.relay = undefined;
    for (const { policy } of this.#current) {
      if (policy.eventTime)
        policy.eventTime.watermark.eventCeiling = policy.eventTime.watermark.timeCeiling = -Infinity;
    }
    const flushed = this.#current.filter((stage) => !stage.isDelay && !donors.includes(stage));
    for (const stage of flushed) {
      if (stage !== this.#current[0]) this.#noteKeysAgain(stage);
      stage.run((policy, host) => policy.flush(host));
    }
  }

  /** What the stages before it have flushed into a stage may be a key's latest event, and its last value. */
  #noteKeysAgain({ policy: { eventTime }, place }: PlacedStage): void {
    if (!eventTime) return;
    this.#reached = this.#reached.map((old) => (old.place === place ? { ...old, keys: eventTime.legacy().keys } : old));
  }

  /** What was flushed into a delay may be ahead of inputs that the old stages would still have taken. */
  #sourceMarkFor(retiring: readonly PlacedStage[]): number {
    const first = this.#current.find(({ policy }) => policy.eventTime);
    const feedsDelay = first && retiring.some((delay) => isBefore(first.place, delay.place));
    return Math.min(
      this.#relay?.sourceMark ?? Infinity,
      feedsDelay ? first.policy.eventTime!.watermark.value : Infinity,
    );
  }

  #build(successors: readonly Successor[], retiring: readonly PlacedStage[]): PlacedStage[] {
    const places = placesOf(successors);
    const firstSerial = (this.#current.at(-1)?.serial ?? -1) + 1;
    const watermarkPlaces: Place[] = [];
    let present = Infinity;
    return successors.map((successor, index) => {
      const place = places[index]!;
      const { eventTime } = successor.policy;
      // By the clock, no window has begun that starts after now, whatever a stray event said.
      if (eventTime?.watermark.source === 'clock') present = systemTime(this.#runner.time);
      const feeder = retiring.filter((delay) => isBefore(delay.place, place)).at(-1);
      const latestGone = Math.min(feeder?.latestGone ?? this.#latestInput, present);
      const old = this.#predecessorAt(place, watermarkPlaces);
      const predecessor = old && legacyFor(successor, old, old.likeness);
      eventTime?.takeOver({ predecessor, latestGone });
      if (eventTime) watermarkPlaces.push(place);
      return this.createStage(this.#runner, successor, { serial: firstSerial + index, place, latestGone });
    });
  }

  /** Of the stages that are fed the same times, the first follows the first, and so on; the rest follow the last. */
  #predecessorAt(place: Place, watermarksBefore: readonly Place[]): Reached | undefined {
    const isFedAlike = (other: Place): boolean => other.windowsBefore === place.windowsBefore;
    // A watermark from before a retired delay has passed what that holds, so it is none for a stage behind it.
    const isAcrossDelay = (old: Place): boolean =>
      this.#retired.some((delay) => isBefore(old, delay.place) && isBefore(delay.place, place));
    const alike = this.#reached.filter((old) => isFedAlike(old.place) && !isAcrossDelay(old.place));
    return alike[watermarksBefore.filter(isFedAlike).length] ?? alike.at(-1);
  }

  #stagesBehind(delay: PlacedStage): PlacedStage[] {
    return this.#current.filter((stage) => isBefore(delay.place, stage.place));
  }

  #overtakenByRetired(): Standing['overtaken'] {
    const overtaken = new Map<Stage, number>();
    for (const delay of this.#retired) {
      for (const stage of this.#stagesBehind(delay).filter(({ policy }) => policy.eventTime)) {
        overtaken.set(stage, Math.max(overtaken.get(stage) ?? -Infinity, heldStartsOf(delay).latest));
      }
    }
    return overtaken;
  }

  /** Puts each retired delay before the first stage behind its place, and tells the relay who has to wait for it. */
  #connectRetired(sourceMark: number, overtaken: Standing['overtaken']): void {
    for (const delay of this.#retired) delay.next = this.#stagesBehind(delay)[0];
    const feeding = (stage: Stage | undefined): Stage[] => this.#retired.filter((delay) => delay.next === stage);
    const runner = this.#runner;
    runner.stages = [...this.#current.flatMap((stage) => [...feeding(stage), stage]), ...feeding(undefined)];
    runner.relay = this.#relay = Relay.of(runner.stages, overtaken);
    if (this.#relay) this.#relay.sourceMark = sourceMark;
  }
}

function watermarkSettings({ settings }: Stage): CommonSettings & WatermarkSettings {
  return settings;
}

import type { EventTime } from '../policies/watermark/event-time.js';
import { NOTHING_WANTED, want, wantedBy } from '../policies/watermark/wanted.js';
import { heldStartsOf, type HeldStarts } from './held-starts.js';
import { KeyRelay } from './key-relay.js';
import type { Stage } from './stage.js';

/** What a stage is told by those before it. */
interface Upstream {
  /** Their output watermark: nothing that starts earlier is expected from them. */
  mark: number;
  /** The earliest start of what is on its way, and is waited for even by the clock. */
  onItsWay: number;
  /** The last of them that has a watermark. */
  leader: EventTime | undefined;
}

/** A stage, and what the relay remembers of it. */
interface Link {
  readonly stage: Stage;
  readonly eventTime: EventTime | undefined;
  /** Not there for the last link, whose output watermark nobody asks for. */
  readonly starts: HeldStarts | undefined;
  /** The earliest start of what it held, when that was last known. */
  earliestHeld: number;
  /** While values that were overtaken in a change of policy may be on their way to it: the latest of their starts. */
  overtakenUpTo: number | undefined;
  /** With `'previous'`: how many restarts of its leader it has followed. */
  restarts: number;
}

const hasPrevious = ({ policy }: Stage): boolean => policy.eventTime?.watermark.source === 'previous';
/** One that follows each key by itself is left to a `KeyRelay`. */
const followsPrevious = (stage: Stage): boolean => hasPrevious(stage) && !stage.policy.keyTimes;

/**
 * Hands each stage's output watermark on to the next: the earliest start of anything that it holds, or of any window
 * that an event could still join. A stage with `watermark: 'previous'` takes that as its own. For one that overtaken
 * values are on their way to, it is a ceiling.
 */
export class Relay {
  /** Nothing earlier is expected from the source. It only matters as a ceiling. */
  sourceMark = Infinity;
  readonly #links: readonly Link[];
  readonly #keyRelays: readonly KeyRelay[];

  /** `undefined` if no stage needs one. `overtaken` has the latest start of those that are on their way to a stage. */
  static of(stages: readonly Stage[], overtaken?: ReadonlyMap<Stage, number>): Relay | undefined {
    const needs = stages.map((stage) => followsPrevious(stage) || Boolean(overtaken?.has(stage)));
    const served = stages.slice(0, needs.lastIndexOf(true) + 1);
    const keyRelays = KeyRelay.allOf(stages);
    return served.length || keyRelays.length ? new Relay(served, overtaken, keyRelays) : undefined;
  }

  private constructor(
    stages: readonly Stage[],
    overtaken: ReadonlyMap<Stage, number> | undefined,
    keyRelays: readonly KeyRelay[],
  ) {
    this.#keyRelays = keyRelays;
    this.#links = stages.map((stage, index) => ({
      stage,
      eventTime: stage.policy.eventTime,
      starts: index < stages.length - 1 ? heldStartsOf(stage) : undefined,
      earliestHeld: Infinity,
      overtakenUpTo: hasPrevious(stage) ? undefined : overtaken?.get(stage),
      restarts: 0,
    }));
  }

  /** Whether it has anything left to do. */
  get isNeeded(): boolean {
    if (this.#keyRelays.length) return true;
    return this.#links.some((link) => link.overtakenUpTo !== undefined || followsPrevious(link.stage));
  }

  /** What is left of the `overtaken` that it was given. */
  overtaken(): Map<Stage, number> {
    const waiting = this.#links.filter(({ overtakenUpTo }) => overtakenUpTo !== undefined);
    return new Map(waiting.map(({ stage, overtakenUpTo }) => [stage, overtakenUpTo!]));
  }

  update(): void {
    for (const relay of this.#keyRelays) relay.update();
    const upstream: Upstream = { mark: this.sourceMark, onItsWay: Infinity, leader: undefined };
    for (const link of this.#links) {
      if (link.overtakenUpTo !== undefined) holdBack(link, link.overtakenUpTo, upstream);
      else if (followsPrevious(link.stage)) follow(link, upstream);
      if (link.starts) handOn(link, link.starts, upstream);
    }
    this.#tellWhatIsWanted();
  }

  /**
   * Tells each watermark how far the clock or silence must take it for the sake of the `'previous'` stages behind it.
   * An hour that ends at 10:00 wants the output watermark 10:00. For minutes with an `allowedLateness` of 5 s, that
   * takes the mark 10:00:05.
   */
  #tellWhatIsWanted(): void {
    let wanted = NOTHING_WANTED;
    for (let index = this.#links.length - 1; index >= 0; index--) {
      const { stage, eventTime } = this.#links[index]!;
      if (!eventTime) continue;
      // An empty step, after which its timer is set anew.
      if (want(eventTime, wanted)) stage.run(() => {});
      wanted = followsPrevious(stage) && stage.state === 'running' ? wantedBy(eventTime) : NOTHING_WANTED;
    }
  }
}

function follow(link: Link, { mark, leader }: Upstream): void {
  const eventTime = link.eventTime!;
  if (link.restarts < leader!.restarts) link.stage.run((_, host) => eventTime.restart(host));
  link.restarts = leader!.restarts;
  if (mark <= eventTime.watermark.value) return;
  link.stage.run((_, host) => eventTime.advance(mark, leader!.watermark.wasMovedByTime, host));
}

/**
 * Keeps a watermark from passing what was overtaken, and lets it catch up as that arrives. Say that a retired delay
 * holds the events 1 and 2, and 15 has overtaken them. The ceiling is 1, and once that has arrived 2. When 2 has
 * arrived too there is none, and the watermark goes to 15.
 */
function holdBack(link: Link, overtakenUpTo: number, { mark, onItsWay }: Upstream): void {
  const eventTime = link.eventTime!;
  const { watermark } = eventTime;
  const haveArrived = onItsWay > overtakenUpTo;
  // Some of them may have left their stage early, ahead of what the stages before this one are yet to emit.
  const isOver = haveArrived && mark >= overtakenUpTo;
  if (isOver) link.overtakenUpTo = undefined;
  watermark.timeCeiling = haveArrived ? Infinity : onItsWay;
  watermark.eventCeiling = isOver ? Infinity : mark;
  link.stage.run((_, host) => eventTime.advance(watermark.byEvents, false, host));
  if (link.stage.timerAt < Infinity && link.stage.timerAt <= link.stage.host.now()) link.stage.wake();
}

/** Makes `upstream` what the stage after this one is told. */
function handOn(link: Link, starts: HeldStarts, upstream: Upstream): void {
  const { stage, eventTime } = link;
  if (eventTime) {
    // The last flush closes no window, so it must close none further down either.
    if (stage.state === 'running') link.earliestHeld = starts.earliest;
    upstream.mark = Math.min(eventTime.earliestJoinable(), link.earliestHeld);
    upstream.onItsWay = eventTime.watermark.timeCeiling < Infinity ? upstream.mark : Infinity;
    upstream.leader = eventTime;
    return;
  }
  const isEmpty = stage.size === 0;
  // Of a user's policy it is only known that it took nothing from before the time when it was last empty.
  if (stage.policy.reportStarts) link.earliestHeld = starts.earliest;
  else if (isEmpty) link.earliestHeld = upstream.mark;
  if (isEmpty) return;
  upstream.mark = Math.min(upstream.mark, link.earliestHeld);
  upstream.onItsWay = Math.min(upstream.onItsWay, link.earliestHeld);
}

import type { StageDescription } from '../../config/description.js';
import type { InputError } from '../../errors/errors.js';
import { isEarly, type AnyEvent, type AnyWindow } from '../../events/event.js';
import type { DropReason } from '../../options/common.js';
import { endMode } from '../../policies/flush.js';
import type { EndCause } from '../../policies/policy.js';
import type { GroupingSettings } from '../../policies/window/options.js';
import { PlacedStage, type Placing, type Successor } from '../../runner/placed-stage.js';
import type { Runner } from '../../runner/runner.js';

/** What became of a stage's input. */
export class Tally {
  events = 0;
  /** Taken into a window, or into a wait. */
  taken = 0;
  /** In no window, or filtered out, by design. */
  skipped = 0;
  /** The policy failed on them. */
  refused = 0;
  readonly drops = new Map<DropReason, number>();
  /** The most that a late event was behind the latest one before it. */
  lateBy = 0;
  outputs = 0;
  partial = 0;
  early = 0;
  revised = 0;
  /** Outputs that `atComplete` or `atError` threw away. */
  discarded = 0;
  /** How much a delay held from a saved state. */
  heldAtStart = 0;
}

/** A stage of a replay, with the account of its events. */
export class CountedStage extends PlacedStage {
  declare readonly description: StageDescription;
  readonly tally = new Tally();
  private readonly onRefused: (error: InputError) => void;
  /** The last input that it dropped, refused or skipped. */
  private lastNotTaken: unknown;
  private latest = -Infinity;
  private isDiscarding = false;

  /** An invalid input goes to `onRefused`, and doesn't fail the stage: the replay then ends as if its source had failed. */
  constructor(runner: Runner, successor: Successor, placing: Placing, onRefused: (error: InputError) => void) {
    super(runner, successor, placing, {
      ...successor.policy.settings,
      ifInvalid: 'drop',
      onDrop: (input, reason, cause) => this.countDrop(input as AnyEvent, reason, cause),
    });
    this.onRefused = onRefused;
    this.host.skip = (input): void => {
      this.lastNotTaken = input;
      this.tally.skipped++;
    };
  }

  /** Call it once a saved state is restored, and a changed policy has taken over. */
  noteStart(): void {
    if (this.isDelay) this.tally.heldAtStart = this.size - this.tally.events + this.tally.outputs;
  }

  override push(input: unknown): void {
    this.tally.events++;
    super.push(input);
    if (this.lastNotTaken === input) return;
    this.tally.taken++;
    this.latest = Math.max(this.latest, (input as AnyEvent).stamp.startTime);
  }

  override end(cause: EndCause): boolean {
    // What is to be discarded is flushed first, to be counted.
    if (this.state === 'running' && endMode(this.settings, cause) === 'discard') {
      this.isDiscarding = true;
      this.run((policy, host) => policy.flush(host));
    }
    if (!super.end(cause)) return false;
    // A wait that never ends would keep a live stream open for ever. A replay goes on without it.
    return this.timerAt < Infinity;
  }

  protected override emit(output: unknown): void {
    const { tally } = this;
    if (this.isDiscarding) return void tally.discarded++;
    tally.outputs++;
    if (this.role === 'window') {
      const { partial, revision } = output as AnyWindow;
      if (isEarly(output)) tally.early++;
      else if (partial) tally.partial++;
      if (revision) tally.revised++;
    }
    super.emit(output);
  }

  /** The latest time before an event: of its own key, if each has its own watermark. */
  private latestFor(event: AnyEvent): number {
    const { keyTimes, settings } = this.policy;
    if (!keyTimes) {
      // After a saved state, only the watermark knows of the events of earlier runs.
      const watermark = this.policy.eventTime?.watermark;
      return this.latest === -Infinity && watermark ? watermark.value + watermark.maxOutOfOrder : this.latest;
    }
    const key = (settings as GroupingSettings).keyBy!.keyOf(event.content, event);
    const { value, maxOutOfOrder } = keyTimes.timeOf(key)!.watermark;
    return value + maxOutOfOrder;
  }

  private countDrop(event: AnyEvent, reason: DropReason, cause: InputError | undefined): void {
    const { tally } = this;
    this.lastNotTaken = event;
    if (cause && this.description.ifInvalid !== 'drop') {
      tally.refused++;
      return this.onRefused(cause);
    }
    if (reason === 'late') tally.lateBy = Math.max(tally.lateBy, this.latestFor(event) - event.stamp.startTime);
    tally.drops.set(reason, (tally.drops.get(reason) ?? 0) + 1);
  }
}

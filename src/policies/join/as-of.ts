import { Agenda } from '../../collections/agenda.js';
import type { AnyEvent } from '../../events/event.js';
import { joined, JoinPolicy, type JoinHost } from './join.js';
import { LEFT, RIGHT, type JoinLane, type Side } from './lane.js';
import type { AsOfJoinSettings } from './options.js';

/** Holds each left event until the watermark is past it, and then gives it the last right event at or before it. */
export class AsOfJoinPolicy extends JoinPolicy<AsOfJoinSettings> {
  readonly type = 'asOfJoin';
  /** The time of each right event that the watermark has yet to reach. From then on, none before it can matter. */
  readonly replacements = new Agenda<JoinLane>({ isCancellable: false });
  protected readonly reach = [0, this.settings.tolerance ?? Infinity] as const;

  protected take(lane: JoinLane, side: Side, event: AnyEvent): void {
    if (side === LEFT) this.hold(lane, LEFT, event);
    else this.takeRight(lane, event);
  }

  private takeRight(lane: JoinLane, event: AnyEvent): void {
    const time = event.stamp.startTime;
    const previous = lane.sides[RIGHT].floor(time);
    if (previous?.start === time) {
      // Of two at one time, only the one that came last can matter.
      previous.event = event;
      return;
    }
    this.hold(lane, RIGHT, event);
    this.replacements.add(time, lane);
  }

  protected decide(lane: JoinLane, left: AnyEvent, host: JoinHost): void {
    const time = left.stamp.startTime;
    const last = lane.sides[RIGHT].floor(time);
    host.emit(joined(left.stamp, left, last && time <= last.start + this.reach[RIGHT] ? last.event : null));
  }

  protected override releaseRights(mark: number): void {
    const { replacements } = this;
    while (replacements.hasDue(mark)) {
      const time = replacements.firstTime();
      const lane = replacements.take();
      // Each right event replaces the one before it, unless it is its key's first or that one has expired.
      if (lane.sides[RIGHT].first!.start < time) this.letGoOfFirst(lane, RIGHT);
    }
    super.releaseRights(mark);
  }

  override nextDue(): number {
    return Math.min(super.nextDue(), this.replacements.firstTime());
  }

  protected adviseOnReach(): string {
    const isEndless = this.reach[RIGHT] === Infinity;
    return isEndless ? "set a tolerance so that each key's last right event isn't kept for ever" : 'shorten tolerance';
  }
}

import type { AnyEvent } from '../../events/event.js';
import { joined, JoinPolicy, type AnyJoined, type JoinHost } from './join.js';
import { LEFT, RIGHT, type JoinLane, type Side } from './lane.js';
import type { IntervalJoinSettings } from './options.js';

/** Pairs each event, as it arrives, with those of the other side that are near it in time. */
export class IntervalJoinPolicy extends JoinPolicy<IntervalJoinSettings> {
  readonly type = 'intervalJoin';
  /** A right partner is at most `after` later than its left event, and a left one at most `before` later than its right. */
  protected readonly reach = [this.settings.after ?? 0, this.settings.before ?? 0] as const;

  protected take(lane: JoinLane, side: Side, event: AnyEvent, host: JoinHost): void {
    const held = this.hold(lane, side, event);
    const otherSide = side === LEFT ? RIGHT : LEFT;
    const latest = held.start + this.reach[side];
    let partner = lane.firstWithin(otherSide, this.reach[otherSide], held.start);
    while (partner && partner.start <= latest) {
      held.isMatched = true;
      partner.isMatched = true;
      host.emit(side === LEFT ? pair(event, partner.event) : pair(partner.event, event));
      partner = partner.next;
    }
  }

  protected decide(_lane: JoinLane, left: AnyEvent, host: JoinHost): void {
    if (this.settings.unmatched) host.emit(joined(left.stamp, left, null));
  }

  protected adviseOnReach(): string {
    return 'shorten before and after';
  }
}

function pair(left: AnyEvent, right: AnyEvent): AnyJoined {
  const later = right.stamp.startTime > left.stamp.startTime ? right : left;
  return joined(later.stamp, left, right);
}

import { stampOf, type AnyEvent } from '../../events/event.js';
import type { DropReason } from '../../options/common.js';
import { formatDuration } from '../../time/format-duration.js';
import { systemTime } from '../../time/time.js';
import type { CoreHost, CorePolicy } from '../core-policy.js';
import type { RecentSettings } from './options.js';

type Host = CoreHost<AnyEvent, AnyEvent[]>;

/** Keeps the events of the last span. Each change emits a copy of them all, so a plain array costs no more. */
export class RecentPolicy implements CorePolicy<AnyEvent, AnyEvent[]> {
  readonly type = 'recent';
  readonly isTimed = true;
  readonly settings: RecentSettings;
  /** In time order. */
  events: AnyEvent[] = [];

  constructor(settings: RecentSettings) {
    this.settings = settings;
  }

  size(): number {
    return this.events.length;
  }

  push(event: AnyEvent, host: Host): void {
    const time = stampOf(event).startTime;
    if (host.now() >= this.#expiryOf(event, host)) return host.drop(event, 'late');
    const { events } = this;
    let place = events.length;
    while (place > 0 && events[place - 1]!.stamp.startTime > time) place--;
    events.splice(place, 0, event);
    this.wake(host);
  }

  deadline(host: Host): number {
    return this.#expiryOf(this.events[0], host);
  }

  wake(host: Host): void {
    const now = host.now();
    let expired = 0;
    while (this.#expiryOf(this.events[expired], host) <= now) expired++;
    this.events.splice(0, expired);
    host.emit(this.events.slice());
  }

  /** Every event has been emitted already. */
  flush(): void {}

  explainDrop(event: AnyEvent, reason: DropReason, host: Host): string {
    if (reason !== 'late') return '';
    return `It was ${formatDuration(systemTime(host) - event.stamp.startTime)} old on arrival. A longer span would keep it.`;
  }

  #expiryOf(event: AnyEvent | undefined, host: Host): number {
    return event ? event.stamp.startTime + this.settings.span + host.setBack() : Infinity;
  }
}

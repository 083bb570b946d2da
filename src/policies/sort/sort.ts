import { Agenda } from '../../collections/agenda.js';
import type { AnyEvent } from '../../events/event.js';
import type { CoreHost } from '../core-policy.js';
import { EventTimePolicy } from '../watermark/event-time-policy.js';

type Host = CoreHost<AnyEvent, AnyEvent>;

/** Holds each event until the watermark reaches its time. */
export class SortPolicy extends EventTimePolicy<AnyEvent> {
  readonly type = 'sort';
  readonly events = new Agenda<AnyEvent>({ isCancellable: false });

  size(): number {
    return this.events.size;
  }

  protected place(event: AnyEvent, time: number, host: Host): void {
    const { watermark } = this;
    if (time < watermark.value) return host.drop(event, 'late');
    watermark.silenceLimit = Math.max(watermark.silenceLimit, time);
    this.events.add(time, event);
  }

  protected release(mark: number, host: Host): void {
    while (this.events.hasDue(mark)) host.emit(this.events.take());
  }

  nextDue(): number {
    return this.events.firstTime();
  }
}

import { systemTime, type Time } from '../../time/time.js';
import type { WatermarkSettings } from './options.js';

/** How far event time has come, and how far the events, the clock or silence would take it. */
export class Watermark {
  readonly source: 'events' | 'clock' | 'previous' | 'signals';
  readonly maxOutOfOrder: number;
  readonly idleTimeout: number;

  /** "No event before this is expected." It goes back only with the system clock. */
  value = -Infinity;
  /** Whether the clock or silence moved it last, and not an input. */
  wasMovedByTime = false;
  /** What the events alone say. */
  byEvents = -Infinity;
  /** When the step ended that took the last event. `Infinity` while no silence is counted. */
  silentSince = Infinity;
  /** Silence takes it no further than this: the end of the last thing held. */
  silenceLimit = -Infinity;
  /** With several inputs: what the events say once one of them has reached `mark`. */
  acrossInputs: ((mark: number) => number) | undefined;

  /** A later stage with `'previous'` next has something to do at this mark. */
  wantedMark = Infinity;
  /** For the sake of such a stage, silence takes it this far too. */
  wantedLimit = -Infinity;
  /** While values that were overtaken in a change of policy are on their way, events take it no further than this. */
  eventCeiling = Infinity;
  /** Nor do the clock and silence than this. */
  timeCeiling = Infinity;

  constructor({ watermark = 'events', maxOutOfOrder = 0, idleTimeout = Infinity }: WatermarkSettings) {
    // Each key's own watermark goes by its events.
    this.source = typeof watermark !== 'string' ? 'signals' : watermark === 'key' ? 'events' : watermark;
    this.maxOutOfOrder = maxOutOfOrder;
    this.idleTimeout = idleTimeout;
  }

  /** Takes note of an event's time. */
  hear(time: number): void {
    const mark = time - this.maxOutOfOrder;
    if (this.acrossInputs) this.byEvents = this.acrossInputs(mark);
    else if (mark > this.byEvents) this.byEvents = mark;
  }

  /** Moves it forward to `mark`, or as far as its ceiling lets it. */
  raise(mark: number, isByTime: boolean): void {
    const ceiling = isByTime ? this.timeCeiling : this.eventCeiling;
    if (mark <= this.value || ceiling <= this.value) return;
    this.value = mark < ceiling ? mark : ceiling;
    this.wasMovedByTime = isByTime;
  }

  /** Where the clock or silence has taken it by now. */
  byTime(time: Time): number {
    if (this.source === 'clock') return systemTime(time) - this.maxOutOfOrder;
    const silence = time.now() - this.silentSince;
    return silence < this.idleTimeout ? -Infinity : Math.min(this.byEvents + silence, this.furthestBySilence());
  }

  /** When it will reach `mark` with no more input; `Infinity` for never. */
  reaches(mark: number, time: Time): number {
    if (mark > this.timeCeiling) return Infinity;
    if (this.source === 'clock') return mark + this.maxOutOfOrder + time.setBack();
    if (this.idleTimeout === Infinity || mark > this.furthestBySilence()) return Infinity;
    return this.silentSince + Math.max(this.idleTimeout, mark - this.byEvents);
  }

  furthestBySilence(): number {
    return Math.max(this.silenceLimit, this.wantedLimit);
  }
}

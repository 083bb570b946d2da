import { DatePipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';
import { ROWS, SPAN, type OutputMark } from './marks';
import type { Scene } from './playground';
import { SENSORS } from './sensors';

const TICK = 4000;
/** Room to the right of the present, in ms. */
const AHEAD = 800;

@Component({
  selector: 'app-timeline',
  imports: [DatePipe],
  templateUrl: './timeline.component.html',
  styleUrl: './timeline.component.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Timeline {
  readonly scene = input.required<Scene>();

  protected readonly sensors = SENSORS;
  protected readonly rows = ROWS;
  private readonly left = computed(() => this.scene().now + AHEAD - SPAN);

  protected readonly ticks = computed(() =>
    Array.from({ length: SPAN / TICK }, (_, i) => (Math.ceil(this.left() / TICK) + i) * TICK),
  );
  protected readonly events = computed(() =>
    this.scene().events.filter(({ event: { content } }) => content.takenAt + content.lag > this.left()),
  );
  protected readonly outputs = computed(() => this.scene().outputs.filter(({ end }) => end > this.left()));

  /** An open window ends in the future. Cut off at the edge, it keeps its result in sight. */
  protected visibleEnd({ end }: OutputMark): number {
    return Math.min(end, this.left() + SPAN);
  }

  /** A time as a percentage of the width, kept near enough for a browser to draw. */
  protected x(time: number): number {
    return Math.min(Math.max((100 * (time - this.left())) / SPAN, -50), 150);
  }
}

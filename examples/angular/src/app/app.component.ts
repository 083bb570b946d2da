import { ChangeDetectionStrategy, Component, computed, inject, signal } from '@angular/core';
import { Editor } from './editor.component';
import { Outputs } from './outputs.component';
import { Playground, type Scene } from './playground';
import { PRESETS } from './presets';
import { PLACES, Saving } from './saving';
import { Selection } from './selection';
import { Timeline } from './timeline.component';

@Component({
  selector: 'app-root',
  imports: [Editor, Outputs, Timeline],
  templateUrl: './app.component.html',
  styleUrl: './app.component.css',
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class App {
  protected readonly presets = PRESETS;
  protected readonly places = PLACES;
  protected readonly saving = inject(Saving);
  protected readonly selection = inject(Selection);
  protected readonly playground = inject(Playground);

  /** The stream runs on behind a frozen view. */
  protected readonly frozen = signal<Scene | undefined>(undefined);
  protected readonly scene = computed(() => this.frozen() ?? this.playground.scene());

  protected toggleFreeze(): void {
    this.frozen.update((frozen) => (frozen ? undefined : this.playground.scene()));
  }
}

import { computed, inject, Injectable, linkedSignal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { catchError, EMPTY } from 'rxjs';
import type { PolicyError, PolicyIssue } from 'rxjs-windowing';
import { policyFromJson, policyToJson, type PolicyDescription } from 'rxjs-windowing/config';
import { choiceInAddress } from './address';
import { POLICY_FILE, PRESETS } from './presets';

/** Which policy the user wants: a preset, or what they have made of it in the editor. */
@Injectable({ providedIn: 'root' })
export class Selection {
  // A failed load also fails the stream, which is where the user hears of it.
  private readonly file = toSignal(inject(POLICY_FILE).pipe(catchError(() => EMPTY)));
  private readonly presetText = computed(() => {
    const description = this.file()?.[this.preset().name];
    return description ? policyToJson(description) : '';
  });

  readonly preset = choiceInAddress('preset', PRESETS);
  readonly trouble = computed(() => this.preset().trouble ?? 'slowNetwork');
  readonly text = linkedSignal(this.presetText);
  readonly isEdited = computed(() => this.text() !== this.presetText());

  private readonly parsed = computed((): { description?: PolicyDescription; faults: readonly PolicyIssue[] } => {
    try {
      return { description: policyFromJson(this.text()), faults: [] };
    } catch (error) {
      return { faults: this.isEdited() ? (error as PolicyError).issues : [] };
    }
  });
  readonly faults = computed(() => this.parsed().faults);

  /** For `injectPolicy`: a name or a description. While the text has faults it is `undefined`, which changes nothing. */
  readonly policy = computed(() => (this.isEdited() ? this.parsed().description : this.preset().name));

  /** The last valid description, which is the one that runs. */
  readonly running = linkedSignal<PolicyDescription | undefined, PolicyDescription | undefined>({
    source: () => this.parsed().description,
    computation: (description, previous) => description ?? previous?.value,
  });

  reset(): void {
    this.text.set(this.presetText());
  }
}

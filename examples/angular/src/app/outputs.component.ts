import { DatePipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';
import type { OutputMark } from './marks';
import type { Scene } from './playground';

/** The timeline's news as text. */
@Component({
  selector: 'app-outputs',
  imports: [DatePipe],
  template: `
    <h2>Output</h2>
    <dl>
      <div>
        <dt>events in</dt>
        <dd id="events">{{ scene().totals.events }}</dd>
      </div>
      <div>
        <dt>emitted</dt>
        <dd id="outputs">{{ scene().totals.outputs }}</dd>
      </div>
      <div>
        <dt>dropped</dt>
        <dd id="drops">{{ scene().totals.drops }}</dd>
      </div>
      <div>
        <dt>watermark</dt>
        <dd id="watermark">{{ (scene().watermark | date: time) ?? (scene().ownWatermarks ? 'per key' : 'none') }}</dd>
      </div>
    </dl>
    <table aria-label="The latest outputs, newest first">
      <thead>
        <tr>
          <th>From</th>
          <th>To</th>
          <th>Result</th>
          <th>Note</th>
        </tr>
      </thead>
      <tbody>
        @for (output of latest(); track output.id) {
          <tr>
            <td>{{ output.start | date: time }}</td>
            <td>{{ output.end | date: time }}</td>
            <td>{{ output.key ? output.key + ':' : '' }} {{ output.result }}</td>
            <td>{{ noteOn(output) }}</td>
          </tr>
        }
      </tbody>
    </table>
  `,
  styles: `
    :host {
      font-variant-numeric: tabular-nums;
    }
    dl {
      display: flex;
      flex-wrap: wrap;
      justify-content: space-between;
      gap: 0.5rem;
      margin: 0 0 0.75rem;
    }
    dt,
    th {
      color: var(--muted);
      font-size: 0.8rem;
      font-weight: 400;
    }
    dd {
      margin: 0;
      font-size: 1.4rem;
      font-weight: 600;
      line-height: 1.2;
    }
    #drops {
      color: var(--bad);
    }
    #watermark {
      color: var(--watermark);
    }
    table {
      width: 100%;
      border-collapse: collapse;
      table-layout: fixed;
      font-size: 0.875rem;
    }
    th,
    td {
      padding: 0.25rem 0.25rem 0.25rem 0;
      border-bottom: 1px solid var(--line);
      text-align: left;
      overflow-wrap: anywhere;
    }
    th:nth-child(3) {
      width: 34%;
    }
  `,
  changeDetection: ChangeDetectionStrategy.OnPush,
})
export class Outputs {
  readonly scene = input.required<Scene>();

  protected readonly time = 'mm:ss.S';
  protected readonly latest = computed(() => this.scene().outputs.slice(-6).reverse());

  protected noteOn({ early, partial, revision }: OutputMark): string {
    if (early) return 'early';
    if (partial) return 'partial';
    return revision ? `revision ${revision}` : '';
  }
}

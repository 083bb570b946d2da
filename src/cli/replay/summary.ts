import { isWindow, type StageDescription } from '../../config/description.js';
import { labelled } from '../../errors/label.js';
import { counted } from '../../errors/words.js';
import type { WatermarkFields } from '../../policies/watermark/fields.js';
import { formatDuration } from '../../time/format-duration.js';
import type { CountedStage, Tally } from './stage.js';

type Part = [count: number, fate: string];

/** A line for each stage. The numbers after its count of events add up to that count. */
export function summaryOf(stages: readonly CountedStage[], keepsState: boolean): string {
  if (!stages.length) return counted(0, 'event');
  const lines = stages.map((stage, i) => {
    const { description, tally } = stage;
    const { type, id } = description;
    const account = isWindow(description) ? windowAccount(tally) : waitAccount(stage, keepsState);
    const counts = `${counted(tally.events, 'event')}: ${account}`;
    // A label spells out control characters, so the hint's line break stays outside it.
    const line = stages.length > 1 ? labelled({ name: `${i + 1}. ${type}`, id }, counts) : counts;
    return tally.lateBy ? `${line}\n  ${lateHint(description, tally.lateBy)}` : line;
  });
  return lines.join('\n');
}

function lateHint(description: StageDescription, lateBy: number): string {
  const { watermark = 'events' } = description as WatermarkFields;
  const keysShareWatermark = 'keyBy' in description && (watermark === 'events' || watermark === 'clock');
  const perKey = keysShareWatermark ? ', or watermark: key if each key has its own time' : '';
  return `Late events were up to ${formatDuration(lateBy)} behind: see maxOutOfOrder${perKey}.`;
}

function windowAccount(tally: Tally): string {
  const { taken, skipped, outputs, partial, early, revised, discarded } = tally;
  const events = [`${taken} placed`, ...some([skipped, 'skipped']), ...losses(tally)];
  const windows = [
    counted(outputs, 'window') + inBrackets(some([early, 'early'], [partial, 'partial'], [revised, 'revised'])),
    ...some([discarded, 'more discarded unfinished']),
  ];
  return `${events.join(', ')}; ${windows.join(', ')}`;
}

function waitAccount({ description, tally, size, isDelay }: CountedStage, keepsState: boolean): string {
  const { events, outputs, skipped, discarded, refused, heldAtStart } = tally;
  const rest = events - outputs - skipped - discarded - refused - droppedIn(tally);
  // Without a state, only a wait that never ends still holds anything.
  const held = !keepsState ? size : isDelay ? size - heldAtStart : rest;
  const keepsFirst = description.type === 'delay' && description.ifPending === 'keep';
  const others = some(
    [skipped, 'skipped'],
    // A delay with keys lets one event give way to another without a word.
    [rest - held, keepsFirst ? 'ignored' : 'replaced'],
    [discarded, 'discarded at the end'],
    [Math.max(held, 0), keepsState ? 'more in the state' : 'never due'],
  );
  const passed = `${outputs} passed on${inBrackets(some([Math.max(-held, 0), 'from the state']))}`;
  return [passed, ...others, ...losses(tally)].join(', ');
}

function losses(tally: Tally): string[] {
  const reasons = [...tally.drops].map(([reason, count]) => `${count} ${reason}`);
  return [`${droppedIn(tally)} dropped${inBrackets(reasons)}`, ...some([tally.refused, 'refused'])];
}

function droppedIn({ drops }: Tally): number {
  return [...drops.values()].reduce((sum, count) => sum + count, 0);
}

/** The parts that aren't zero. */
function some(...parts: Part[]): string[] {
  return parts.filter(([count]) => count).map((part) => part.join(' '));
}

function inBrackets(parts: readonly string[]): string {
  return parts.length ? ` (${parts.join(', ')})` : '';
}

import type { PolicyDescription } from 'rxjs-windowing/config';
import type { Output } from './marks';

const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/**
 * Where a policy's first stage puts the watermark for an event: `maxOutOfOrder` behind the event's time, or behind the
 * clock. `undefined` if the stage has no watermark. A policy keeps its own to itself, so this repeats the rule.
 */
export function watermarkAt(policy: PolicyDescription | undefined, eventTime: number, now: number): number | undefined {
  const stage = timedStageOf(policy);
  if (!stage) return undefined;
  return (stage.watermark === 'clock' ? now : eventTime) - millisecondsOf(String(stage.maxOutOfOrder ?? '0s'));
}

/** The field whose every value has a watermark of its own, as text. `undefined` if all events share one. */
export function watermarkKeyOf(policy: PolicyDescription | undefined): string | undefined {
  const stage = timedStageOf(policy);
  return stage?.watermark === 'key' && 'keyBy' in stage ? String(stage.keyBy) : undefined;
}

/** The clock and `idleTimeout` also move the watermark between events. A window that they close shows how far. */
export function watermarkAfter(policy: PolicyDescription | undefined, output: Output): number | undefined {
  const isOneStage = [policy].flat().length === 1;
  const hasWatermark = watermarkAt(policy, 0, 0) !== undefined;
  return isOneStage && hasWatermark && output.partial === false ? output.stamp.endTime : undefined;
}

/** The first stage, if it has a watermark. */
function timedStageOf(policy: PolicyDescription | undefined) {
  const [stage] = [policy ?? []].flat();
  if (!stage || stage.active === false) return undefined;
  switch (stage.type) {
    case 'temporal':
    case 'calendar':
    case 'session':
    case 'trailing':
    case 'sort':
      return stage;
    default:
      return undefined;
  }
}

/** Reads a duration as `policyFromJson` spells it, such as `1m30s`. */
function millisecondsOf(duration: string): number {
  if (duration === 'Infinity') return Infinity;
  return [...duration.matchAll(/([\d.]+)([a-z]+)/g)].reduce((sum, [, n, unit]) => sum + +n * MILLISECONDS[unit], 0);
}

import type { Time } from '../../time/time.js';
import { restoreTime, saveNumber, type SavedNumber } from '../saving/saver.js';
import type { EventTimePolicy } from './event-time-policy.js';

export interface SavedWatermark {
  readonly value: SavedNumber;
  readonly byEvents: SavedNumber;
  readonly silenceLimit: SavedNumber;
  /** How long the input had been silent. The time until it is restored adds nothing to that. */
  readonly silence: SavedNumber;
  readonly knownSetBack: number;
  readonly hasRestarted: boolean;
}

export function saveWatermark(
  { watermark, knownSetBack, hasRestarted }: EventTimePolicy<unknown>,
  time: Time,
): SavedWatermark {
  return {
    value: saveNumber(watermark.value),
    byEvents: saveNumber(watermark.byEvents),
    silenceLimit: saveNumber(watermark.silenceLimit),
    silence: saveNumber(time.now() - watermark.silentSince),
    knownSetBack,
    hasRestarted,
  };
}

export function restoreWatermark(policy: EventTimePolicy<unknown>, saved: SavedWatermark, time: Time): void {
  const { watermark } = policy;
  watermark.value = restoreTime(saved.value);
  watermark.byEvents = restoreTime(saved.byEvents);
  watermark.silenceLimit = restoreTime(saved.silenceLimit);
  watermark.silentSince = time.now() - restoreTime(saved.silence);
  policy.hasRestarted = saved.hasRestarted;
  policy.knownSetBack = saved.knownSetBack;
}
